from dataclasses import replace
from itertools import combinations

import dendropy
import numpy as np
import pytest
from dendropy.calculate.treecompare import symmetric_difference

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.phylo.layout.ordering import row_order, sorted_by
from aligndesk.core.phylo.layout.untangle import crossings, facing
from aligndesk.core.phylo.newick import parse_newick
from aligndesk.core.phylo.robinson_foulds import robinson_foulds
from aligndesk.core.phylo.rooting import rooted_at
from aligndesk.core.phylo.splits import leaf_rows
from tests.oracles import phylo as oracle


@pytest.mark.parametrize("seed", range(10))
def test_robinson_foulds_is_dendropys(seed):
    trees = [oracle.random_tree(7, 2 * seed + n) for n in range(2)]
    text = "".join(tree.newick() for tree in trees)
    theirs = dendropy.TreeList.get(data=text, schema="newick", rooting="force-unrooted")
    found = robinson_foulds(*trees)
    assert (found.distance, found.most) == (symmetric_difference(*theirs), 8)


def test_only_shared_leaves_are_compared():
    first, second, third = parse_newick(
        "((a_1,b),(c,x),d); ((('a 1',y),b),c,d); ((a_1,c),b,d);", "text"
    )
    assert robinson_foulds(first, second)[:3] == (0, 2, 4)
    found = robinson_foulds(first, third)
    assert found.fraction == 1
    assert np.flatnonzero(found.only_first).tolist() == [1]


def test_leaves_find_their_rows_by_name():
    (tree,) = parse_newick("(b_1,x,a,a);", "text")
    alignment = Alignment.from_sequences(["A"] * 4, ["z", "a", "b 1", "a"])
    assert leaf_rows(tree, alignment).tolist() == [2, -1, 1, 3]
    assert row_order(tree, alignment).tolist() == [2, 1, 3, 0]


@pytest.mark.parametrize("seed", range(5))
def test_the_same_tree_untangles_completely(seed):
    tree = oracle.random_tree(40, seed)
    other = sorted_by(rooted_at(tree, 20), np.random.default_rng(seed).random(79))
    assert crossings(tree, other) > 0
    assert crossings(*facing(tree, replace(other, rooted=False))) == 0


def test_different_trees_keep_their_clades_and_cross_less():
    trees = oracle.random_tree(25, 1), oracle.random_tree(25, 2)
    place = trees[1].names.index
    assert crossings(*trees) == sum(place(a) > place(b) for a, b in combinations(trees[0].names, 2))
    faced = facing(*trees)
    assert crossings(*faced) < crossings(*trees)
    assert [set(oracle.clades(t)) for t in faced] == [set(oracle.clades(t)) for t in trees]
