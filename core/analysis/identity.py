"""Percent identity and similarity of rows, as they are aligned.

Case does not matter, nor does T against U. An unknown residue (N, X or ?) counts as a gap. Two
amino acids are similar if BLOSUM62 scores them above 0, and two nucleotide codes if they have a
base in common. The matrix costs O(rows² × columns); the pooled figures cost O(rows × columns).
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from aligndesk.core.analysis.counts import counts_in_pieces
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import CODES, GAP_CODE, Alphabet
from aligndesk.core.model.requirements import require_aligned
from aligndesk.core.runtime.arrays import Boolx1, F64x1, F64x2, I32x2, I64x1, U8x1, U8x2
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.runtime.options import Options, option
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted

MOST_ROWS = 5000
DENOMINATORS = {
    "aligned": "columns where both rows have a residue",
    "columns": "columns where either row has a residue",
    "shorter": "residues of the shorter sequence",
}

_STRIDE = 128  # columns compared between two checks of whether a pair can still pass
_CELLS_AT_ONCE = 1 << 26  # compared in one call of a kernel, which cannot be cancelled


@dataclass(frozen=True, kw_only=True)
class IdentityOptions(Options):
    denominator: str = option(
        "aligned",
        "Share of",
        "What the identical residues are divided by: the columns where both rows have a residue "
        "(aligned), those where either has one (columns), or the shorter sequence (shorter).",
        choices={name: text.capitalize() for name, text in DENOMINATORS.items()},
    )
    similarity: bool = option(
        False,
        "Similarity",
        "Also count similar residues: amino acids that score above 0 in BLOSUM62, or nucleotide "
        "codes that have a base in common.",
    )


class PairCounts(NamedTuple):
    """Numbers of columns, summed over all pairs of some rows. The last three are denominators."""

    identical: int
    similar: int  # the identical ones included
    aligned: int
    columns: int
    shorter: int

    def describe(self, alphabet: Alphabet) -> str:
        """Such as `43.3 % identical, 61.0 % similar, of 141 residue pairs`."""
        if not (total := self.aligned):
            return "no residues in the same column"
        text = f"{percent(self.identical / total)} identical"
        text += f", {percent(self.similar / total)} similar" * (not alphabet.is_nucleotide)
        return f"{text}, of {counted(total, 'residue pair')}"


def percent(share: float) -> str:
    """With one decimal, or as many as it takes not to round a difference away."""
    decimals = next((n for n in range(1, 6) if round(100 * share, n) < 100), 1)
    return f"{100 * share:.{decimals}f} %"


def _pair_counts(counts: I32x2, alphabet: Alphabet) -> tuple[int, int, int]:
    """The identical, the similar and all pairs of known residues in these columns."""
    known = counts.astype(np.float64) * _is_known(alphabet)
    residues = known.sum(axis=1)
    alike = (known @ similar_codes(alphabet) * known).sum()
    doubled = np.array([(known * known).sum(), alike, residues @ residues]) - residues.sum()
    identical, similar, aligned = (round(each / 2) for each in doubled.tolist())
    return identical, similar, aligned


def pooled_identity(alignment: Alignment, task: Task) -> PairCounts:
    """The counts of all pairs of rows together; for two rows, those of that pair."""
    alphabet = alignment.alphabet
    pieces = [_pair_counts(counts, alphabet) for counts in counts_in_pieces(alignment, task)]
    identical, similar, aligned = map(sum, zip(*pieces, strict=True))
    known = _is_known(alphabet)[alphabet.table].tobytes()
    lengths = sorted(row.tobytes().translate(known).count(1) for row in alignment.matrix)
    shorter = sum(length * longer for longer, length in enumerate(reversed(lengths)))
    return PairCounts(
        identical, similar, aligned, sum(lengths) * (len(lengths) - 1) - aligned, shorter
    )


def identity_matrix(alignment: Alignment, options: IdentityOptions, task: Task) -> F64x2:
    """The identity, or with that option the similarity, of every two rows, from 0 to 1.

    Rows that have nothing to compare get 0, with a warning.
    """
    require_aligned(alignment)
    count, alphabet = len(alignment), alignment.alphabet
    if count > MOST_ROWS:
        raise AlignDeskError(
            f"A matrix of identities holds up to {MOST_ROWS:,} rows, and there are {count:,}. "
            "Choose some rows, or remove the redundant ones first."
        )
    table = np.where(_is_known(alphabet)[alphabet.table], alphabet.table, np.uint8(GAP_CODE))
    codes = np.ascontiguousarray(table[alignment.matrix])
    lengths = np.array([np.count_nonzero(row != GAP_CODE) for row in codes], np.int64)
    shares, step = np.eye(count), _CELLS_AT_ONCE // max(1, alignment.width) + 1
    similar = similar_codes(alphabet).ravel().astype(np.uint8)

    def compare(row: int) -> list[int]:
        """Fill in the row against those above it, and return those that it does not overlap."""
        matching, aligned = np.zeros((2, row), np.int64)
        for start in range(0, row, step):
            task.check()
            part = slice(start, min(start + step, row))
            _count_identical(codes[row], codes[part], matching[part], aligned[part])
            if options.similarity:
                _count_similar(codes[row], codes[part], similar, matching[part])
        total = {
            "aligned": aligned,
            "columns": lengths[:row] + lengths[row] - aligned,
            "shorter": np.minimum(lengths[:row], lengths[row]),
        }[options.denominator]
        shares[row, :row] = shares[:row, row] = matching / np.maximum(total, 1)
        apart: list[int] = np.flatnonzero(aligned == 0).tolist()
        return apart

    apart = task.map(compare, range(count))
    if pairs := sum(map(len, apart)):
        row = next(row for row, others in enumerate(apart) if others)
        task.warn(
            f"0 % stands for no overlap in {counted(pairs, 'pair')} of rows, such as "
            f"{alignment.names[apart[row][0]]} and {alignment.names[row]}."
        )
    return shares


@cache
def similar_codes(alphabet: Alphabet) -> F64x2:
    """Codes × codes: 1 where two known residues are the same or similar, and otherwise 0."""
    from aligndesk.core.scoring.matrices import similarity

    similar = np.eye(CODES, dtype=bool)
    if alphabet.is_nucleotide:
        bases = [set(each) for each in alphabet.meanings.values()]
        similar[: len(bases), : len(bases)] = [[bool(a & b) for a in bases] for b in bases]
    else:
        similar |= similarity("BLOSUM62", alphabet) > 0
    known = _is_known(alphabet)
    return (similar & known & known[:, None]).astype(np.float64)


def _is_known(alphabet: Alphabet) -> Boolx1:
    """For each code, whether it is a residue other than N or X."""
    known = np.arange(CODES) < len(alphabet.symbols)
    known[alphabet.symbols.index(alphabet.unknown)] = False
    return known


@kernel
def _count_identical(row: U8x1, others: U8x2, identical: I64x1, aligned: I64x1) -> None:
    for index in range(len(others)):
        other, same, both = others[index], 0, 0
        for column in range(len(row)):
            present = (row[column] != GAP_CODE) & (other[column] != GAP_CODE)
            both += present
            same += present & (row[column] == other[column])
        identical[index], aligned[index] = same, both


@kernel
def _count_similar(row: U8x1, others: U8x2, is_similar: U8x1, similar: I64x1) -> None:
    for index in range(len(others)):
        other, alike = others[index], 0
        for column in range(len(row)):
            alike += is_similar[row[column] * CODES + other[column]]
        similar[index] = alike


def identity_to(alignment: Alignment, row: int) -> F64x1:
    """For each row, the share of `row`'s residues that it has in the same column."""
    columns = alignment.columns_of(row)
    model = alignment.matrix[row, columns] | 32  # lower case
    same = [np.count_nonzero(other[columns] | 32 == model) for other in alignment.matrix]
    return np.array(same) / max(1, len(columns))


def redundant_rows(alignment: Alignment, rows: I64x1, identity: float, task: Task) -> I64x1:
    """Those of `rows` that share at least `identity` of their residues with a row that is kept.

    Longer rows are kept first, and of equally long ones the upper.
    """
    codes, lengths = alignment.codes(), alignment.lengths()
    kept = np.empty(len(rows), np.int64)
    count = 0
    for done, row in enumerate(rows[np.argsort(-lengths[rows], kind="stable")]):
        task.report((done / len(rows)) ** 2)
        allowed = int((1 - identity) * lengths[row] + 1e-9)
        if not _has_near_copy(codes[row], codes, kept[:count], allowed):
            kept[count] = row
            count += 1
    return np.setdiff1d(rows, kept[:count])


@kernel
def _has_near_copy(row: U8x1, codes: U8x2, candidates: I64x1, allowed: int) -> bool:
    for candidate in candidates:
        differences = 0
        for start in range(0, len(row), _STRIDE):
            ours, theirs = row[start : start + _STRIDE], codes[candidate, start : start + _STRIDE]
            for column in range(len(ours)):
                differences += (ours[column] != theirs[column]) & (ours[column] != GAP_CODE)
            if differences > allowed:
                break
        if differences <= allowed:
            return True
    return False
