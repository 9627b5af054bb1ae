"""Substitution matrices in NCBI's text format.

Biopython reads the format too, but reports a bad file without naming the line or the entry.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from aligndesk.core.runtime.arrays import F64x2
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.wording import counted, listed

_LARGEST_SCORE = 1e6


class Table(NamedTuple):
    """Symmetric scores, with the upper-case symbol of each row."""

    symbols: str
    scores: F64x2


def parse_matrix(text: str, origin: str) -> Table:
    """Read a line of symbols and then a row of scores for each; `#` starts a comment."""
    lines = [
        (f"Line {number} of {origin}", words)
        for number, line in enumerate(text.splitlines(), 1)
        if (words := line.partition("#")[0].split())
    ]
    if not lines:
        raise AlignDeskError(f"{origin} holds no matrix.")
    symbols = _heading(*lines[0])
    rows: dict[str, list[float]] = {}
    for place, (label, *entries) in lines[1:]:
        symbol = label.upper()
        if len(symbol) != 1 or symbol not in symbols:
            raise AlignDeskError(f"{place} starts with {label!r}, which heads no column.")
        if symbol in rows:
            raise AlignDeskError(f"{place} is a second row for {symbol}.")
        if len(entries) != len(symbols):
            raise AlignDeskError(
                f"{place} has {counted(len(entries), 'score')} for {symbol}, "
                f"but the matrix has {counted(len(symbols), 'column')}."
            )
        rows[symbol] = [
            _score(entry, f"{symbol}/{other}", place)
            for entry, other in zip(entries, symbols, strict=True)
        ]
    if missing := [symbol for symbol in symbols if symbol not in rows]:
        raise AlignDeskError(f"The matrix {origin} has no row for {listed(missing)}.")
    table = Table(symbols, np.array([rows[symbol] for symbol in symbols]))
    _check_symmetry(table, origin)
    return table


def _heading(place: str, words: list[str]) -> str:
    symbols = ""
    for word in words:
        if len(word.upper()) != 1 or word.isdigit():
            raise AlignDeskError(
                f"{place} should list the residues, one letter each, but has {word[:20]!r}."
            )
        if word.upper() in symbols:
            raise AlignDeskError(f"{place} lists {word.upper()} twice.")
        symbols += word.upper()
    return symbols


def _score(word: str, entry: str, place: str) -> float:
    try:
        score = float(word.replace("−", "-"))
    except ValueError:
        score = math.nan
    if not abs(score) <= _LARGEST_SCORE:
        raise AlignDeskError(
            f"{place} has {word[:20]!r} for {entry}, which is not a number within ±1,000,000."
        )
    return score


def _check_symmetry(table: Table, origin: str) -> None:
    for row, column in np.argwhere(table.scores != table.scores.T):
        a, b = table.symbols[row], table.symbols[column]
        raise AlignDeskError(
            f"The matrix {origin} is not symmetric: {a}/{b} is {table.scores[row, column]:g}, "
            f"but {b}/{a} is {table.scores[column, row]:g}."
        )
