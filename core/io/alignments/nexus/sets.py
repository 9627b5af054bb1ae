"""CHARSET commands, such as `third = 3-.\\3 other`."""

from __future__ import annotations

import re

import numpy as np

from aligndesk.core.io.alignments.charsets import Charset
from aligndesk.core.io.alignments.nexus.syntax import QUOTED, Command, key_of, pieces_of, unquoted
from aligndesk.core.io.source import Source
from aligndesk.core.runtime.arrays import I64x1

_DEFINITION = re.compile(
    rf"\s*+\*?\s*+({QUOTED}|[^\s=(]++)\s*+(\((?:{QUOTED}|[^)])*+\)|[^=]*+)\s*+=(.*)", re.DOTALL
)
_MATRIX_TITLE = re.compile(rf"characters\s*=\s*({QUOTED}|[^\s)]+)", re.IGNORECASE)
# IQ-TREE may name a file and a type of data before the columns, as in `aln.phy: DNA, 1-6`.
_IQTREE_PREFIX = re.compile(
    r"\s*(?:([^=,]+?)\s*:)?\s*(?:(?:DNA|AA|BIN|MORPH|NT2AA\d*|CODON\d*)?\s*,)?", re.IGNORECASE
)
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
        self._file: str | None = None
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
            columns = np.flatnonzero([bit == "1" for bit in "".join(text.split())[: self._width]])
        else:
            prefix = _IQTREE_PREFIX.match(text)
            assert prefix
            self._file = self._file or prefix[1]
            if prefix[1] and prefix[1] != self._file:
                problem = f"the set {name[:40]} is of another file, {prefix[1][:40]}"
                raise self._source.error(command.line, problem)
            ranges = text[prefix.end() :].strip()
            columns = self.columns_in("all" if ranges == "*" else ranges, command.line)
        earlier = self._named.get(key_of(name))
        self._named[key_of(name)] = columns
        if earlier is None or key_of(name) == "all" or not np.array_equal(earlier, columns):
            self.found.append((name, columns))

    def columns_in(self, text: str, line: int) -> I64x1:
        """The columns in a list of ranges and sets."""
        parts = [self._range(line, *each) for each in _RANGE.findall(text)]
        return np.unique(np.concatenate([np.zeros(0, np.int64), *parts]))

    def _range(self, line: int, first: str, last: str, step: str) -> I64x1:
        name = key_of(f"{first}-{last}" if last else unquoted(first))
        if not first.isdigit() and name in self._named:
            columns = self._named[name]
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


def name_of_set(raw: str) -> str:
    """The name that the whole text of a CHARSET command defines."""
    words = [piece for piece in pieces_of(raw) if not piece.isspace() and piece[0] != "["]
    return next((unquoted(word.lstrip("*")) for word in words[1:] if word != "*"), "")


def matrix_named_in(command: Command) -> str:
    """The title in `CHARSET x (CHARACTERS = title) = 1-6`, as TreeBASE and Mesquite write it."""
    definition = _DEFINITION.match(command.text)
    title = definition and _MATRIX_TITLE.search(definition[2] or "")
    return unquoted(title[1]) if title else ""
