"""The MATRIX command."""

from __future__ import annotations

import re
from collections.abc import Mapping

from aligndesk.core.io.alignments.blocks import settle_dots
from aligndesk.core.io.alignments.nexus.syntax import QUOTED, Command, key_of, unquoted
from aligndesk.core.io.alignments.rows import DATA_TYPES, Rows
from aligndesk.core.io.source import Source, declared_symbols, excerpt
from aligndesk.core.model.alphabet import Alphabet

_NAME = re.compile(rf"\s*({QUOTED}|\S+)")
_STATE_SET = re.compile(r"[({]([A-Za-z,\s?-]*+)[)}]")
_CODE_OF_BASES = {frozenset(bases): code for code, bases in Alphabet.DNA.meanings.items()}


class Matrix:
    """Reads `count` rows (0 if undeclared) of `width` cells, as the FORMAT command describes."""

    def __init__(
        self, source: Source, settings: Mapping[str, str], count: int, width: int, taxa: list[str]
    ) -> None:
        self._source, self._settings = source, settings
        self._count, self._width = count, width
        self._unwritten_names = taxa if "nolabels" in settings else []
        self._alphabet = DATA_TYPES.get(settings.get("datatype", "").lower())
        self._table = declared_symbols(
            *(settings.get(key, "") for key in ("gap", "missing", "matchchar"))
        )
        self._state_sets = 0
        self._names: list[str] = []
        self._sequences: list[bytearray] = []
        self._last_lines: list[int] = []

    def read(self, command: Command) -> Rows:
        kind = self._settings.get("datatype", "dna")
        if kind.lower() not in DATA_TYPES and not kind.lower().startswith("mixed"):
            raise self._source.expected(command.line, "a matrix of DNA, RNA or protein", kind)
        if self._is_set("transpose"):
            raise self._source.error(command.line, "a transposed matrix cannot be read")
        numbered = enumerate(command.text.split("\n"), command.line)
        lines = [(number, line) for number, line in numbered if line.strip()]
        if self._is_set("interleave") or self._has_a_name_on_each(lines):
            self._read_interleaved(lines)
        else:
            self._read_sequential(lines)
        self._check(lines[-1][0] if lines else command.line)
        return self._rows()

    def _is_set(self, flag: str) -> bool:
        return self._settings.get(flag, "no").lower() != "no"

    def _has_a_name_on_each(self, lines: list[tuple[int, str]]) -> bool:
        """Whether there is a line for each row, or blocks although the file does not say so."""
        if self._unwritten_names or not 1 < self._count <= len(lines):
            return False
        if len(lines) == self._count:
            return True
        return self._split(lines[0][1], 0)[0] == self._split(lines[self._count][1], 0)[0]

    def _split(self, line: str, row: int) -> tuple[str, str]:
        if self._unwritten_names:
            return self._unwritten_names[row % len(self._unwritten_names)], line
        name = _NAME.match(line)
        assert name
        return unquoted(name[1]), line[name.end() :]

    def _read_interleaved(self, lines: list[tuple[int, str]]) -> None:
        rows: dict[str, int] = {}
        for index, (number, line) in enumerate(lines):
            name, text = self._split(line, index)
            if index < self._count or (not self._count and key_of(name) not in rows):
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
            text = _STATE_SET.sub(self._ambiguity_code, text)
        self._sequences[row] += self._source.cells(number, self._names[row], text, self._table)
        self._last_lines[row] = number

    def _ambiguity_code(self, states: re.Match[str]) -> str:
        self._state_sets += 1
        letters = frozenset(re.findall("[A-Z]", states[1].upper()))
        if self._alphabet is Alphabet.PROTEIN:
            return "X"
        return _CODE_OF_BASES.get(frozenset("".join(letters).replace("U", "T")), "N")

    def _check(self, last_line: int) -> None:
        for name, cells, line in zip(self._names, self._sequences, self._last_lines, strict=True):
            if len(cells) != self._width:
                raise self._source.error(
                    line,
                    f"expected {self._width:,} columns (NCHAR) in {excerpt(name)}, "
                    f"but found {len(cells):,}",
                )
        if self._count and len(self._names) != self._count:
            raise self._source.error(
                last_line, f"expected {self._count:,} rows (NTAX), but found {len(self._names):,}"
            )

    def _rows(self) -> Rows:
        rows = Rows.of(self._names, self._sequences)
        rows.alphabet = self._alphabet
        settle_dots(rows, declared="matchchar" in self._settings)
        if self._state_sets:
            rows.warnings.append("Sets of states, such as {AG}, were read as ambiguity codes.")
            rows.drop("sets of states")
        if self._settings.get("missing") == "-":
            rows.warnings.append("The file declares '-' as missing data; it was read as a gap.")
        return rows
