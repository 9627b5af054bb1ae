from dataclasses import replace

import numpy as np
import pytest

from aligndesk.core.phylo.layout.arrangement import Arrangement
from aligndesk.core.phylo.layout.continuity import NEW, RESIZED
from aligndesk.core.phylo.layout.ordering import sorted_by
from aligndesk.core.phylo.layout.positions import equal_angles, lay_out
from aligndesk.core.phylo.rooting import rooted_at
from tests.helpers import tree_of
from tests.oracles import phylo as oracle

BEFORE = "((a:1,b:1)90:1,(c:1,d:1)80:1,(e:1,f:4)70:1);"
AFTER = "((f:4,e:2):1,(d:1,(b:1,a:1):1):1,c:1);"


def clades_where(arrangement, chosen):
    below = oracle.clades(arrangement.tree)
    return {"".join(sorted(below[node])) for node in np.flatnonzero(chosen)}


@pytest.mark.parametrize("seed", range(6))
def test_the_same_tree_built_another_way_keeps_its_picture(seed):
    random, tree = np.random.default_rng(seed), replace(oracle.random_tree(20, seed), rooted=False)
    shown = Arrangement.of_inferred(tree)
    if seed % 2:
        shown = shown.rooted(rooted_at(shown.tree, 9))
    for node in random.integers(39, size=6):
        shown = shown.flipped(node)
    picture = shown.tree
    rebuilt = sorted_by(rooted_at(tree, int(random.integers(1, 39))), random.random(39))
    shown = shown.following(replace(rebuilt, rooted=False))
    assert shown.tree.labels == picture.labels
    assert shown.tree.lengths[1:] == pytest.approx(picture.lengths[1:])
    assert not shown.changes().any()


def test_surviving_clades_stay_put_and_changes_are_marked():
    shown = Arrangement.of_inferred(tree_of(BEFORE))
    shown = shown.toggled(oracle.clades(shown.tree).index(frozenset("ab")))
    picture = shown.tree.labels
    shown = shown.following(tree_of(AFTER))
    assert shown.tree.names == list("abdcef")
    assert clades_where(shown, shown.collapsed()) == {"ab"}
    assert clades_where(shown, shown.changes() == NEW) == {"abd"}
    assert clades_where(shown, shown.changes() == RESIZED) == {"e"}
    shown = shown.following(tree_of(BEFORE))
    assert shown.tree.labels == picture


def test_a_new_leaf_is_the_only_change():
    shown = Arrangement.of_inferred(tree_of(BEFORE))
    shown = shown.following(tree_of(BEFORE.replace("a:1", "(a:0.5,x:1):0.5")))
    assert clades_where(shown, shown.changes()) == {"x"}


def test_stale_supports_stay_on_surviving_branches_and_out_of_files():
    shown = Arrangement.of_inferred(tree_of(BEFORE))
    shown = shown.following(tree_of(AFTER))
    shown = shown.with_supports(tree_of(BEFORE), stale=True)
    assert oracle.split_supports(shown.tree) == {frozenset("cdef"): 90, frozenset("ef"): 70}
    assert oracle.split_supports(shown.for_export()) == {}


def test_a_clock_tree_keeps_its_own_root_until_another_is_chosen():
    shown = Arrangement.of_inferred(tree_of("((a:1,b:1):1,c:2);"))
    shown = shown.following(tree_of("(a:2,(b:1,c:1):1);"))
    assert shown.tree.newick() == "(a:2,(b:1,c:1):1);"
    shown = shown.rooted(rooted_at(shown.tree, shown.tree.labels.index("c")))
    shown = shown.following(tree_of("(a:2,(b:1,c:1):1);"))
    assert shown.tree.newick() == "((a:3,b:1):0.5,c:0.5);"


def test_a_layout_centres_parents_and_gives_a_collapsed_clade_two_rows():
    tree = tree_of("((a:1,b:2):1,(c:1,d:3):2,e:1);")
    layout = lay_out(tree, np.arange(8) == 4)
    assert layout.tips.tolist() == [2, 3, 4, 7]
    assert layout.place[layout.shown].tolist() == [2.75, 1, 0.5, 1.5, 3, 4.5]
    assert (layout.depth[4], layout.reach[4], layout.rows) == (2, 5, 5)
    cladogram = lay_out(tree, np.zeros(8, bool), to_scale=False)
    assert cladogram.depth.tolist() == [0, 1, 2, 2, 1, 2, 2, 2]


def test_the_unrooted_drawing_keeps_branch_lengths():
    tree = oracle.random_tree(15, 0)
    points, _ = equal_angles(tree, lay_out(tree, np.zeros(29, bool)))
    assert np.hypot(*(points - points[tree.parents])[1:].T) == pytest.approx(tree.lengths[1:])


def test_an_automatic_root_leaves_a_row_that_is_no_longer_misaligned():
    sound = "((a:1,b:1):3,(c:1,d:1):0.5,(e:1,f:1):0.5);"
    shown = Arrangement.of_inferred(tree_of(sound.replace("f:1", "f:20")))
    assert "f" in clades_where(shown, shown.tree.parents == 0)
    mended = shown.following(tree_of(sound))
    assert clades_where(mended, mended.tree.parents == 0) == {"ab", "cdef"}
    chosen = shown.rooted(shown.tree).following(tree_of(sound))
    assert clades_where(chosen, chosen.tree.parents == 0) == {"abcde", "f"}


def test_pruning_contracting_and_marks_outlast_a_rebuild_and_can_be_taken_back():
    shown = Arrangement.of_inferred(tree_of(BEFORE))
    names = np.array(shown.tree.names)
    shown = shown.marked(replace(shown.mark_on(np.isin(names, list("abd"))), name="Mine"))
    shown = shown.without(names == "e").contracted(85)
    assert set(oracle.split_supports(shown.tree).values()) == {90}
    shown = shown.following(tree_of(AFTER))
    assert sorted(shown.tree.names) == list("abcdf")
    assert clades_where(shown, shown.clades_of(shown.marks[0])) == {"abd"}
    whole = shown.with_all_leaves().contracted(0)
    assert oracle.split_lengths(whole.tree) == pytest.approx(oracle.split_lengths(tree_of(AFTER)))


def test_a_chosen_root_stays_when_its_outgroup_is_pruned():
    shown = Arrangement.of(tree_of("(a:1,b:1,(c:1,(d:1,e:1):1):1);"))
    shown = shown.rooted(rooted_at(shown.tree, shown.tree.labels.index("e")))
    pruned = shown.without(np.array(shown.tree.names) == "e")
    assert pruned.tree.newick() == "(((a:1,b:1):1,c:1):1,d:1);"
    assert pruned.with_all_leaves().tree.newick() == shown.tree.newick()
