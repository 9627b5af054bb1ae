"""PHYLIP, whose dialects nothing in the file announces.

Biopython's readers have to be told the dialect, or refuse dots. Here every dialect is tried, and
the dimensions in the first line decide.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise, product

from aligndesk.core.io.alignments.blocks import settle_dots
from aligndesk.core.io.alignments.rows import Rows
from aligndesk.core.io.alignments.writing import fitted_names, one_word, padded, write_labelled
from aligndesk.core.io.formats import OutputFile
from aligndesk.core.io.source import (
    DOTTED_CELLS,
    INVALID,
    LAYOUT,
    SPACES,
    Source,
    excerpt,
    plain,
)
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.limits import check_shape

_SPACE = rb"(?:[ \t]|\xc2\xa0)"
_DIMENSIONS = rb"%b*+(\d{1,18})%b++(\d{1,18})((?:%b++[A-Za-z]{1,2}\b)*+)%b*+$" % ((_SPACE,) * 4)
SIGNATURE = re.compile(rb"\A(?:\s*+.++\n){0,5}?\s*+" + _DIMENSIONS, re.MULTILINE)

_STRICT = 10
_QUOTED = re.compile(r"""\s*(['"])(.+?)\1\s(.*)""")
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


class _Misfit(Exception):
    """A dialect does not fit. The one that got through most lines has the most useful complaint."""

    def __init__(self, lines_read: int, error: AlignDeskError) -> None:
        self.lines_read, self.error = lines_read, error


@dataclass(frozen=True)
class _Attempt:
    """The lines below the first, read with one idea of where a name ends and of what to ignore."""

    source: Source
    lines: list[tuple[int, str]]
    count: int
    width: int
    split: _Split
    ignored: bytes

    def interleaved(self) -> Rows:
        starts = [self.split(line) for _, line in self.lines[: self.count]]
        names = [name for name, _ in starts]
        sequences = [bytearray() for _ in names]
        second_block = self.lines[self.count : 2 * self.count]
        names_repeat = [self.split(line)[0] for _, line in second_block] == names
        for index, (_, line) in enumerate(self.lines):
            row = index % self.count
            text = self.split(line)[1] if index < self.count or names_repeat else line
            self._extend(sequences[row], names[row], index, text)
        for row, (name, cells) in enumerate(zip(names, sequences, strict=True)):
            if len(cells) < self.width:
                last = range(row, len(self.lines), self.count)[-1]
                raise self._wrong_length(last, name, len(cells))
        return Rows.of(names, sequences)

    def sequential(self) -> Rows:
        rows, index = Rows(), 0
        while len(rows.names) < self.count and index < len(self.lines):
            cells = bytearray()
            name, text = self.split(self.lines[index][1])
            self._extend(cells, name, index, text)
            while len(cells) < self.width:
                if index + 1 == len(self.lines):
                    raise self._wrong_length(index, name, len(cells))
                index += 1
                self._extend(cells, name, index, self.lines[index][1])
            rows.add(name, cells)
            index += 1
        if len(rows.names) < self.count:
            raise _Misfit(index, self.source.ended(f"{self.count:,} sequences"))
        if index < len(self.lines):
            number, line = self.lines[index]
            what = f"the end of the file after {self.count:,} sequences"
            raise _Misfit(index, self.source.expected(number, what, line))
        return rows

    def _extend(self, cells: bytearray, name: str, index: int, text: str) -> None:
        self.source.task.check()
        piece = text.encode().translate(DOTTED_CELLS, self.ignored)
        if INVALID in piece:
            raise _Misfit(index, self.source.foreign(self.lines[index][0], name, text))
        cells += piece
        if len(cells) > self.width:
            raise self._wrong_length(index, name, len(cells))

    def _wrong_length(self, index: int, name: str, length: int) -> _Misfit:
        problem = f"expected {self.width:,} columns in {excerpt(name)}, but found {length:,}"
        return _Misfit(index, self.source.error(self.lines[index][0], problem))


def read(source: Source) -> Rows:
    header = SIGNATURE.match(source.data)
    if header is None:
        raise source.expected(1, "the numbers of sequences and of columns")
    count, width = int(header[1]), int(header[2])
    first_line = source.line_at(header.start(1))
    check_shape(count, width, f"{source.origin}, line {first_line}")
    lines, several = _first_data_set(source, header.end(), count)
    if not 0 < count <= len(lines):
        raise source.error(
            first_line, f"expected {count:,} sequences, but {len(lines):,} lines follow"
        )
    rows = _only_reading(source, lines, count, width, header[3].upper().split())
    settle_dots(rows)
    rows.note_title(source.data[: header.start(1)])
    if several:
        rows.note_further_alignments()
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
    return re.sub(r"""^['">]""", "_", name)


def _first_data_set(source: Source, start: int, count: int) -> tuple[list[tuple[int, str]], bool]:
    """The lines up to the next header, as a file of bootstrap replicates has, and if one came."""
    next_header = re.compile(rf"\s*{count}\s+\d+").fullmatch
    lines: list[tuple[int, str]] = []
    for number, line in source.lines(start):
        if next_header(line):
            return lines, True
        if text := plain(line).rstrip():
            lines.append((number, text))
    return lines, False


def _only_reading(
    source: Source, lines: list[tuple[int, str]], count: int, width: int, flags: list[bytes]
) -> Rows:
    layouts = {b"I": _Attempt.interleaved, b"S": _Attempt.sequential}
    if len(lines) == count or count == 1:
        del layouts[b"S"]
    readings: dict[bytes, Rows] = {}
    misfits = []
    # Digits count as position numbers only if all else fails, as they may be the end of a name.
    for ignored, split in product(
        (SPACES, LAYOUT), (_first_word, _ten_characters, _up_to_two_spaces)
    ):
        for flag, layout in layouts.items():
            if flag in readings:
                continue
            try:
                readings[flag] = layout(_Attempt(source, lines, count, width, split, ignored))
            except _Misfit as misfit:
                if ignored is LAYOUT:
                    misfits.append(misfit)
            else:
                readings[flag].format = "phylip-strict" if split is _ten_characters else ""
    if not readings:
        raise max(misfits, key=lambda misfit: misfit.lines_read).error
    if len(readings) == 1:
        return next(iter(readings.values()))
    if b"S" in flags:
        return readings[b"S"]
    steps = [b - a for (a, _), (b, _) in pairwise(lines[: count + 1])]
    if b"I" in flags or steps[-1] > max(steps[:-1]):  # a blank line ends the first block
        return readings[b"I"]
    raise AlignDeskError(
        f"{source.origin} is ambiguous, as it fits both interleaved and sequential PHYLIP; "
        "add I or S after the two numbers in its first line."
    )
