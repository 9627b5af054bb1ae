"""Reading the MATRIX command, as the FORMAT command describes it."""

from __future__ import annotations

import re
import string
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from aligndesk.core.io.alignments.cells import cells_of, declared_symbols, split_name
from aligndesk.core.io.alignments.dots import settle_dots
from aligndesk.core.io.alignments.nexus.syntax import QUOTED, Command, key_of, unquoted
from aligndesk.core.io.alignments.rows import DATA_TYPES, Rows
from aligndesk.core.io.source import Source, excerpt
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.runtime.arrays import I64x1
from aligndesk.core.runtime.wording import listed

_NAME = re.compile(rf"\s*({QUOTED}|\S+)")
_STATE_SET = re.compile(r"[({]([A-Za-z0-9,\s?-]*+)[)}]")
_EQUATE = re.compile(r"(\S)\s*=\s*([({][^)}]*[)}]|\S)")
_MIXED_PART = re.compile(r"([A-Za-z]+)\s*:\s*([0-9]{1,10})\s*(?:-\s*([0-9]{1,10}|\.))?")


class MatrixPart(NamedTuple):
    """The columns of a matrix that hold one kind of sequence. `left_out` describes the others."""

    alphabet: Alphabet | None
    columns: I64x1
    title: str = ""
    left_out: tuple[str, ...] = ()


def molecular_parts(settings: Mapping[str, str], width: int) -> list[MatrixPart]:
    """The whole matrix, or its nucleotides and its proteins if MrBayes' `mixed` type has both."""
    kind = settings.get("datatype", "").lower()
    symbols = "".join(settings.get("symbols", "").split())
    if not kind.startswith("mixed"):
        is_sequence = not kind or kind in DATA_TYPES or (kind == "standard" and symbols.isalpha())
        return [MatrixPart(DATA_TYPES.get(kind), np.zeros(0, np.int64))] * is_sequence
    ranges = [
        (name, int(first), min(width, width if last == "." else int(last or first)))
        for name, first, last in _MIXED_PART.findall(settings["datatype"])
    ]
    parts = []
    for title, kinds in (("DNA", ("dna", "rna", "nucleotide")), ("protein", ("protein",))):
        wanted = [np.arange(a - 1, b) for name, a, b in ranges if name.lower() in kinds and a]
        others = tuple(f"{name} {a}-{b}" for name, a, b in ranges if name.lower() not in kinds)
        if wanted:
            parts.append(MatrixPart(DATA_TYPES[kinds[0]], np.concatenate(wanted), title, others))
    return parts


class MatrixReader:
    """`sizes` has NCHAR, and NTAX if the block gives it. `taxa` are those of the TAXA block."""

    def __init__(
        self, source: Source, settings: Mapping[str, str], sizes: Mapping[str, int], taxa: list[str]
    ) -> None:
        self._source, self._settings, self._taxa = source, settings, taxa
        self._declared, self._width = sizes.get("ntax", 0), sizes["nchar"]
        self._count = self._declared or len(taxa)
        self._is_labelled = (
            "nolabels" not in settings and settings.get("labels", "").lower() != "no"
        )
        self._is_transposed = self._is_set("transpose")
        if self._is_transposed:
            self._declared, self._count, self._width = self._width, self._width, self._count
        self._alphabet: Alphabet | None = None
        self._table = bytearray(
            declared_symbols(*(settings.get(key, "") for key in ("gap", "missing", "matchchar")))
        )
        self._state_sets = 0
        self._names: list[str] = []
        self._sequences: list[bytearray] = []
        self._last_lines: list[int] = []

    def read(self, command: Command, part: MatrixPart) -> Rows:
        self._alphabet = part.alphabet
        self._declare_equates()
        if part.left_out:  # the states of the other parts only have to keep their places
            self._table[ord("0") : ord("9") + 1] = b"?" * len(string.digits)
        if (self._is_transposed or not self._is_labelled) and not self._taxa:
            raise self._source.expected(command.line, "TAXLABELS above a matrix without names")
        numbered = enumerate(command.text.split("\n"), command.line)
        lines = [(number, line) for number, line in numbered if line.strip()]
        self._count = self._count if self._declared else min(self._count, len(lines))
        if self._is_set("interleave") or self._has_a_name_on_each(lines):
            self._read_interleaved(lines)
        else:
            self._read_sequential(lines)
        self._check(lines[-1][0] if lines else command.line)
        return self._rows(part)

    def _is_set(self, flag: str) -> bool:
        return self._settings.get(flag, "no").lower() != "no"

    def _declare_equates(self) -> None:
        """EQUATE gives a symbol the meaning of another, or of a set of states."""
        for symbol, meaning in _EQUATE.findall(self._settings.get("equate", "")):
            cell = meaning if len(meaning) == 1 else self._code_for(meaning)
            if symbol.isascii() and cell.isascii() and cell.upper() != symbol.upper():
                for case in (str.upper, str.lower):
                    self._table[ord(case(symbol))] = self._table[ord(case(cell))]
                self._table[ord(symbol)] = self._table[ord(cell)]

    def _has_a_name_on_each(self, lines: list[tuple[int, str]]) -> bool:
        """Whether there is a line for each row, or blocks although the file does not say so."""
        if not self._is_labelled or not 1 < self._count <= len(lines):
            return False
        first, *others = (self._split(line, 0) for _, line in lines[: self._count + 1])
        if len(lines) == self._count:
            return bool(self._declared or first[1].strip())
        return first[0] == others[-1][0]

    def _split(self, line: str, row: int) -> tuple[str, str]:
        if not self._is_labelled:
            return str(row) if self._is_transposed else self._taxa[row % len(self._taxa)], line
        name = _NAME.match(line)
        assert name
        rest = line[name.end() :]
        if name[1][0] not in "'\"" and re.match(r" [A-Za-z][^\s({]*\s+\S", rest):
            return split_name(line)  # a name with spaces that lacks its quotes
        return unquoted(name[1]), rest

    def _read_interleaved(self, lines: list[tuple[int, str]]) -> None:
        rows: dict[str, int] = {}
        for index, (number, line) in enumerate(lines):
            name, text = self._split(line, index)
            is_first_block = index == len(self._names) and key_of(name) not in rows
            if index < self._declared or (not self._declared and is_first_block):
                row = rows[key_of(name)] = self._begin_row(name)
            elif key_of(self._names[index % len(self._names)]) == key_of(name):
                row = index % len(self._names)
            elif (row := rows.get(key_of(name), -1)) < 0:
                what = f"one of the {len(self._names):,} names in the first block"
                raise self._source.expected(number, what, name)
            self._extend(row, number, text)

    def _read_sequential(self, lines: list[tuple[int, str]]) -> None:
        for number, line in lines:
            if not self._names or len(self._sequences[-1]) >= self._width:
                name, line = self._split(line, len(self._names))
                self._begin_row(name)
            self._extend(-1, number, line)

    def _begin_row(self, name: str) -> int:
        self._names.append(name)
        self._sequences.append(bytearray())
        self._last_lines.append(0)
        return len(self._names) - 1

    def _extend(self, row: int, number: int, text: str) -> None:
        self._source.task.check()
        if "(" in text or "{" in text:
            text = _STATE_SET.sub(self._state_set, text)
        cells, table = self._sequences[row], bytes(self._table)
        cells += cells_of(self._source, number, self._names[row], text, len(cells), table)
        self._last_lines[row] = number

    def _state_set(self, states: re.Match[str]) -> str:
        if not re.search("[A-Za-z]", states[1]):
            return "?"
        self._state_sets += 1
        return self._code_for(states[1])

    def _code_for(self, states: str) -> str:
        """The ambiguity code for a set of states, such as R for {AG}."""
        is_protein = self._alphabet is Alphabet.PROTEIN
        alphabet = Alphabet.PROTEIN if is_protein else Alphabet.DNA
        letters = set(re.findall("[A-Z]", states.upper().replace("U", "U" if is_protein else "T")))
        codes = (code for code, meaning in alphabet.meanings.items() if set(meaning) == letters)
        return next(codes, alphabet.unknown)

    def _check(self, last_line: int) -> None:
        across, down = ("NTAX", "NCHAR") if self._is_transposed else ("NCHAR", "NTAX")
        for name, cells, line in zip(self._names, self._sequences, self._last_lines, strict=True):
            if len(cells) != self._width:
                raise self._source.error(
                    line,
                    f"expected {self._width:,} columns ({across}) in {excerpt(name)}, "
                    f"but found {len(cells):,}",
                )
        if self._declared and len(self._names) != self._declared:
            raise self._source.error(
                last_line,
                f"expected {self._declared:,} rows ({down}), but found {len(self._names):,}",
            )

    def _rows(self, part: MatrixPart) -> Rows:
        names, sequences = self._names, self._sequences
        if self._is_transposed or part.left_out:
            matrix = np.frombuffer(b"".join(sequences), np.uint8).reshape(-1, self._width)
            if self._is_transposed:
                names, matrix = [*self._taxa, *[""] * self._width][: self._width], matrix.T
            sequences = [
                bytearray(row[part.columns] if part.left_out else row.copy()) for row in matrix
            ]
        rows = Rows.of(names, sequences)
        rows.alphabet = self._alphabet
        settle_dots(rows, declared="matchchar" in self._settings)
        if part.left_out:
            others = listed(part.left_out)
            rows.warnings.append(
                f"Only the {part.title} was read from a mixed matrix, not {others}."
            )
            rows.drop(f"the rest of the mixed matrix ({others})")
        if not self._declared and len(names) < len(self._taxa):
            known = set(map(key_of, names))
            absent = [name for name in self._taxa if key_of(name) not in known]
            rows.warnings.append(f"The matrix has no row for {listed(absent)}.")
        if self._state_sets:
            rows.warnings.append("Sets of states, such as {AG}, were read as ambiguity codes.")
            rows.drop("sets of states")
        if self._settings.get("missing") == "-":
            rows.warnings.append("The file declares '-' as missing data; it was read as a gap.")
        return rows
