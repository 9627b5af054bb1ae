"""The separation index: how cleanly an alignment keeps repeats apart from everything else."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.repeat_aware.types import NO_REPEAT
from aligndesk.core.runtime.arrays import I64x1
from aligndesk.core.scoring.family import end_to_end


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
