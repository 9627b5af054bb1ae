"""The alignment of all copies of each repeat type."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.model.edits.rows import with_fresh_ids
from aligndesk.core.msa.adding import add_sequences
from aligndesk.core.msa.dca.method import DCA
from aligndesk.core.msa.dca.options import DcaOptions
from aligndesk.core.msa.repeat_aware.copies import Copy
from aligndesk.core.msa.run import run_default, run_method
from aligndesk.core.runtime.arrays import I64x1, I64x2
from aligndesk.core.runtime.task import Task

NO_REPEAT = -1

_MOST_FOR_DCA = 400


class RepeatMap(NamedTuple):
    """Where the repeats are, by the residue numbers of `Frontiers`."""

    types: I64x1  # each residue's, or `NO_REPEAT`
    columns: I64x1  # each residue's column in the types' alignments, side by side, or `NO_REPEAT`
    cells: list[list[I64x2]]  # [row][type][copy, column]: the residue there, or `NO_REPEAT`

    @classmethod
    def of(
        cls, sequences: Alignment, copies: Sequence[Copy], options: DcaOptions, task: Task
    ) -> RepeatMap:
        bounds = np.append(0, np.cumsum(sequences.lengths() + 1))
        types, columns = np.full((2, bounds[-1]), NO_REPEAT)
        cells: list[list[I64x2]] = [[] for _ in sequences.names]
        names, width = sorted({copy.type for copy in copies}), 0
        for number, name in enumerate(names):
            own = [copy for copy in copies if copy.type == name]
            part = task.step(number, len(names))
            filled = _aligned(own, sequences, options, part).matrix != GAP
            rows, starts = np.array([copy[:2] for copy in own]).T
            residues = (bounds[rows] + starts)[:, None] + np.cumsum(filled, axis=1) - 1
            types[residues[filled]] = number
            columns[residues[filled]] = width + np.nonzero(filled)[1]
            width += filled.shape[1]
            residues[~filled] = NO_REPEAT
            for row, tables in enumerate(cells):
                tables.append(residues[rows == row])
        return cls(types, columns, cells)


def _aligned(
    copies: list[Copy], sequences: Alignment, options: DcaOptions, task: Task
) -> Alignment:
    """A row for each copy. What the user aligned stays as it is, and the rest is added to it."""

    def rows(texts: list[str]) -> Alignment:
        return Alignment.from_sequences(texts, alphabet=sequences.alphabet)

    letters = [copy.letters(sequences) for copy in copies]
    given = [n for n, copy in enumerate(copies) if copy.aligned.replace("-", "") == letters[n]]
    if not given:
        return _computed(rows(letters), options, task)
    aligned = rows([copies[n].aligned for n in given])
    if missing := sorted(set(range(len(copies))) - set(given)):
        task.warn(
            f"The supplied alignment of {copies[0].type} lacks {len(missing):,} of its "
            f"{len(copies):,} copies, which were added to it."
        )
        new = with_fresh_ids(rows([letters[n] for n in missing]), aligned)
        aligned = add_sequences(aligned, new, task)
    return aligned.take(np.argsort(given + missing))


def _computed(copies: Alignment, options: DcaOptions, task: Task) -> Alignment:
    """Copies are alike from end to end, which is what divide and conquer does best."""
    if len(copies) < 2:
        return copies
    if len(copies) <= _MOST_FOR_DCA:
        return run_method(copies, DCA, options, task).alignment
    return run_default(copies, task).alignment
