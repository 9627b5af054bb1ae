"""MEGA's text format, which Biopython does not read."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from aligndesk.core.io.alignments.blocks import Blocks
from aligndesk.core.io.alignments.cells import (
    cells_of,
    declared_symbols,
    holds_a_sequence,
    is_prose,
    is_unlike,
    split_name,
)
from aligndesk.core.io.alignments.dots import settle_dots
from aligndesk.core.io.alignments.rows import DATA_TYPES, Rows
from aligndesk.core.io.alignments.writing import fitted_names, one_word, wrapped
from aligndesk.core.io.formats import OutputFile
from aligndesk.core.io.source import Source, excerpt, plain
from aligndesk.core.model.alignment import Alignment

SIGNATURE = re.compile(
    rb"^[ \t]*#mega\b(?=[ \t]*(?:$|[!\[]|title|v?\d))", re.MULTILINE | re.IGNORECASE
)

# A line of residues may begin with "!" too, as the mark of a frameshift.
_COMMAND = re.compile(r"!\s*(?:(?:title|description|format|gene|domain|label)\b|.*[;=])", re.I)
_SETTING = re.compile(r"\b(\w++)\s*+=\s*+([^\s;]+)")
_COMMENT_MARKS = re.compile(r'[\[\]"]')


def read(source: Source) -> Rows:
    first = SIGNATURE.search(source.data)
    reader = _Reader(source)
    for number, text in _statements(source, first.end() if first else 0):
        if _COMMAND.match(text):
            reader.command(number, text)
        else:
            reader.sequence_line(number, text)
    rows = reader.finish()
    rows.note_title(source.data[: first.start() if first else 0])
    return rows


def write(alignment: Alignment, out: OutputFile) -> None:
    names = fitted_names(alignment.names, out, lambda name: re.sub("[{}]", "_", one_word(name)))
    kind = alignment.alphabet.name if alignment.alphabet.is_nucleotide else "Protein"
    out.line(f"#MEGA\n!Title Alignment;\n!Format DataType={kind} Indel=- Missing=?;")
    for name, row in zip(names, alignment.matrix, strict=True):
        out.line(f"\n#{name}")
        out.write(wrapped(row.tobytes()))


class _Reader:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._blocks = Blocks()
        self._settings: dict[str, str] = {}
        self._table = declared_symbols()
        self._name: str | None = None
        self._first_name: str | None = None
        self._lines: list[tuple[int, str]] = []
        self._blank_follows = False
        self._columns = 0
        self._domains: list[tuple[str, int]] = []
        self._dropped = ["the title and notes"]

    def command(self, number: int, text: str) -> None:
        self._end_piece()
        self._blocks.blank_line()
        settings = {key.lower(): value for key, value in _SETTING.findall(text)}
        word = re.split(r"\W", text[1:].lstrip().lower(), maxsplit=1)[0]
        if word == "format":
            self._set_format(number, settings)
        elif word in ("gene", "domain"):
            ends = settings.get("property", "").lower() in ("domainend", "end")
            self._domains.append(("" if ends else settings.get(word, ""), self._columns))
            self._dropped.append("genes and domains")
        elif word == "label":
            self._dropped.append("site labels")
        elif text == "!Title Alignment;":
            self._dropped.clear()

    def sequence_line(self, number: int, text: str) -> None:
        if text.startswith("#"):
            self._end_piece()
            self._name, text = _split_name(text)
            self._lines = [(number, text)]
        elif not text:
            self._blank_follows = True
        elif self._name is not None:
            self._lines.append((number, text))
        elif holds_a_sequence(text) and not is_prose(text):
            self._source.doubt(number, "nameless", "residues under no name were left out.")

    def finish(self) -> Rows:
        self._end_piece()
        rows = self._blocks.rows()
        settle_dots(rows, declared="identical" in self._settings)
        rows.alphabet = DATA_TYPES.get(self._settings.get("datatype", "").lower())
        width = max(rows.lengths, default=0)
        stops = [start for _, start in self._domains[1:]] + [width]
        for (name, start), stop in zip(self._domains, stops, strict=False):
            if name and stop - start < width:
                rows.charsets.append((name, np.arange(start, min(stop, width))))
        for key, found in (
            ("ntaxa", len(rows.names)),
            ("nseqs", len(rows.names)),
            ("nsites", width),
        ):
            if self._settings.get(key, str(found)) != str(found):
                rows.warnings.append(
                    f"The file declares {key}={self._settings[key]}, but has {found:,}."
                )
        for what in self._dropped:
            rows.drop(what)
        return rows

    def _set_format(self, number: int, settings: dict[str, str]) -> None:
        kind = settings.get("datatype", "dna")
        if kind.lower() not in DATA_TYPES:
            raise self._source.expected(number, "DNA, RNA or protein as the data type", kind)
        if "matchchar" in settings:
            settings["identical"] = settings["matchchar"]
        self._settings = settings
        self._table = declared_symbols(
            settings.get("indel", ""), settings.get("missing", ""), settings.get("identical", "")
        )

    def _end_piece(self) -> None:
        if self._name is not None:
            name, piece = self._whole_name(self._name), bytearray()
            for number, text in self._lines:
                if is_prose(text) and not text.isupper():
                    self._source.doubt(number, "words", f"the words {excerpt(text)} were left out.")
                else:
                    done = self._blocks.length_of(name) + len(piece)
                    piece += cells_of(self._source, number, name, text, done, self._table)
            self._blocks.add(name, bytes(piece))
            self._first_name = name if self._first_name is None else self._first_name
            self._columns += len(piece) * (name == self._first_name)
            if self._blank_follows:
                self._blocks.blank_line()
        self._name, self._lines, self._blank_follows = None, [], False

    def _whole_name(self, name: str) -> str:
        """MEGA allows no space in a name, but people write them. Take those words off the line."""
        (number, rest), below = self._lines[0], "".join(text for _, text in self._lines[1:2])
        words, residues = rest.split(), "".join(below.split())
        if not words:
            return name
        if not residues:
            name, rest = split_name(f"{name or '_'} {rest}")
        elif (words[-1].isdigit() and len(rest) < 20) or is_unlike(words[-1], residues):
            name, rest = " ".join([name, *words]), ""
        elif len("".join(words)) < min(10, len(residues)):
            name, rest = " ".join([name, *words]), ""
            self._source.doubt(number, "name", f"all of {excerpt(name)} was read as the name.")
        else:
            name, rest = split_name(f"{name} {rest}")
        self._lines[0] = number, rest
        return name


def _split_name(line: str) -> tuple[str, str]:
    """The name after `#`, with its `{group}` if it has one, and the rest of the line."""
    found = re.match(r"#\s?(\S*)\s*(\{[^}]*\})?", line)
    assert found
    return found[1] + (found[2] or ""), line[found.end() :]


def _statements(source: Source, start: int) -> Iterator[tuple[int, str]]:
    """Whole `!` commands, and other lines without their comments."""
    command: list[str] = []
    closers: list[str] = []  # of the comments that are open
    begun = 0
    for number, raw in source.lines(start):
        line = plain(raw).strip()
        if command and (
            line.startswith("#") or _COMMAND.match(line)
        ):  # its semicolon was forgotten
            yield begun, " ".join(command)
            command = []
        if command or (_COMMAND.match(line) and not closers):
            begun = begun if command else number
            command.append(line)
            if ";" in line:
                yield begun, " ".join(command)
                command = []
        else:
            begun = begun if closers else number
            name = line.split(None, 1)[0] if line.startswith("#") and not closers else ""
            yield number, (name + _uncommented(line[len(name) :], closers)).strip()
    if closers:
        raise source.ended(f"{closers[0]!r} to close the comment from line {begun:,}")


def _uncommented(line: str, closers: list[str]) -> str:
    kept, position = [], 0
    for mark in _COMMENT_MARKS.finditer(line):
        if not closers:
            kept.append(line[position : mark.start() + (mark[0] == "]")])
        if closers and mark[0] == closers[-1]:
            closers.pop()
        elif mark[0] == "[" and closers[-1:] != ['"']:
            closers.append("]")
        elif mark[0] == '"' and not closers:
            closers.append('"')
        position = mark.end()
    return "".join(kept) + ("" if closers else line[position:])
