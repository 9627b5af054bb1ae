from dataclasses import replace

import dendropy
import numpy as np
import pytest

from aligndesk.core.phylo import rooting
from aligndesk.core.phylo.clustering.linkage import join
from aligndesk.core.phylo.layout.ordering import flipped, ladderised
from aligndesk.core.phylo.splits import informative, split_keys
from tests.helpers import tree_of
from tests.oracles import phylo as oracle


def supported(seed, *, rooted):
    tree = oracle.random_tree(11, seed)
    if not rooted:
        tree = join(oracle.path_lengths(tree, tree.names), tree.names)
    return replace(tree, supports=np.where(informative(tree), split_keys(tree) % 1000, np.nan))


@pytest.mark.parametrize("rooted", [True, False])
@pytest.mark.parametrize("seed", range(4))
def test_lengths_and_supports_stay_on_their_branches(seed, rooted):
    tree = supported(seed, rooted=rooted)
    lengths, supports = oracle.split_lengths(tree), oracle.split_supports(tree)
    for node, below in list(enumerate(oracle.clades(tree)))[1:]:
        moved = rooting.rooted_at(tree, node, 0.25)
        assert oracle.clades(moved)[1] == below
        assert moved.lengths[1] == pytest.approx(lengths[oracle.side(below, tree.names)] / 4)
        assert oracle.split_lengths(moved) == pytest.approx(lengths)
        assert oracle.split_supports(moved) == supports
        assert len(moved.parents) == 2 * 11 - 1
        assert np.isnan(moved.supports[moved.leaves]).all()


@pytest.mark.parametrize(
    ("text", "node", "expected"),
    [
        ("(((a:1,b:1,c:2):1):1);", 3, "(a:0.5,(b:1,c:2):0.5);"),
        ("(a:1,b:3);", 2, "(b:2,a:2);"),
        ("((a,b)X,c,d);", 2, "(a,(b,(c,d)X));"),
        ("(a);", 1, "(a);"),
    ],
)
def test_odd_trees_are_rerooted(text, node, expected):
    assert rooting.rooted_at(tree_of(text), node).newick() == expected


@pytest.mark.parametrize("rooted", [True, False])
@pytest.mark.parametrize("seed", range(8))
def test_the_midpoint_halves_the_longest_path(seed, rooted):
    tree = supported(seed, rooted=rooted)
    moved = dendropy.Tree.get(data=rooting.midpoint_rooted(tree).newick(), schema="newick")
    sides = moved.seed_node.child_nodes()
    reach = [max(leaf.distance_from_root() for leaf in side.leaf_iter()) for side in sides]
    assert reach == pytest.approx([oracle.path_lengths(tree, tree.names).max() / 2] * 2)


@pytest.mark.parametrize(("group", "first", "clean"), [("abe", "cd", True), ("acd", "cd", False)])
def test_an_outgroup_may_straddle_the_old_root_or_be_no_clade(group, first, clean):
    tree = tree_of("((a,b),((c,d),(e,(f,g))));" if not clean else "((a,b),((c,d),e));")
    moved, found = rooting.outgroup_rooted(tree, np.isin(tree.names, list(group)))
    assert found == clean
    assert oracle.clades(moved)[1] == set(first)


def test_flipping_and_ladderising_only_reorder():
    tree = tree_of("(((a,b),c),d);")
    assert flipped(tree, 1).newick() == "((c,(a,b)),d);"
    assert ladderised(tree).newick() == "(d,(c,(a,b)));"
    assert ladderised(ladderised(tree)).newick() == tree.newick()


def test_a_deep_ladder_is_rerooted():
    tree = rooting.midpoint_rooted(tree_of(oracle.ladder(20_000)))
    assert rooting.depths(tree, rooting.drawn_lengths(tree)).max() == 10_000


@pytest.mark.parametrize("seed", range(3))
def test_every_support_follows_its_branch_and_every_annotation_its_owner(seed):
    tree = supported(seed, rooted=False)
    tree = tree.with_supports({"SH-aLRT": tree.supports + 0.5, "UFBoot": tree.supports})
    rates = tuple("" if np.isnan(value) else str(value) for value in tree.supports)
    tree = replace(tree, annotations={"rate": rates, "host": tree.labels})
    for node in range(1, len(tree.parents)):
        moved = ladderised(rooting.rooted_at(tree, node))
        assert list(moved.named_supports) == ["SH-aLRT", "UFBoot"]
        assert oracle.split_supports(moved) == oracle.split_supports(tree)
        np.testing.assert_equal(moved.named_supports["SH-aLRT"], moved.supports + 0.5)
        np.testing.assert_equal(
            [float(x or "nan") for x in moved.annotations["rate"]], moved.supports
        )
        assert moved.annotations["host"] == moved.labels
