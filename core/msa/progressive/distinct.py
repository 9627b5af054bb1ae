"""The distinct sequences of an input, their guide trees, and the way back to the input's rows."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP, GAP_CODE
from aligndesk.core.msa.progressive.distances import (
    ColumnDistances,
    SubsequenceDistances,
    WordDistances,
)
from aligndesk.core.msa.progressive.guide_tree import (
    MOST_COMPARED,
    GuideTree,
    Link,
    build_guide_tree,
)
from aligndesk.core.msa.progressive.relatives import nearest_relatives
from aligndesk.core.msa.progressive.subalignment import Layout, Subalignment, placements
from aligndesk.core.pairwise.posterior.model import ModelUse, PairModel, model_for
from aligndesk.core.pairwise.posterior.profiles import STARTS, sequence_counts
from aligndesk.core.runtime.arrays import I32x1, U8x1
from aligndesk.core.runtime.limits import check_shape
from aligndesk.core.runtime.task import Task

_LONG = 1_500  # from this typical length on, words are compared for the guide tree
_NEAR = 0.85  # the identity of a near copy
_LOOKUPS = 1_000  # enough to find a near copy, by its rarest words
_FRAGMENT = 0.9  # the share of its source that a fragment has at most
_WELL_FILLED = 0.05  # beside the fullest column


@dataclass(frozen=True)
class DistinctSequences:
    """The distinct sequences of an input. Identical copies are aligned once."""

    sequences: list[U8x1]
    ranks: list[I32x1 | None]
    rows: list[list[int]]  # of the input, for each sequence
    given: Alignment
    seed: int = 0  # other than 0, it perturbs the models and the guide trees

    @classmethod
    def of(cls, given: Alignment, ranks: dict[int, I32x1], task: Task) -> DistinctSequences:
        """`ranks` are those of the anchored rows."""
        copies: dict[tuple[bytes, bytes], list[int]] = {}
        for row in range(len(given)):
            task.check()
            codes = given.alphabet.encode(given.residues(row)).tobytes()
            copies.setdefault((codes, bytes(ranks[row]) if row in ranks else b""), []).append(row)
        return cls(
            [np.frombuffer(bytearray(codes), np.uint8) for codes, _ in copies],
            [ranks.get(rows[0]) for rows in copies.values()],
            list(copies.values()),
            given,
        )

    @property
    def typical_length(self) -> float:
        """The root mean square, as the work of a comparison is a product of lengths."""
        return float(np.sqrt(np.mean([len(codes) ** 2.0 for codes in self.sequences])))

    def model(self, use: ModelUse) -> PairModel:
        return model_for(self.given.alphabet, use, self.seed)

    def group(self, number: int) -> Subalignment:
        codes, ranks = self.sequences[number], self.ranks[number]
        counts = sequence_counts(codes, self.given.alphabet)
        return Subalignment(
            number, counts, np.zeros(len(codes), np.int32) if ranks is None else ranks
        )

    def links(self, task: Task) -> list[Link]:
        """Pairs of a sequence and a longer near copy that a guide tree might part, closest first.

        Distances make a fragment look far from its source, and the split of a large family around
        seeds may fall between any two sequences.
        """
        lengths = np.array([len(codes) for codes in self.sequences])
        fraction = 1.01 if len(lengths) > MOST_COMPARED else _FRAGMENT
        order = np.argsort(-lengths, kind="stable")
        lengths = lengths[order]
        limits = np.arange(len(order)) * (lengths < fraction * lengths[0])
        if not limits.any():
            return []
        nearest, identity = nearest_relatives(
            [self.sequences[number] for number in order],
            limits,
            self.given.alphabet,
            task,
            _LOOKUPS,
        )
        longest, linked = lengths.copy(), []  # the longest sequence that each is linked to
        for place in np.flatnonzero(identity >= _NEAR).tolist():
            if lengths[place] < fraction * longest[nearest[place]]:
                longest[place] = longest[nearest[place]]
                linked.append(place)
        linked.sort(key=lambda place: -identity[place])
        return [
            (int(order[place]), int(order[nearest[place]]), float(1 - identity[place]))
            for place in linked
        ]

    def guide(self, links: list[Link], task: Task) -> GuideTree:
        if self.typical_length < _LONG:
            return build_guide_tree(SubsequenceDistances(self.sequences), task, self.seed, links)
        distances = WordDistances(self.sequences, self.given.alphabet, task.part(0, 0.2))
        return build_guide_tree(distances, task.part(0.2, 1), self.seed, links)

    def guide_from(self, draft: Subalignment, links: list[Link], task: Task) -> GuideTree:
        """A better tree, from the well-filled columns of a draft alignment of all sequences."""
        residues = draft.counts[:, :STARTS].sum(axis=1)
        kept = residues >= _WELL_FILLED * residues.max()
        width = np.count_nonzero(kept)
        targets = np.where(kept, np.cumsum(kept) - 1, width)  # one more column takes the rest
        codes = np.full((len(self.sequences), width + 1), GAP_CODE, np.uint8)
        for number, columns in placements(draft.layout, len(kept)):
            task.check()
            codes[number, targets[columns]] = self.sequences[number]
        codes[:, width] = GAP_CODE
        return build_guide_tree(ColumnDistances(codes), task, self.seed, links)

    def to_alignment(self, layout: Layout, width: int, task: Task) -> Alignment:
        """The input's own letters, placed as `layout` says."""
        check_shape(len(self.given), width, "The alignment would be too large")
        matrix = np.empty((len(self.given), width), np.uint8)
        for number, columns in placements(layout, width):
            for row in self.rows[number]:
                task.check()
                matrix[row] = GAP
                matrix[row, columns] = self.given.residues(row)
        return self.given.with_matrix(matrix)
