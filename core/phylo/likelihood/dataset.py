"""An alignment as the likelihood sees it: distinct rows, and the patterns of each partition."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.phylo.likelihood.branches import LONGEST, SHORTEST
from aligndesk.core.phylo.likelihood.patterns import (
    Patterns,
    canonical_codes,
    distinct_rows,
    state_sets,
)
from aligndesk.core.phylo.likelihood.topology import Topology
from aligndesk.core.phylo.partitions import Partition
from aligndesk.core.phylo.splits import leaf_rows
from aligndesk.core.phylo.tree import NO_ROW, Tree, rearranged
from aligndesk.core.runtime.arrays import F64x1, I64x1
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted, listed

_UNKNOWN_LENGTH = 0.05


class PartitionData(NamedTuple):
    partition: Partition  # without the columns that have no data
    patterns: Patterns
    pattern_of: I64x1  # for each of those columns
    frequencies: F64x1  # of the states in all rows


def variable_columns(alignment: Alignment, partition: Partition, task: Task) -> Partition:
    """The partition without its columns that may be constant, which +ASC takes as left out."""
    codes = canonical_codes(alignment.matrix[:, partition.columns], alignment.alphabet)
    patterns, pattern_of = Patterns.of(codes, alignment.alphabet)
    constant = patterns.constant_states().max(axis=1)[pattern_of] > 0
    whole = len(constant) == alignment.width
    where = "the alignment" if whole else f"the partition {partition.name}"
    if constant.all():
        raise AlignDeskError(f"+ASC needs columns that vary, and {where} has none.")
    if count := int(constant.sum()):
        columns = counted(count, "column")
        task.warn(f"+ASC uses only columns that vary, so it leaves out {columns} of {where}.")
    return partition._replace(columns=partition.columns[~constant])


class Dataset:
    """Identical rows share one leaf, and rows without data have none, unless `keep_all`.

    Leaves are in the order of the rows' names, so the order of the rows does not affect the result.
    There are at least three: two rows get a third without data.
    """

    def __init__(
        self, alignment: Alignment, partitions: Sequence[Partition], task: Task, keep_all: bool
    ) -> None:
        self.alignment, alphabet = alignment, alignment.alphabet
        order = np.array(sorted(range(len(alignment)), key=alignment.names.__getitem__))
        codes = canonical_codes(alignment.matrix[order], alphabet)
        missing = int(state_sets(alphabet).argmax())
        filled, has_data = (codes != missing).any(axis=0), (codes != missing).any(axis=1)
        if not filled.any():
            raise AlignDeskError(
                "A maximum-likelihood tree needs residues, but there are only gaps."
            )
        first, kind_of = distinct_rows(codes)
        kept = (np.isin(np.arange(len(order)), first) & has_data) | keep_all
        kept[np.flatnonzero(~kept)[: max(0, 3 - np.count_nonzero(kept))]] = True
        self.rows: I64x1 = order[kept]
        self._twins: dict[int, list[int]] = {}  # by the row that stands for them
        self._empty: list[int] = order[~kept & ~has_data].tolist()
        for place in np.flatnonzero(~kept & has_data).tolist():
            self._twins.setdefault(int(order[first[kind_of[place]]]), []).append(int(order[place]))
        if empty := [alignment.names[row] for row in order[~has_data]]:
            task.warn(
                f"There is no residue in {listed(empty)}, so the tree cannot place such a row."
            )
        self.partitions: list[PartitionData] = []
        for partition in partitions:
            if not len(columns := partition.columns[filled[partition.columns]]):
                task.warn(f"The partition {partition.name} has only gaps, so it was left out.")
                continue
            everyone, pattern_of = Patterns.of(codes[:, columns], alphabet)
            leaves = np.pad(
                everyone.codes[kept], ((0, int(len(order) < 3)), (0, 0)), constant_values=missing
            )
            patterns, present = everyone._replace(codes=leaves), partition._replace(columns=columns)
            self.partitions.append(
                PartitionData(present, patterns, pattern_of, everyone.frequencies())
            )
        self.parts = [each.patterns for each in self.partitions]
        self.leaf_count = len(self.parts[0].codes)

    def topology_of(self, tree: Tree, *, polytomies: bool) -> tuple[Topology | None, I64x1]:
        """`tree` on those of our leaves that it has, and all our leaves with those first.

        Multifurcations are kept as branches of length 0 if `polytomies`, or else resolved.
        """
        leaf_of = np.full(len(self.alignment) + 1, -1)
        leaf_of[self.rows] = np.arange(len(self.rows))
        leaves = leaf_of[leaf_rows(tree, self.alignment)]
        nodes = tree.leaves[leaves >= 0][np.argsort(leaves[leaves >= 0])]
        present = np.isin(np.arange(self.leaf_count), leaves)
        order = np.argsort(~present, kind="stable")
        if len(nodes) < 3:
            return None, order
        count, all_nodes = len(nodes), np.arange(len(tree.parents))
        old = np.concatenate([nodes, np.setdiff1d(all_nodes, nodes)])
        parents = np.append(np.argsort(old), -1)[tree.parents[old]]
        lengths = np.nan_to_num(tree.lengths[old], nan=_UNKNOWN_LENGTH).clip(SHORTEST, LONGEST)
        found = Topology.from_parents(parents, lengths, count)
        if not polytomies:
            found.lengths[(found.lengths == 0) & (found.neighbors >= 0)] = 100 * SHORTEST
        return found, order

    def tree_of(self, topology: Topology, supports: Mapping[str, Mapping[int, float]]) -> Tree:
        """The tree of all rows. Each kind of support is given by split; a missing one is 0."""
        branches, leaves = topology.branches(), topology.leaf_count
        parents, lengths = [-1] * len(topology.neighbors), [np.nan] * len(topology.neighbors)
        pairs = zip(branches[:, :2].tolist(), topology.lengths_of(branches).tolist(), strict=True)
        merged: dict[int, int] = {}  # the inner nodes that a multifurcation absorbs
        for (near, far), length in pairs:
            parents[far], lengths[far] = merged.get(near, near), length
            if length == 0 and far >= leaves:
                merged[far], parents[far] = parents[far], far
        rows = [*self.rows.tolist(), *[-1] * (len(parents) - len(self.rows))]
        if len(self.alignment) == 2:
            lengths[0] = lengths[1] = (lengths[0] + lengths[1]) / 2
            parents[2] = 2
        for leaf, row in enumerate(self.rows.tolist()):
            for twin in self._twins.get(row, ()):  # the leaf becomes a pair, with lengths of 0
                parents += [leaf, leaf]
                lengths += [0, 0]
                rows[leaf], leaf = -1, len(rows)
                rows += [row, twin]
        parents += [int(branches[0, 0])] * len(self._empty)
        lengths += [0] * len(self._empty)
        rows += self._empty
        names, ids = [*self.alignment.names, ""], np.array([*self.alignment.row_ids, NO_ROW])
        inner = (branches[:, 1] >= leaves).nonzero()[0]
        splits = topology.splits(branches)[inner].tolist() if supports else []
        found = {}
        for name, by_split in supports.items():
            found[name] = np.full(len(rows), np.nan)
            found[name][branches[inner, 1]] = [by_split.get(split, 0) for split in splits]
        unordered = Tree(
            np.array(parents), np.array(lengths, float), tuple(names[row] for row in rows),
            np.full(len(rows), np.nan), ids[rows],
        )  # fmt: skip
        return rearranged(unordered.with_supports(found), unordered.parents)
