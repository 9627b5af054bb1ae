"""Finding motifs, with mismatches and on both strands, regular expressions, and names.

A motif of m letters costs O(m) for each residue at worst. Once few starts are left that could
still match, only those are followed, so a primer costs about as much as its first eight letters.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from aligndesk.core.model.alignment import SYMBOLS, Alignment
from aligndesk.core.model.alphabet import COMPLEMENT, Alphabet
from aligndesk.core.runtime.arrays import I64x1, I64x2, U8x1
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted

if TYPE_CHECKING:
    import regex

MODES = {
    "motif": "Motif or primer",
    "letters": "Exact letters",
    "regex": "Regular expression",
    "name": "Name or description",
}
_PATIENCE = 5.0  # seconds for one row; only an expression that backtracks without end needs more
_DECORATION = re.compile(r"^\s*5['′’]|3['′’]\s*$|[\s.~-]")  # as in 5'-GTG CCA GC-3'
_FEW_STARTS = 8  # follow single starts once fewer than one in so many are left

_Finder = Callable[[U8x1], I64x2]
"""Gives the start, stop and mismatches of each match in some residues."""


@dataclass(frozen=True)
class Query:
    """In the mode `motif`, an ambiguity code matches every residue that it stands for."""

    text: str
    mode: str = "motif"
    both_strands: bool = False
    mismatches: int = 0  # for the modes `motif` and `letters`


class SearchResult(NamedTuple):
    """Arrays with an entry for each match, by row and then by start."""

    stretches: I64x2  # row, start and stop column
    residues: I64x2  # start and stop, on the strand that the row shows
    strands: I64x1  # 1, or −1 for the reverse complement
    mismatches: I64x1
    searched: I64x1  # the rows that were looked at; fewer than asked for if there were too many

    @property
    def unmatched(self) -> I64x1:
        """The searched rows without a match."""
        return np.setdiff1d(self.searched, self.stretches[:, 0])


class MotifHit(NamedTuple):
    """A match as users count: residues from 1 along the sequence as given, `end` included."""

    name: str
    start: int
    end: int
    strand: str  # "+", or "-" for the reverse complement
    mismatches: int


def find(
    alignment: Alignment, query: Query, rows: I64x1, task: Task, most: int | None = None
) -> SearchResult:
    """The matches in these rows, or the first `most` of them.

    Case is ignored, and T and U are the same in a motif. A match runs across gaps and hidden
    columns. A name matches its whole row. A palindrome is listed once.
    """
    if query.mode == "name":
        return _find_names(alignment, query.text, rows)
    finder, alphabet = _finder(query, alignment.alphabet, most), alignment.alphabet
    found, total, searched = [np.empty((0, 7), np.int64)], 0, len(rows)
    for done, row in enumerate(rows.tolist()):
        task.report(done / len(rows))
        residues = alignment.residues(row)
        here = np.insert(finder(residues), 3, 1, axis=1)
        if query.both_strands and alphabet.is_nucleotide:
            here = _with_reverse(here, finder(COMPLEMENT[alphabet][residues[::-1]]), len(residues))
        if len(here):
            columns = alignment.columns_of(row)
            edges = columns[here[:, 0]], columns[here[:, 1] - 1] + 1
            found.append(np.column_stack([np.full(len(here), row), *edges, here]))
            total += len(here)
        if most is not None and total >= most:
            searched = done + 1
            break
    table = np.concatenate(found)[:most]
    return SearchResult(table[:, :3], table[:, 3:5], table[:, 6], table[:, 5], rows[:searched])


def hits_of(alignment: Alignment, found: SearchResult) -> list[MotifHit]:
    table = np.column_stack(
        [found.stretches[:, 0], found.residues, found.strands, found.mismatches]
    )
    return [
        MotifHit(alignment.names[row], start + 1, stop, "+" if strand > 0 else "-", mismatches)
        for row, start, stop, strand, mismatches in table.tolist()
    ]


def matched_text(alignment: Alignment, query: Query, matches: SearchResult, index: int) -> str:
    """A match as read along the motif, in upper case except for its mismatches."""
    row, start, stop = matches.stretches[index].tolist()
    if query.mode == "name":
        return alignment.descriptions[int(row)]
    letters: U8x1 = alignment.matrix[row, start:stop]
    if matches.strands[index] < 0:
        letters = COMPLEMENT[alignment.alphabet][letters[::-1]]
    text = bytes(letters).decode().replace("-", "").upper()
    if query.mode == "regex":
        return text
    pairs = zip(text, _accepted(query, alignment.alphabet), strict=False)
    return "".join(letter if letter in accepted else letter.lower() for letter, accepted in pairs)


def _find_names(alignment: Alignment, text: str, rows: I64x1) -> SearchResult:
    labels = (f"{alignment.names[row]} {alignment.descriptions[row]}" for row in rows.tolist())
    found = rows[np.array([text.casefold() in label.casefold() for label in labels], bool)]
    zeros = np.zeros(len(found), np.int64)
    lengths = np.array([len(alignment.residues(row)) for row in found.tolist()], np.int64)
    stretches = np.column_stack([found, zeros, zeros + alignment.width])
    return SearchResult(stretches, np.column_stack([zeros, lengths]), zeros + 1, zeros, rows)


def _with_reverse(forward: I64x2, reverse: I64x2, length: int) -> I64x2:
    """Add the matches in the reverse complement. Of two in the same place, the better stays."""
    if not len(reverse):
        return forward
    turned = np.column_stack(
        [length - reverse[:, 1::-1], reverse[:, 2], -np.ones_like(reverse[:, 2])]
    )
    both = np.concatenate([forward, turned])
    both = both[np.lexsort((both[:, 2], both[:, 1], both[:, 0]))]
    distinct: I64x2 = both[np.diff(both[:, :2], axis=0, prepend=-1).any(axis=1)]
    return distinct


def _finder(query: Query, alphabet: Alphabet, most: int | None) -> _Finder:
    if query.mode == "regex":
        import regex

        try:
            return partial(_find_expression, regex.compile(query.text, regex.IGNORECASE), most)
        except regex.error as error:
            raise AlignDeskError(f"That is not a regular expression: {error}.") from None
    accepted = _accepted(query, alphabet)
    if not accepted:
        raise AlignDeskError("The motif has no letters.")
    if not 0 <= query.mismatches < len(accepted):
        raise AlignDeskError(
            f"A motif of {counted(len(accepted), 'letter')} can have from 0 to "
            f"{len(accepted) - 1:,} mismatches, not {query.mismatches:,}."
        )
    tables = {letters: _mismatch_table(letters) for letters in set(accepted)}
    return partial(_find_motif, [tables[letters] for letters in accepted], query.mismatches)


def _find_motif(tables: list[bytes], allowed: int, residues: U8x1) -> I64x2:
    """`tables[i][letter]` is 1 if the letter is a mismatch at position i of the motif."""
    count, text = len(residues) - len(tables) + 1, residues.tobytes()
    if count <= 0:
        return np.empty((0, 3), np.int64)
    mismatches: NDArray[Any] = np.zeros(count, np.min_scalar_type(len(tables)))
    done = 0
    while done < len(tables):
        mismatches += np.frombuffer(text.translate(tables[done]), np.uint8, count, done)
        done += 1
        if done > allowed and np.count_nonzero(mismatches <= allowed) * _FEW_STARTS < count:
            break
    starts = np.flatnonzero(mismatches <= allowed)
    left = mismatches[starts]
    for offset in range(done, len(tables)):
        if not len(starts):
            break
        left += np.frombuffer(
            residues[starts + offset].tobytes().translate(tables[offset]), np.uint8
        )
        starts, left = starts[left <= allowed], left[left <= allowed]
    return np.column_stack([starts, starts + len(tables), left])


def _find_expression(pattern: regex.Pattern[str], most: int | None, residues: U8x1) -> I64x2:
    matches = pattern.finditer(residues.tobytes().decode(), concurrent=True, timeout=_PATIENCE)
    try:
        spans = [(*each.span(), 0) for each in itertools.islice(matches, most) if each.group()]
    except TimeoutError:
        raise AlignDeskError("That expression takes too long to match; simplify it.") from None
    return np.array(spans, np.int64).reshape(-1, 3)


def _accepted(query: Query, alphabet: Alphabet) -> list[str]:
    """For each position of the motif, the upper-case letters that match there."""
    motif = _DECORATION.sub("", query.text).upper()
    is_coded = query.mode == "motif"
    known = alphabet.symbols + "TUI" if is_coded and alphabet.is_nucleotide else SYMBOLS
    if odd := motif.lstrip(known):
        advice = " To use a pattern, search for a regular expression." * (odd[0] in "[({^$+|\\")
        raise AlignDeskError(
            f"The motif has {odd[0]!r}, which is no {alphabet.title} letter.{advice}"
        )
    return [_matched_by(letter, alphabet, is_coded) for letter in motif]


def _matched_by(letter: str, alphabet: Alphabet, is_coded: bool) -> str:
    if not alphabet.is_nucleotide:
        if letter == "X" and is_coded:
            return alphabet.symbols
        return letter + alphabet.meanings[letter] if letter in "BZJ" and is_coded else letter
    letter, meanings = letter.replace("U", "T"), Alphabet.DNA.meanings
    if is_coded:
        bases = set(meanings[letter.replace("I", "N")])  # a primer's inosine pairs with any base
        letter = "".join(symbol for symbol, its in meanings.items() if set(its) <= bases)
    return letter.replace("T", "TU")


def _mismatch_table(accepted: Iterable[str]) -> bytes:
    table = bytearray(b"\1" * 256)
    for letter in accepted:
        table[ord(letter)] = table[ord(letter.lower())] = 0
    return bytes(table)
