from collections import Counter

import numpy as np
import pytest

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.errors import Cancelled
from aligndesk.core.runtime.task import Task
from tests.helpers import inferred
from tests.oracles import phylo as oracle


@pytest.mark.parametrize("method", ["nj", "upgma"])
def test_supports_count_the_trees_of_resampled_alignments(method):
    alignment, seen = oracle.family(12, 150, rate=0.06), Counter()
    for replicate in range(40):
        columns = np.random.default_rng([7, replicate]).choice(150, 150)
        resampled = alignment.with_matrix(alignment.matrix[:, columns])
        lengths = oracle.split_lengths(inferred(resampled, method=method))
        seen.update(split for split, length in lengths.items() if length > 1e-11)
    tree = inferred(alignment, method=method, bootstrap=40, seed=7)
    supports = oracle.split_supports(tree)
    assert supports == {split: 100 * seen[split] / 40 for split in supports}
    assert len(supports) == 12 - 3
    assert min(supports.values()) < 90 < max(supports.values())


def test_the_seed_decides_and_the_threads_do_not():
    alignment = oracle.family(15, 100)

    def newick(seed, threads):
        return inferred(alignment, task=Task(threads), bootstrap=30, seed=seed).newick()

    assert newick(1, 1) == newick(1, 3) != newick(2, 1)


def test_ties_among_identical_rows_earn_no_support():
    rows = ["ACGTACGTAC" * 5] * 4 + ["ACGTACGGGC" * 5] * 2
    tree = inferred(Alignment.from_sequences(rows), bootstrap=20)
    supports = oracle.split_supports(tree)
    assert supports.pop(frozenset({"seq5", "seq6"})) == 100
    assert list(supports.values()) == [0, 0]


def test_a_bootstrap_reports_progress_and_can_be_cancelled():
    task = Task(1, on_progress=lambda fraction, _: 0.5 < fraction < 1 and task.cancel())
    with pytest.raises(Cancelled):
        inferred(oracle.family(6, 50), task=task, bootstrap=20)
