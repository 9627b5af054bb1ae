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
        shown.root_on_branch(9)
    for node in random.integers(39, size=6):
        shown.flip(node)
    picture = shown.tree
    rebuilt = sorted_by(rooted_at(tree, int(random.integers(1, 39))), random.random(39))
    shown.follow(replace(rebuilt, rooted=False))
    assert shown.tree.labels == picture.labels
    assert shown.tree.lengths[1:] == pytest.approx(picture.lengths[1:])
    assert not shown.changes().any()


def test_surviving_clades_stay_put_and_changes_are_marked():
    shown = Arrangement.of_inferred(tree_of(BEFORE))
    shown.toggle_collapsed(oracle.clades(shown.tree).index(frozenset("ab")))
    picture = shown.tree.labels
    shown.follow(tree_of(AFTER))
    assert shown.tree.names == list("abdcef")
    assert clades_where(shown, shown.collapsed()) == {"ab"}
    assert clades_where(shown, shown.changes() == NEW) == {"abd"}
    assert clades_where(shown, shown.changes() == RESIZED) == {"e"}
    shown.follow(tree_of(BEFORE))
    assert shown.tree.labels == picture


def test_a_new_leaf_is_the_only_change():
    shown = Arrangement.of_inferred(tree_of(BEFORE))
    shown.follow(tree_of(BEFORE.replace("a:1", "(a:0.5,x:1):0.5")))
    assert clades_where(shown, shown.changes()) == {"x"}


def test_stale_supports_stay_on_surviving_branches_and_out_of_files():
    shown = Arrangement.of_inferred(tree_of(BEFORE))
    shown.follow(tree_of(AFTER))
    shown.take_supports(tree_of(BEFORE), stale=True)
    assert oracle.split_supports(shown.tree) == {frozenset("cdef"): 90, frozenset("ef"): 70}
    assert oracle.split_supports(shown.for_export()) == {}


def test_a_clock_tree_keeps_its_own_root_until_another_is_chosen():
    shown = Arrangement.of_inferred(tree_of("((a:1,b:1):1,c:2);"))
    shown.follow(tree_of("(a:2,(b:1,c:1):1);"))
    assert shown.tree.newick() == "(a:2,(b:1,c:1):1);"
    shown.root_on_branch(shown.tree.labels.index("c"))
    shown.follow(tree_of("(a:2,(b:1,c:1):1);"))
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
