"""Finding motifs and names."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import COMPLEMENT, Alphabet
from aligndesk.core.model.edits.rows import shown_rows
from aligndesk.core.runtime.arrays import I64x2, U8x1
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task

if TYPE_CHECKING:
    import regex

MODES = {
    "plain": "Motif",
    "iupac": "Motif with ambiguity codes",
    "regex": "Regular expression",
    "name": "Name or description",
}
MOST_MATCHES = 100_000
_PATIENCE = 5.0  # seconds for one row; only an expression that backtracks without end needs more


@dataclass(frozen=True)
class Query:
    text: str
    mode: str = "plain"
    both_strands: bool = False


def find(alignment: Alignment, query: Query, task: Task) -> I64x2:
    """The row, start and stop column of the first `MOST_MATCHES` matches in the rows in view.

    Case is ignored, motifs match across gaps, and in a motif T and U are the same. A name
    matches its whole row.
    """
    rows = shown_rows(alignment).tolist()
    if query.mode == "name":
        wanted = query.text.casefold()
        labels = (f"{alignment.names[row]} {alignment.descriptions[row]}" for row in rows)
        hits = [row for row, label in zip(rows, labels, strict=True) if wanted in label.casefold()]
        return np.array([(row, 0, alignment.width) for row in hits], np.int64).reshape(-1, 3)

    pattern = _compiled(query, alignment.alphabet)
    found: list[tuple[int, int, int]] = []
    for done, row in enumerate(rows):
        task.report(done / len(rows))
        residues = alignment.residues(row)
        spans = _spans(pattern, residues, query)
        if query.both_strands and alignment.alphabet.is_nucleotide:
            other = _spans(pattern, COMPLEMENT[alignment.alphabet][residues[::-1]], query)
            spans |= {(len(residues) - stop, len(residues) - start) for start, stop in other}
        columns = alignment.columns_of(row) if spans else residues
        found += [(row, columns[start], columns[stop - 1] + 1) for start, stop in sorted(spans)]
        if len(found) >= MOST_MATCHES:
            break
    return np.array(found[:MOST_MATCHES], np.int64).reshape(-1, 3)


def _spans(pattern: regex.Pattern[str], residues: U8x1, query: Query) -> set[tuple[int, int]]:
    text = residues.tobytes().decode()
    matches = pattern.finditer(
        text, overlapped=query.mode != "regex", concurrent=True, timeout=_PATIENCE
    )
    try:
        return {match.span() for match in itertools.islice(matches, MOST_MATCHES) if match.group()}
    except TimeoutError:
        raise AlignDeskError("That expression takes too long to match; simplify it.") from None


def _compiled(query: Query, alphabet: Alphabet) -> regex.Pattern[str]:
    import regex

    expression = query.text
    if query.mode != "regex":
        letters = [each for each in query.text.upper() if not each.isspace() and each not in "-.~"]
        choices = (_matched_by(letter, alphabet, query.mode == "iupac") for letter in letters)
        expression = "".join(f"[{regex.escape(each)}]" for each in choices)
    try:
        return regex.compile(expression, regex.IGNORECASE)
    except regex.error as error:
        raise AlignDeskError(f"That is not a regular expression: {error}.") from None


def _matched_by(letter: str, alphabet: Alphabet, ambiguous: bool) -> str:
    if not alphabet.is_nucleotide:
        if letter == "X" and ambiguous:
            return alphabet.symbols
        return letter + alphabet.meanings[letter] if letter in "BZJ" and ambiguous else letter
    letter, meanings = letter.replace("U", "T"), Alphabet.DNA.meanings
    if ambiguous and letter in meanings:
        letter = "".join(s for s, bases in meanings.items() if set(bases) <= set(meanings[letter]))
    return letter.replace("T", "TU")
