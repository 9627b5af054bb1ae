"""The stages of `repeats`, in order."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.constraints.anchors import anchors_of, describe
from aligndesk.core.msa.dialign.anchored import align_anchored, completed
from aligndesk.core.msa.dialign.assembly import Assembly
from aligndesk.core.msa.method import Result
from aligndesk.core.msa.repeat_aware.copies import (
    Copy,
    check_copies,
    describe_copies,
    marked_copies,
)
from aligndesk.core.msa.repeat_aware.finder.search import find_repeats
from aligndesk.core.msa.repeat_aware.matching import match_repeats
from aligndesk.core.msa.repeat_aware.options import FinderOptions, RepeatOptions
from aligndesk.core.msa.repeat_aware.spacers import Spacers
from aligndesk.core.msa.repeat_aware.types import NO_REPEAT, RepeatMap
from aligndesk.core.runtime.arrays import I64x1
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.core.scoring.family import end_to_end


def align_with_repeats(sequences: Alignment, options: RepeatOptions, task: Task) -> Result:
    marked = marked_copies(sequences)
    check_copies(marked, sequences)
    copies = marked or find_repeats(sequences, FinderOptions(), task.part(0, 0.05))
    if not copies:
        task.warn("No repeats were given, and none were found, so this is the result of anchored.")
        return align_anchored(sequences, options, task.part(0.05, 1))
    if not marked:
        task.warn(
            f"No repeats were given, so the {describe_copies(copies)} that were found are used."
        )

    assembly, strict = Assembly.of(sequences, task), options.stringency == "strict"
    repeats = RepeatMap.of(
        sequences, copies, options, task.part(0.05, 0.15, "Aligning each repeat type")
    )
    if strict:
        _check_anchors(sequences, repeats.types, assembly.frontiers.starts)
    threshold = options.threshold_for(len(sequences))
    part = task.part(0.15, 0.2, "Aligning between the repeats")
    spacers = Spacers.of(sequences, repeats, assembly.frontiers.starts, part)
    match_repeats(assembly, repeats, spacers, threshold, strict=strict, task=task.part(0.2, 0.4))
    zones = repeats.types if strict else None
    result = completed(sequences, assembly, zones, options, task.part(0.4, 1))
    if not marked:
        result.alignment.features += tuple(copy.feature(sequences) for copy in copies)
    return _with_separation(result, copies, repeats)


def _check_anchors(sequences: Alignment, types: I64x1, starts: I64x1) -> None:
    rows = sequences.rows_by_id()
    for anchor in anchors_of(sequences):
        tied = np.array([types[starts[rows[row_id]] :][a:b] for row_id, a, b in anchor.spans])
        if (tied != tied[0]).any():
            raise AlignDeskError(
                f"The anchor {describe(anchor, sequences)} ties a repeat to something that is not "
                "of its type; remove it, or choose the relaxed stringency."
            )


def _with_separation(result: Result, copies: list[Copy], repeats: RepeatMap) -> Result:
    separation = Separation.of(result.alignment, repeats.types, repeats.columns)
    if separation.share is None:
        verdict = "none of them is aligned with another"
    else:  # rounded down, so that 100 % means none is misaligned
        verdict = f"separation index {1000 * separation.correct // sum(separation) / 10:g} %"
    return Result(
        result.alignment,
        f"{describe_copies(copies)}; {verdict}. {result.summary}",
        {
            "repeats": len(copies),
            "separation_index": separation.share,
            "correct_repeat_pairs": separation.correct,
            "misaligned_repeat_pairs": separation.misaligned,
            **result.report,
        },
    )


class Separation(NamedTuple):
    """The separation index: how cleanly an alignment keeps repeats apart from other residues.

    It counts the pairs of residues that share a column. A pair from copies of one type that is out
    of register counts as neither right nor wrong.
    """

    correct: int  # both in the same column of their type's alignment
    misaligned: int  # one in a repeat, and the other in none or in one of another type

    @classmethod
    def of(cls, alignment: Alignment, types: I64x1, type_columns: I64x1) -> Separation:
        """`types` and `type_columns` are those of a `RepeatMap`."""
        columns = end_to_end(map(alignment.columns_of, range(len(alignment))), np.int64(-1))
        residue, repeat = columns >= 0, types != NO_REPEAT

        def pairs(columns: I64x1, labels: I64x1) -> int:
            _, counts = np.unique(columns + alignment.width * labels, return_counts=True)
            return int(counts @ (counts - 1)) // 2

        every = pairs(columns[residue], np.zeros_like(types[residue]))
        alike = pairs(columns[residue], types[residue])
        return cls(pairs(columns[repeat], type_columns[repeat]), every - alike)

    @property
    def share(self) -> float | None:
        """The index, from 0 to 1, or None if no residue of a repeat is aligned with anything."""
        return self.correct / sum(self) if sum(self) else None
