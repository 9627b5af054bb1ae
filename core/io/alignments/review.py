"""Warnings about an alignment that has just been read: what is allowed, but may be a mistake."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from aligndesk.core.io.alignments.rows import Rows
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP, TELLING_LETTERS
from aligndesk.core.runtime.arrays import Boolx1, U8x2
from aligndesk.core.runtime.wording import listed

_PLACEHOLDER = re.compile(
    rb"None|none|nan|NaN|null|Null|Error|(?i:(?:sequence)?(?:unavailable|notfound|notavailable))"
)
_PROTEIN_ONLY = (TELLING_LETTERS[2] + TELLING_LETTERS[2].lower() + "Xx*").encode()
_SAMPLE = 4_000_000
_GROUP_OF = {
    letter: group for group, letters in enumerate(TELLING_LETTERS, 1) for letter in letters
}
_GROUPS = bytes(_GROUP_OF.get(chr(byte).upper(), 0) for byte in range(256))


def empty_placeholders(rows: Rows) -> None:
    """Empty the rows that hold a word such as `None`, which a script wrote for a missing value."""
    if not any(0 < length <= 40 for length in rows.lengths):
        return
    sequences = list(rows.sequences())
    long = max(rows.lengths) >= 20
    for row, cells in enumerate(sequences):
        if _PLACEHOLDER.fullmatch(cells) or (
            long and bytes(cells) in (b"NA", b"NULL", b"NONE", b"na")
        ):
            name = rows.names[row]
            rows.warnings.append(f"The word {cells.decode()!r} was left out of {name}.")
            sequences[row], rows.lengths[row] = bytearray(), 0
    rows.cells = bytearray().join(sequences)


def oddities(alignment: Alignment, rows: Rows) -> Iterator[str]:
    """The warnings for an alignment and the rows it was made from. Takes linear time."""
    names, lengths = alignment.names, rows.lengths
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
    yield from list(_mixture(alignment)) or _unlikely_letters(alignment, rows)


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


def _unlikely_letters(alignment: Alignment, rows: Rows) -> Iterator[str]:
    """Words among bases show as letters that no base has. Bases among proteins show as none."""
    if not alignment.alphabet.is_nucleotide:
        if (
            rows.alphabet is None
            and len(rows.cells) >= 30
            and not any(b in rows.cells for b in _PROTEIN_ONLY)
        ):
            yield (
                "These were read as proteins, although every letter is also a code for bases. "
                "If they are DNA, choose the alphabet (--alphabet)."
            )
        return
    places = [place for letter in b"EIOLeiol" if (place := rows.cells.find(letter)) >= 0]
    if places:
        row = int(np.searchsorted(np.cumsum(rows.lengths), min(places), side="right"))
        start = min(places) - sum(rows.lengths[:row])
        yield (
            f"{_named(alignment.names, [row])} has letters that are not bases, from "
            f"{chr(rows.cells[min(places)])!r} at position {start + 1:,}. They count as unknown."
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
