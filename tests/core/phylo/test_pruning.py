import numpy as np
import pytest

from aligndesk.core.phylo.pruning import contracted, pruned
from tests.helpers import tree_of
from tests.oracles import phylo as oracle


@pytest.mark.parametrize("seed", range(10))
def test_pruning_keeps_the_distances_between_the_other_leaves(seed):
    tree = oracle.random_tree(12, seed)
    kept = np.random.default_rng(seed).permutation(12) < 2 + seed
    smaller = pruned(tree, kept)
    assert smaller.names == np.array(tree.names)[kept].tolist()
    assert len(smaller.parents) == 2 * kept.sum() - 1
    np.testing.assert_allclose(
        oracle.path_lengths(smaller, smaller.names), oracle.path_lengths(tree, smaller.names)
    )


def test_merged_branches_keep_the_better_support_and_a_leaf_gets_none():
    tree = tree_of("(((a:1,b:1)60:1,c:1)90:1,(d:1,e:1)70:1);")
    assert pruned(tree, np.array([1, 1, 0, 1, 0], bool)).newick() == "((a:1,b:1)90:2,d:2);"


@pytest.mark.parametrize("threshold", [70, 0.7])
@pytest.mark.parametrize("supports", [(70, 69, 10), (0.7, 0.69, 0.1)])
def test_weak_branches_become_polytomies_and_leaves_keep_their_depth(supports, threshold):
    tree = tree_of("((((a:1,b:1){}:1,c:1){}:2,d:1){}:4,e:1);".format(*supports))
    assert contracted(tree, threshold).newick() == f"((a:1,b:1){supports[0]}:7,c:7,d:5,e:1);"
