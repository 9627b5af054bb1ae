"""Things about a freshly read alignment that are allowed, but may well be mistakes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP, TELLING_LETTERS
from aligndesk.core.runtime.arrays import Boolx1, U8x2
from aligndesk.core.runtime.wording import listed

_SAMPLE = 4_000_000
_GROUP_OF = {
    letter: group for group, letters in enumerate(TELLING_LETTERS, 1) for letter in letters
}
_GROUPS = bytes(_GROUP_OF.get(chr(byte).upper(), 0) for byte in range(256))


def oddities(alignment: Alignment, lengths: Sequence[int]) -> Iterator[str]:
    """Warnings, given how many cells each row had in the file. Takes linear time."""
    names = alignment.names
    if nameless := names.count(""):
        first = names.index("") + 1
        others = f", nor have {nameless - 1:,} more" if nameless > 1 else ""
        yield f"Sequence {first:,} has no name{others}."
    if len(set(names)) < len(names) and (
        shared := [name for name, count in Counter(names).items() if count > 1 and name]
    ):
        yield f"More than one sequence has the name {listed(shared)}."
    empty = _empty_rows(alignment.matrix)
    if empty:
        yield f"There are no residues in {_named(names, empty)}."
    if not alignment.unaligned and (
        short := [row for row, length in enumerate(lengths) if 0 < length < alignment.width]
    ):
        yield (
            f"The rows differ in length, so gaps were added at the end of {_named(names, short)} "
            f"to reach {alignment.width:,} columns."
        )
    yield from _mixture(alignment)


def _named(names: Sequence[str], rows: Sequence[int]) -> str:
    return listed([names[row] or f"number {row + 1:,}" for row in rows])


def _empty_rows(matrix: U8x2) -> list[int]:
    suspects = np.flatnonzero((matrix[:, 0] == GAP) & (matrix[:, matrix.shape[1] // 2] == GAP))
    return [row for row in suspects.tolist() if not (matrix[row] != GAP).any()]


def _mixture(alignment: Alignment) -> Iterator[str]:
    proteins, nucleotides = _judge_rows(alignment.matrix)
    if proteins.any() and nucleotides.any():
        fewer, kind = min(
            (proteins, "protein"), (nucleotides, "nucleotides"), key=lambda group: group[0].sum()
        )
        rows = np.flatnonzero(fewer).tolist()
        yield (
            f"Protein and nucleotides are mixed: {_named(alignment.names, rows)} "
            f"{'looks' if len(rows) == 1 else 'look'} like {kind}, unlike the rest. "
            f"All are treated as {alignment.alphabet.title}."
        )


def _judge_rows(matrix: U8x2) -> tuple[Boolx1, Boolx1]:
    """The rows that are clearly protein and clearly nucleotides, from a sample of the columns.

    Half of the sample is the first columns, which is all that short unaligned rows have.
    """
    half = max(20, _SAMPLE // len(matrix) // 2)
    rest = matrix[:, half:]
    sample = np.hstack([matrix[:, :half], rest[:, :: rest.shape[1] // half + 1]])
    groups = np.frombuffer(sample.tobytes().translate(_GROUPS), np.uint8).reshape(sample.shape)
    bases, others, foreign = (np.count_nonzero(groups == group, axis=1) for group in (1, 2, 3))
    letters = bases + others + foreign
    proteins = (foreign >= 2) & (foreign >= 0.1 * letters)
    nucleotides = (foreign == 0) & (bases >= 12) & (bases >= 0.95 * letters)
    return proteins, nucleotides
