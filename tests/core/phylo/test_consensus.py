from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from aligndesk.core.phylo.consensus import majority_consensus
from aligndesk.core.phylo.rooting import rooted_at
from aligndesk.core.runtime.errors import AlignDeskError
from tests.helpers import tree_of
from tests.oracles import phylo as oracle


@pytest.mark.parametrize("seed", range(8))
def test_the_consensus_has_the_majority_splits_with_their_mean_lengths(seed):
    random = np.random.default_rng(seed)
    kinds = [oracle.random_tree(7, seed + step) for step in (0, 0, 0, 1, 2)]
    trees = [
        replace(rooted_at(kinds[kind], int(node)), rooted=False)
        for kind, node in zip(random.integers(5, size=9), random.integers(1, 13, 9), strict=True)
    ]
    lengths = [oracle.split_lengths(tree) for tree in trees]
    counts = Counter(split for each in lengths for split in each)
    means = {
        split: np.mean([each[split] for each in lengths if split in each])
        for split, count in counts.items()
        if count > 4.5
    }
    consensus = majority_consensus(trees)
    assert oracle.split_lengths(consensus) == pytest.approx(means)
    for split, support in oracle.split_supports(consensus).items():
        assert support == pytest.approx(100 * counts[split] / 9)


def test_a_chain_loses_its_burn_in_and_rooted_trees_keep_their_root():
    texts = ["((a,c),b);", "((a,b),c);", "((a,b),c);", "(a,(b,c));"]
    trees = [replace(tree_of(text), title=f"gen.{n}") for n, text in enumerate(texts)]
    consensus = majority_consensus(trees)
    assert (consensus.newick(), consensus.support_name) == ("((a,b)0.666667,c);", "posterior")
    assert majority_consensus(trees, burnin=0).newick() == "(a,c,b);"
    assert majority_consensus(trees[1:3], threshold=1).newick() == "((a,b)1,c);"


def test_trees_of_other_leaves_are_refused():
    with pytest.raises(AlignDeskError, match="tree 2 differs from the first in c and d"):
        majority_consensus([tree_of("(a,b,c);"), tree_of("(a,b,d);")])
