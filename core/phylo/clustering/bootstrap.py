"""Bootstrap supports for a distance tree (Felsenstein 1985).

Each replicate draws columns with replacement and builds their tree, so it costs one tree.
"""

from __future__ import annotations

import threading
from dataclasses import replace

import numpy as np

from aligndesk.core.phylo.clustering.linkage import Joins, agglomerate
from aligndesk.core.phylo.distance import bitplanes
from aligndesk.core.phylo.distance.condensed_matrix import pair_count
from aligndesk.core.phylo.distance.matrix import RowDistances
from aligndesk.core.phylo.distance.missing_distances import make_finite
from aligndesk.core.phylo.splits import id_keys, informative, split_keys
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.arrays import F64x1, I64x1, U64x1
from aligndesk.core.runtime.jit import inline, kernel
from aligndesk.core.runtime.task import Task

_NO_LENGTH = 1e-11
_MOST_BATCHES = 200
_MOST_BYTES = 2_000_000_000  # for the matrices of all threads together


def bootstrap(tree: Tree, distances: RowDistances, method: str, task: Task) -> Tree:
    """`tree`, which `method` built from `distances`, with a support on each inner branch.

    Each replicate has a random stream of its own, so threads cannot change the result.
    """
    replicates, splits = distances.options.bootstrap, split_keys(tree)
    wanted, branches = np.unique(splits, return_inverse=True)
    columns = distances.columns[distances.cells.max(axis=0)[distances.columns] > 0]
    keys = id_keys(np.array(distances.row_ids))
    found, adding = np.zeros(len(wanted), np.int64), threading.Lock()

    def run(batch: range) -> None:
        quiet = task.serial()
        for replicate in batch:
            random = np.random.default_rng([distances.options.seed, replicate])
            joins = _joins_of(distances, random.choice(columns, len(columns)), method, quiet)
            with adding:
                _tally(joins.parents, joins.lengths, keys, wanted, found)

    size = -(-replicates // _MOST_BATCHES)
    threads = min(task.threads, max(1, _MOST_BYTES // (12 * pair_count(len(keys)))))
    batches = [range(replicates)[start : start + size] for start in range(0, replicates, size)]
    replace(task, threads=threads).map(run, batches)
    percent = 100 * found[branches] / replicates
    return replace(tree, supports=np.where(informative(tree), percent, np.nan))


def _joins_of(distances: RowDistances, columns: I64x1, method: str, task: Task) -> Joins:
    count = len(distances.names)
    planes = bitplanes.empty_planes(count, len(columns), distances.alphabet)
    bitplanes.pack(distances.cells, np.arange(count), columns, planes)
    condensed = np.empty(pair_count(count))
    everyone = np.ones(count, bool)
    distances.measure_rows(planes, everyone, condensed, task)
    make_finite(condensed, bitplanes.residue_counts(planes), task)
    return agglomerate(condensed, method, task)


@kernel
def _tally(parents: I64x1, lengths: F64x1, keys: U64x1, wanted: U64x1, found: I64x1) -> None:
    """Count the sorted `wanted` splits that a replicate has.

    A branch of length zero comes from an arbitrary choice among ties, as between identical rows,
    so it is not counted. The two branches at the root are one split.
    """
    root = len(parents) - 1
    clades, root_length = np.zeros(root + 1, np.uint64), 0.0
    for node in range(root):
        if node < len(keys):
            clades[node] = keys[node]
        clades[parents[node]] ^= clades[node]
        if parents[node] == root:
            root_length += lengths[node]
    for node in range(root - 1):  # the last join but one is always a child of the root
        length = root_length if parents[node] == root else lengths[node]
        split = min(clades[node], clades[node] ^ clades[root])
        place = _first_not_below(wanted, split)
        if abs(length) > _NO_LENGTH and wanted[place] == split:
            found[place] += 1


@inline
def _first_not_below(keys: U64x1, key: np.uint64) -> int:
    """A binary search that compiles far sooner than `np.searchsorted`; at most the last index."""
    low, high = 0, len(keys) - 1
    while low < high:
        middle = (low + high) >> 1
        if keys[middle] < key:
            low = middle + 1
        else:
            high = middle
    return low
