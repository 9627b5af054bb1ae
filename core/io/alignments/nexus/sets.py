"""CHARSET commands, such as `third = 3-.\\3 other`."""

from __future__ import annotations

import re

import numpy as np

from aligndesk.core.io.alignments.charsets import Charset
from aligndesk.core.io.alignments.nexus.syntax import QUOTED, Command, key_of, unquoted
from aligndesk.core.io.source import Source
from aligndesk.core.model.selection import runs_of
from aligndesk.core.runtime.arrays import I64x1

_DEFINITION = re.compile(rf"\s*+\*?\s*+({QUOTED}|[^\s=(]++)([^=]*+)=(.*)", re.DOTALL)
_WORD = rf"{QUOTED}|[^\s\\,-]++"
_RANGE = re.compile(rf"({_WORD})(?:\s*+-\s*+({_WORD}))?(?:\s*+\\\s*+([1-9][0-9]{{0,8}}))?")
_MOST_SETS_PER_COLUMN = 20


class Sets:
    """The character sets of a matrix `width` columns wide. Each may refer to earlier ones."""

    def __init__(self, source: Source, width: int) -> None:
        self._source, self._width = source, width
        self._columns = {".": width - 1}
        self._named = {"all": np.arange(width)}
        self._budget = _MOST_SETS_PER_COLUMN * width + 1_000_000
        self.found: list[Charset] = []

    def label_columns(self, command: Command) -> None:
        """Take note of CHARLABELS or CHARSTATELABELS, as sets may use the labels."""
        words = command.words()
        if "," not in words:
            self._columns |= {key_of(unquoted(word)): n for n, word in enumerate(words)}
            return
        for before, number, label in zip([",", *words], words, words[1:], strict=False):
            if before == "," and re.fullmatch("[0-9]{1,18}", number):
                self._columns[key_of(unquoted(label))] = int(number) - 1

    def define(self, command: Command) -> None:
        definition = _DEFINITION.match(command.text)
        if definition is None:
            raise self._source.expected(command.line, "CHARSET name = columns", command.text)
        name, options, text = unquoted(definition[1]), definition[2], definition[3]
        if "vector" in options.lower():
            parts = [np.flatnonzero([bit == "1" for bit in "".join(text.split())[: self._width]])]
        else:
            parts = [self._range(command.line, *each) for each in _RANGE.findall(text)]
        columns = np.unique(np.concatenate([np.zeros(0, np.int64), *parts]))
        self._named[key_of(name)] = columns
        self.found.append((name, columns))

    def _range(self, line: int, first: str, last: str, step: str) -> I64x1:
        if not last and not first.isdigit() and key_of(unquoted(first)) in self._named:
            columns = self._named[key_of(unquoted(first))]
        else:
            start, end = self._column(line, first), self._column(line, last or first)
            columns = np.arange(start, end + 1, int(step or 1))
        self._budget -= len(columns)
        if self._budget < 0:
            raise self._source.error(line, "the sets list every column too many times")
        return columns

    def _column(self, line: int, word: str) -> int:
        is_number = re.fullmatch("[0-9]{1,18}", word)
        column = int(word) - 1 if is_number else self._columns.get(key_of(unquoted(word)), -1)
        if not 0 <= column < self._width:
            raise self._source.expected(line, f"a column from 1 to {self._width:,}", word)
        return column


def ranges_text(columns: I64x1) -> str:
    """Columns as NEXUS lists them, with lone columns three apart as one range of codon places."""
    runs = runs_of(columns)
    is_lone = runs[:, 1] - runs[:, 0] == 1
    ranges = [(start, stop - 1, "") for start, stop in runs[~is_lone].tolist()]
    lone = runs[is_lone, 0]
    for frame in range(3):
        codons = runs_of(lone[lone % 3 == frame] // 3).tolist()
        ranges += [(3 * start + frame, 3 * stop - 3 + frame, "\\3") for start, stop in codons]
    return " ".join(
        f"{first + 1}-{last + 1}{step}" if last > first else str(first + 1)
        for first, last, step in sorted(ranges)
    )
