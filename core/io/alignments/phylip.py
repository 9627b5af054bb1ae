"""PHYLIP, and PAML's extension of it. Nothing in a file says which dialect it is in.

Biopython's readers have to be told the dialect, or refuse dots. Here every dialect is tried, and
the dimensions in the first line decide.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import accumulate, pairwise, takewhile
from typing import NamedTuple

import numpy as np

from aligndesk.core.io.alignments.cells import cells_of, is_prose, is_residues, split_name
from aligndesk.core.io.alignments.charsets import Charset
from aligndesk.core.io.alignments.dots import settle_dots
from aligndesk.core.io.alignments.rows import Rows
from aligndesk.core.io.alignments.writing import fitted_names, one_word, padded, write_labelled
from aligndesk.core.io.formats import OutputFile
from aligndesk.core.io.source import Source, excerpt, plain
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.limits import check_shape

_SPACE = rb"(?:[ \t]|\xc2\xa0)"
_DIMENSIONS = rb"%b*+(\d{1,18})%b++(\d{1,18})((?:%b++[A-Za-z]{1,2}\b)*+)" % ((_SPACE,) * 3)
_DIMENSIONS += rb"%b*+(?:[\[*/].*)?$" % _SPACE
SIGNATURE = re.compile(rb"\A(?:\s*+.++\n){0,5}?\s*+" + _DIMENSIONS, re.MULTILINE)
FIRST_LINE = re.compile(rb"\A\s*+" + _DIMENSIONS + rb"(?!\s*+>)", re.MULTILINE)
"""Dimensions with no title above them, which outweigh whatever the notes below may look like."""

_NEXT_DATA_SET = re.compile(rb"\n" + _DIMENSIONS + rb"(?=[\s\d]*+[^\s\d(])", re.MULTILINE)
_STRICT = 10
_QUOTED = re.compile(r"""\s*(['"])(.+?)\1\s(.*)""")
_COMMENT = re.compile(r"\[[^\]]*\]")
_Lines = list[tuple[int, str]]
_Split = Callable[[str], tuple[str, str]]


def _first_word(line: str) -> tuple[str, str]:
    if quoted := _QUOTED.match(line):
        return quoted[2].strip(), quoted[3]
    name, *rest = line.split(None, 1)
    return name, "".join(rest)


def _ten_characters(line: str) -> tuple[str, str]:
    return line[:_STRICT].strip(), line[_STRICT:]


def _up_to_two_spaces(line: str) -> tuple[str, str]:
    name, *rest = re.split(r"  |\t", line.strip(), maxsplit=1)
    return name, "".join(rest)


def _up_to_the_residues(line: str) -> tuple[str, str]:
    name, text = split_name(line)
    number = re.match(r"\s+[0-9]+(?=\s)", text)
    return (name + number[0], text[number.end() :]) if number else (name, text)


class _Misfit(Exception):
    """A dialect does not fit. The one that got through most lines has the most useful complaint."""

    def __init__(self, lines_read: int, error: AlignDeskError) -> None:
        self.lines_read, self.error = lines_read, error


class _Reading(NamedTuple):
    """The rows in one dialect, and the lines below them. `flaws` is all false for a perfect fit."""

    rows: Rows
    rest: _Lines
    source: Source
    flaws: tuple[bool, bool, bool]


class _TrialReading:
    """Reads the lines below the first with one idea of where a name ends."""

    def __init__(
        self, source: Source, lines: _Lines, count: int, width: int, split: _Split
    ) -> None:
        self._source = replace(source, doubts={})
        self._lines, self._count, self._width, self._split = lines, count, width, split
        self._had_numbers = False

    def interleaved(self) -> _Reading:
        """PAML puts the names alone in the first block, and a position above each further one."""
        lines, count = self._lines, self._count
        names = [self._split(line)[0] for _, line in lines[:count]]
        sequences = [bytearray() for _ in names]
        names_repeat = [self._split(line)[0] for _, line in lines[count : 2 * count]] == names
        index = 0
        while not index or (index < len(lines) and len(sequences[0]) < self._width):
            done = len(sequences[0])
            if index and lines[index][1].strip() in (str(done + 1), str(done // 3 + 1)):
                index += 1
            is_named = not index or names_repeat
            for row, (_, line) in enumerate(lines[index : index + count]):
                text = self._split(line)[1] if is_named else line
                self._extend(sequences[row], names[row], index + row, text)
            index += count
        for row, (name, cells) in enumerate(zip(names, sequences, strict=True)):
            if len(cells) < self._width:
                last = index - count + row
                raise self._wrong_length(last if last < len(lines) else last - count, name, cells)
        return self._reading(Rows.of(names, sequences), index)

    def sequential(self) -> _Reading:
        rows, lines, index = Rows(), self._lines, 0
        while len(rows.names) < self._count and index < len(lines):
            cells = bytearray()
            name, text = self._split(lines[index][1])
            self._extend(cells, name, index, text)
            while len(cells) < self._width:
                if index + 1 == len(lines):
                    raise self._wrong_length(index, name, cells)
                index += 1
                self._extend(cells, name, index, lines[index][1])
            rows.add(name, cells)
            index += 1
        if len(rows.names) < self._count:
            raise _Misfit(index, self._source.ended(f"{self._count:,} sequences"))
        return self._reading(rows, index)

    def _extend(self, cells: bytearray, name: str, index: int, text: str) -> None:
        self._source.task.check()
        text = _COMMENT.sub(" ", text) if "[" in text else text
        try:
            piece = cells_of(self._source, self._lines[index][0], name, text, len(cells))
        except AlignDeskError as error:
            raise _Misfit(index, error) from None
        self._had_numbers |= len(piece) + text.count(" ") + text.count("\t") < len(text)
        cells += piece
        if len(cells) > self._width:
            raise self._wrong_length(index, name, cells)

    def _wrong_length(self, index: int, name: str, cells: bytearray) -> _Misfit:
        problem = f"expected {self._width:,} columns in {excerpt(name)}, but found {len(cells):,}"
        return _Misfit(index, self._source.error(self._lines[index][0], problem))

    def _reading(self, rows: Rows, index: int) -> _Reading:
        """Notes and trees may follow the rows, but more residues mean that the header is wrong."""
        rest = self._lines[index:]
        for number, line in rest[:2]:
            last = line.split()[-1]
            if is_residues(last) and len(last) >= min(self._width, 10) and not is_prose(line):
                what = f"the end of the data after {self._count:,} rows of {self._width:,} columns"
                if last.strip("*-.!"):
                    raise _Misfit(index, self._source.expected(number, what, line))
        rows.format = "phylip-strict" if self._split is _ten_characters else ""
        flaws = bool(rest), bool(self._source.doubts), self._had_numbers
        return _Reading(rows, rest, self._source, flaws)


def read(source: Source) -> Rows:
    first = SIGNATURE.match(source.data)
    if first is None:
        raise source.expected(1, "the numbers of sequences and of columns")
    headers = [first, *_later_headers(source.data, first)]
    chosen = source.chosen(len(headers))
    header, stop = headers[chosen], next((h.start() for h in headers[chosen + 1 :]), None)
    count, width, options = int(header[1]), int(header[2]), header[3].upper().decode()
    first_line = source.line_at(header.start(1))
    check_shape(count, width, f"{source.origin}, line {first_line}")
    numbered = ((number, plain(line).rstrip()) for number, line in source.lines(header.end(), stop))
    lines = [(number, line) for number, line in numbered if line]
    genes = _take_genes(source, lines, width, options) if "G" in options else []
    if not 0 < count <= len(lines):
        raise source.error(
            first_line, f"expected {count:,} sequences, but {len(lines):,} lines follow"
        )
    rows, rest, tried, _ = _only_reading(source, lines, count, width, options)
    source.doubts.update(tried.doubts)
    settle_dots(rows)
    rows.titles, rows.charsets = [""] * len(headers), genes
    rows.note_title(source.data[: first.start(1)])
    if "P" in options:
        rest = _repeat_patterns(source, rows, rest)
    if rest:
        rows.note_rest(rest[0][0])
    return rows


def write(alignment: Alignment, out: OutputFile) -> None:
    """One line a row, which is both interleaved and sequential; short names are strict too."""
    names = fitted_names(alignment.names, out, lambda name: _unquoted(one_word(name)))
    out.line(f" {len(alignment)} {alignment.width}")
    write_labelled(out, padded(names, _STRICT), alignment.matrix)


def write_strict(alignment: Alignment, out: OutputFile) -> None:
    def fit(name: str) -> str:
        return _unquoted(re.sub(r"[^ -~]|[][(),:;]", "_", name).strip())[:_STRICT].strip()

    names = fitted_names(alignment.names, out, fit, longest=_STRICT)
    out.line(f" {len(alignment)} {alignment.width}")
    write_labelled(out, [name.ljust(_STRICT) for name in names], alignment.matrix)


def _unquoted(name: str) -> str:
    return re.sub(r"""^['">(\[]""", "_", name)


def _later_headers(data: bytes, first: re.Match[bytes]) -> Iterator[re.Match[bytes]]:
    """Those of further data sets. Two numbers among notes are not followed by enough text."""
    found = list(_NEXT_DATA_SET.finditer(data, first.end()))
    for header, end in zip(found, [*(each.start() for each in found[1:]), len(data)], strict=False):
        count, width = int(header[1]), int(header[2])
        if (count > 1 or header[1] == first[1]) and end - header.end() > count * width:
            yield header


def _only_reading(source: Source, lines: _Lines, count: int, width: int, options: str) -> _Reading:
    """The dialect that fits best. If both layouts fit as well, the file must tell which it has."""
    layouts = {"I": _TrialReading.interleaved, "S": _TrialReading.sequential}
    if len(lines) == count or count == 1:
        del layouts["S"]
    readings: dict[str, _Reading] = {}
    misfits = []
    for flag, layout in layouts.items():
        for split in (_first_word, _ten_characters, _up_to_two_spaces, _up_to_the_residues):
            try:
                reading = layout(_TrialReading(source, lines, count, width, split))
            except _Misfit as misfit:
                misfits.append(misfit)
                continue
            if flag not in readings or reading.flaws < readings[flag].flaws:
                readings[flag] = reading
            if not any(reading.flaws):
                break
    if not readings:
        raise max(misfits, key=lambda misfit: misfit.lines_read).error
    if declared := next(
        (readings[flag] for flag in "SI" if flag in options and flag in readings), None
    ):
        return declared
    best, *others = sorted(readings.values(), key=lambda reading: reading.flaws[:2])
    if not others or others[0].flaws[:2] > best.flaws[:2] or others[0].rows == best.rows:
        return best
    steps = [b - a for (a, _), (b, _) in pairwise(lines[: count + 1])]
    if steps[-1] > max(steps[:-1]):  # a blank line ends the first block
        return readings["I"]
    raise AlignDeskError(
        f"{source.origin} is ambiguous, as it fits both interleaved and sequential PHYLIP; "
        "add I or S after the two numbers in its first line."
    )


def _take_genes(source: Source, lines: _Lines, width: int, options: str) -> list[Charset]:
    """PAML's option G: the genes' lengths, or each column's gene. GC means codon positions."""
    if "GC" in options:
        return [(f"position{n + 1}", np.arange(n, width, 3)) for n in range(3)]
    if not lines or not re.fullmatch(r"\s*G(\s+[0-9]{1,9})+", lines[0][1]):
        return []
    line, text = lines.pop(0)
    count, *sizes = map(int, text.split()[1:])
    marks: list[str] = []
    while lines and re.fullmatch(r"[0-9\s]+", lines[0][1]):
        words = lines.pop(0)[1].split()
        marks += words if count > 9 else "".join(words)
    total = sum(sizes) or len(marks)
    if width not in (total, 3 * total) or not total:
        raise source.error(line, f"the genes have {total:,} sites, but the sequences {width:,}")
    if sizes:
        ends = accumulate((size * (width // total) for size in sizes), initial=0)
        return [(f"gene{n}", np.arange(*each)) for n, each in enumerate(pairwise(ends), 1)]
    genes = np.repeat(marks, width // total)
    return [(f"gene{gene}", np.flatnonzero(genes == gene)) for gene in dict.fromkeys(marks)]


def _repeat_patterns(source: Source, rows: Rows, rest: _Lines) -> _Lines:
    """PAML's option P: each column or codon stands for as many as the numbers below it say."""
    numbers = list(takewhile(lambda line: re.fullmatch(r"(\s*[0-9]{1,9}\b)+", line[1]), rest))
    counts, width = [int(word) for _, line in numbers for word in line.split()], rows.lengths[0]
    if not counts or width not in (len(counts), 3 * len(counts)):
        raise source.ended("a count for each site pattern below the sequences")
    size = width // len(counts)
    check_shape(len(rows.names), size * sum(counts), source.origin)
    patterns = np.frombuffer(rows.cells, np.uint8).reshape(len(rows.names), -1, size)
    rows.cells = bytearray(np.repeat(patterns, counts, axis=1).tobytes())
    rows.lengths, rows.charsets = [size * sum(counts)] * len(rows.names), []
    rows.warnings.append("Each site pattern was repeated as often as the file counts it.")
    return rest[len(numbers) :]
