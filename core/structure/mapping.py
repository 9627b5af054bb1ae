"""Structures as attachments of rows: which row a chain belongs to, and residue by residue.

A chain is matched to a row by a local alignment that counts identities (Gotoh 1982). Row residues
may be skipped for free where the chain has a break, so unobserved loops fall where they belong.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.model.metadata import Attachment
from aligndesk.core.runtime.arrays import Boolx1, I32x1, I64x1, U8x1
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted, listed
from aligndesk.core.structure.chain import Chain, joined

UNOBSERVED = -1

_LEAST_IDENTITY = 0.85  # allows for mutants and strains
_LEAST_COVERAGE = 0.5  # of the shorter of the row and the chain
_SHORTEST_PIECE = 6  # identical residues; fewer could match by chance
_CANDIDATES = 12  # rows that are aligned with a chain: those that share most words with it
_MATCH, _MISMATCH, _GAP_OPEN, _GAP_EXTEND = 20, -20, 60, 1
_UNKNOWN = ord("X")


@dataclass(frozen=True, eq=False)
class Structure(Attachment):
    """A row's chain. Residue `k` of the row is residue `residues[k]` of it, or `UNOBSERVED`."""

    chain: Chain
    residues: I32x1

    def carried(self, origins: I64x1) -> Structure:
        return replace(self, residues=np.append(self.residues, np.int32(UNOBSERVED))[origins])

    def describe(self, residue: int) -> str:
        if residue >= len(self.residues) or self.residues[residue] == UNOBSERVED:
            return "not in the structure"
        return f"structure: {self.chain.label(int(self.residues[residue]))}"


class PlacedChain(NamedTuple):
    """A chain in an alignment. `residues` has its residue in each column, or `UNOBSERVED`."""

    row: int
    chain: Chain
    residues: I32x1

    def columns(self) -> I64x1:
        """The column of each of the chain's residues, or -1 where the row lacks it."""
        columns, filled = np.full(len(self.chain), -1), np.flatnonzero(self.residues >= 0)
        columns[self.residues[filled]] = filled
        return columns


def structures_of(alignment: Alignment) -> dict[int, Structure]:
    """The structure of each row that has one, in the order of the rows.

    One that does not fit its row, as from a project that was edited by hand, is passed over.
    """
    by_id = {each.row_id: each for each in alignment.attachments if isinstance(each, Structure)}
    ids = enumerate(alignment.row_ids) if by_id else ()
    return {
        row: by_id[row_id]
        for row, row_id in ids
        if row_id in by_id and len(by_id[row_id].residues) == len(alignment.residues(row))
    }


def placed_chains(alignment: Alignment) -> list[PlacedChain]:
    return [place(alignment, row, each) for row, each in structures_of(alignment).items()]


def place(alignment: Alignment, row: int, structure: Structure) -> PlacedChain:
    residues = np.full(alignment.width, UNOBSERVED, np.int32)
    residues[alignment.columns_of(row)] = structure.residues
    return PlacedChain(row, structure.chain, residues)


def as_rows(chains: Sequence[Chain]) -> Alignment:
    """Unaligned rows of the chains' observed residues, each with its structure."""
    alignment = Alignment.from_sequences(
        [chain.sequence for chain in chains],
        [chain.name for chain in chains],
        alphabet=Alphabet.PROTEIN,
    )
    alignment.attachments = tuple(
        Structure(row_id, chain, np.arange(len(chain), dtype=np.int32))
        for row_id, chain in zip(alignment.row_ids, chains, strict=True)
    )
    return alignment


class ChainMatch(NamedTuple):
    """How well a chain fits a row."""

    row: int
    chain: Chain
    residues: I32x1  # as in `Structure`
    identical: int
    aligned: int

    @property
    def is_close(self) -> bool:
        """Whether the two are the same protein."""
        shorter = min(len(self.residues), len(self.chain))
        return self.identical >= max(_LEAST_IDENTITY * self.aligned, _LEAST_COVERAGE * shorter, 1)

    @property
    def extent(self) -> tuple[int, int]:
        """The first and the last of the row's residues that are matched."""
        mapped = np.flatnonzero(self.residues >= 0)
        return int(mapped[0]), int(mapped[-1])

    @property
    def score(self) -> int:
        return 2 * self.identical - self.aligned


class Attached(NamedTuple):
    """The outcome of `attach`."""

    attachments: tuple[Attachment, ...]  # all that the alignment should now have
    matches: list[ChainMatch]
    strangers: list[ChainMatch]  # the chains that match no row, each with the nearest

    def summary(self, alignment: Alignment) -> str:
        """A sentence on the chains that were attached."""
        if len(self.matches) != 1:
            rows = listed([alignment.names[each.row] for each in self.matches])
            return f"Attached {len(self.matches):,} structures, to {rows}."
        row, chain, residues, _, aligned = self.matches[0]
        covered = f"{aligned:,} of {len(residues):,} residues"
        return f"Attached {chain.name} to {alignment.names[row]}. It covers {covered}."

    def differences(self, alignment: Alignment) -> str:
        """A sentence on the chains whose sequence is not quite that of their row, if any."""
        unlike = [
            f"{each.chain.name} from {alignment.names[each.row]} at {counted(count, 'residue')}"
            for each in self.matches
            if (count := each.aligned - each.identical)
        ]
        return f"Some sequences differ: {listed(unlike)}." if unlike else ""

    def complaint(self, alignment: Alignment) -> str:
        """A sentence or two on the chains that match no row."""
        names = [each.chain.name for each in self.strangers]
        text = f"{listed(names)} {'matches' if len(names) == 1 else 'match'} no row."
        nearest = max(self.strangers, key=lambda each: each.score)
        if nearest.identical >= 20:
            text += (
                f" The nearest to {nearest.chain.name} is {alignment.names[nearest.row]}, with "
                f"{nearest.identical:,} of its {len(nearest.chain):,} residues identical."
            )
        return text


def attach(alignment: Alignment, chains: Sequence[Chain], task: Task) -> Attached:
    """Give each chain to the row that it matches best, in place of any that the row had.

    A row takes one chain. Further copies of it, as in a homodimer, go to rows that match them
    equally well, and are otherwise left out. Chains of one file that match different parts of a
    row, as those of insulin do, are joined.
    """
    if alignment.alphabet.is_nucleotide:
        raise AlignDeskError(
            f"Structures belong to protein sequences, and these are {alignment.alphabet.title}."
        )
    letters = [_letters(alignment.text(row).replace("-", "")) for row in range(len(alignment))]
    words = [_words(each) for each in letters]

    def is_namesake(row: int, chain: Chain) -> bool:
        known_as = (chain.name, chain.file_name, chain.file_name.removesuffix(".gz"), _stem(chain))
        return alignment.names[row].casefold() in map(str.casefold, known_as)

    def best_rows(chain: Chain) -> list[ChainMatch]:
        present = np.zeros(1 << 15, bool)
        present[_words(_letters(chain.sequence))] = True
        shared = np.array([np.count_nonzero(present[each]) for each in words])
        rows = set(np.argsort(-shared, kind="stable")[:_CANDIDATES].tolist())
        rows |= {row for row in range(len(alignment)) if is_namesake(row, chain)}
        found = [match_chain(row, letters[row], chain) for row in sorted(rows)]
        if namesakes := [each for each in found if each.is_close and is_namesake(each.row, chain)]:
            return namesakes
        best = max((each.is_close, each.score) for each in found)
        return [each for each in found if (each.is_close, each.score) == best]

    candidates = task.map(best_rows, chains)
    close = [each for found in candidates for each in found if each.is_close]
    taken: dict[int, ChainMatch] = {}
    free = dict.fromkeys(chains)
    for each in sorted(close, key=lambda m: (not is_namesake(m.row, m.chain), -m.score)):
        if each.row not in taken and each.chain in free:
            task.check()
            siblings = [other for other in free if other.file_name == each.chain.file_name]
            pieces = _pieces(each, letters[each.row], siblings)
            taken[each.row] = _joined_match(pieces)
            for piece in pieces:
                del free[piece.chain]
    new = [Structure(alignment.row_ids[m.row], m.chain, m.residues) for m in taken.values()]
    return Attached(
        (*without_structures(alignment, list(taken)), *new),
        [taken[row] for row in sorted(taken)],
        [found[0] for found in candidates if not found[0].is_close and found[0].chain in free],
    )


def _stem(chain: Chain) -> str:
    return chain.file_name.partition(".")[0]


def _pieces(main: ChainMatch, letters: U8x1, siblings: list[Chain]) -> list[ChainMatch]:
    """`main` and the siblings that match other stretches of its row, in the row's order."""
    pieces = [main]
    for chain in {each.sequence: each for each in reversed(siblings)}.values():
        found = match_chain(main.row, letters, chain)
        if found.is_close and found.identical >= _SHORTEST_PIECE:
            first, last = found.extent
            if all(last < each.extent[0] or each.extent[1] < first for each in pieces):
                pieces.append(found)
    return sorted(pieces, key=lambda each: each.extent)


def _joined_match(pieces: list[ChainMatch]) -> ChainMatch:
    if len(pieces) == 1:
        return pieces[0]
    residues, offset = np.full_like(pieces[0].residues, UNOBSERVED), 0
    for each in pieces:
        np.copyto(residues, each.residues + offset, where=each.residues >= 0)
        offset += len(each.chain)
    chain = joined([each.chain for each in pieces], _stem(pieces[0].chain))
    counts = sum(each.identical for each in pieces), sum(each.aligned for each in pieces)
    return ChainMatch(pieces[0].row, chain, residues, *counts)


def without_structures(alignment: Alignment, rows: Sequence[int]) -> tuple[Attachment, ...]:
    """The alignment's attachments, less the structures of these rows."""
    ids = {alignment.row_ids[row] for row in rows}
    return tuple(
        each
        for each in alignment.attachments
        if not (isinstance(each, Structure) and each.row_id in ids)
    )


def match_chain(row: int, letters: U8x1, chain: Chain) -> ChainMatch:
    """Map the upper-case `letters` of a row to a chain."""
    own = _letters(chain.sequence)
    residues = _local_alignment(letters, own, np.append(~chain.bonded, True))
    if len(
        mapped := np.flatnonzero(residues >= 0)
    ):  # a local alignment would leave out a mutation at either end
        for end, step in ((mapped[0], -1), (mapped[-1], 1)):
            k, beyond = end + step, residues[end] + step
            if k in (0, len(letters) - 1) and beyond in (0, len(own) - 1):
                residues[k] = beyond
    mapped = np.flatnonzero(residues >= 0)
    identical = int(np.count_nonzero(letters[mapped] == own[residues[mapped]]))
    return ChainMatch(row, chain, residues, identical, len(mapped))


def _letters(sequence: str) -> U8x1:
    return np.frombuffer(bytearray(sequence.upper().encode()), np.uint8)


def _words(letters: U8x1) -> I64x1:
    codes = letters.astype(np.int64) & 31
    return codes[:-2] << 10 | codes[1:-1] << 5 | codes[2:]


@kernel
def _local_alignment(row: U8x1, chain: U8x1, break_after: Boolx1) -> I32x1:
    """The chain's residue for each of the row's, or `UNOBSERVED`."""
    start, paired, row_only, chain_only, row_gap_goes_on, chain_gap_goes_on = 0, 1, 2, 3, 4, 8
    moves = np.zeros((len(row) + 1, len(chain) + 1), np.uint8)
    best, skipping_row = np.zeros(len(chain) + 1, np.int64), np.zeros(len(chain) + 1, np.int64)
    top, end_i, end_j = 0, 0, 0
    for i in range(1, len(row) + 1):
        diagonal = skipping_chain = 0
        for j in range(1, len(chain) + 1):
            opened = best[j] - (0 if break_after[j - 1] else _GAP_OPEN)
            flags = row_gap_goes_on if skipping_row[j] > opened else 0
            skipping_row[j] = max(skipping_row[j], opened) - _GAP_EXTEND
            flags |= chain_gap_goes_on if skipping_chain > best[j - 1] - _GAP_OPEN else 0
            skipping_chain = max(skipping_chain, best[j - 1] - _GAP_OPEN) - _GAP_EXTEND
            score, move = diagonal, paired
            if row[i - 1] == chain[j - 1]:
                score += _MATCH
            elif row[i - 1] != _UNKNOWN and chain[j - 1] != _UNKNOWN:
                score += _MISMATCH
            if skipping_row[j] > score:
                score, move = skipping_row[j], row_only
            if skipping_chain > score:
                score, move = skipping_chain, chain_only
            if score < 0:
                score, move = 0, start
            diagonal, best[j], moves[i, j] = best[j], score, move | flags
            if score > top:
                top, end_i, end_j = score, i, j
    residues = np.full(len(row), UNOBSERVED, np.int32)
    i, j, state = end_i, end_j, moves[end_i, end_j] & 3
    while state != start and i > 0 and j > 0:
        goes_on = False
        if state == paired:
            residues[i - 1], i, j = j - 1, i - 1, j - 1
        elif state == row_only:
            goes_on, i = moves[i, j] & row_gap_goes_on != 0, i - 1
        else:
            goes_on, j = moves[i, j] & chain_gap_goes_on != 0, j - 1
        if not goes_on:
            state = moves[i, j] & 3
    return residues
