"""Clustal, under any program's header or none.

Biopython's readers accept only the headers they know, and refuse ragged or renumbered blocks.
"""

from __future__ import annotations

import re
from itertools import pairwise

import numpy as np

from aligndesk.core.io.alignments.blocks import Blocks
from aligndesk.core.io.alignments.cells import cells_of, is_prose, is_residues, split_name
from aligndesk.core.io.alignments.dots import settle_dots
from aligndesk.core.io.alignments.rows import Rows
from aligndesk.core.io.alignments.writing import (
    LINE,
    fitted_names,
    one_word,
    padded,
    write_labelled,
)
from aligndesk.core.io.formats import OutputFile
from aligndesk.core.io.source import Source, excerpt, plain
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.arrays import I64x1, U8x2

_HEADER = r"^(?:[ \t]*clustal[wxo2]?\b|.{0,200}(?:sequence alignment|clustalw? format))"
_SPACE = rb"(?:[ \t]|\xc2\xa0)++"
# After a name of several words, the residues must be unlike a word: in capitals, or bases.
_ROW = (
    rb"^[ \t]*+\S++%b(?:[A-Za-z*?!.~-]{10,}+|(?:(?![A-Z*.-]{10}|[acgtun]{10})\S++%b){1,8}?"
    rb"(?:[A-Z*?!.~-]{10,}+|[acgtun?.~-]{10,}+))(?:[ \t]++\d++)?[ \t]*+$" % (_SPACE, _SPACE)
)
HEADER_LINE = re.compile(_HEADER.encode(), re.IGNORECASE | re.MULTILINE)
SIGNATURE = re.compile(rb"(?i:%b)|%b\n++%b" % (HEADER_LINE.pattern, _ROW, _ROW), re.MULTILINE)

_IS_HEADER = re.compile(_HEADER, re.IGNORECASE).match
_STRONG_GROUPS = "STA NEQK NHQK NDEQ QHRK MILV MILF HY FYW"
_WEAK_GROUPS = "CSA ATV SAG STNK STPA SGND SNDEQK NDEQHK NEQHRK FVLIM HFY"

_Line = tuple[int, str, str]
"""A line's number, and its name and residues. Both are empty for a line between blocks."""


def read(source: Source) -> Rows:
    start = _first_row(source)
    parts: list[list[_Line]] = [[]]
    for number, line in source.lines(start):
        line = plain(line)
        words = line.split()
        if not line.strip("*:.+ \t") or (line[0].isspace() and "".join(words).isdigit()):
            parts[-1] += [(number, "", "")] if parts[-1] else []
        elif words == ["CLUSTAL", "W"] or ((len(words) != 2 or not parts[-1]) and _IS_HEADER(line)):
            parts += [[]] if parts[-1] else []
        elif len(words) > 2 and _is_note(line):
            source.doubt(number, "words", f"the words {excerpt(line)} were left out.")
        elif line != "//":
            name, text = _split_row(line.strip())
            if not text.strip():
                raise source.expected(number, "a name followed by its residues", line)
            parts[-1].append((number, name, text))
    parts = [part for part in parts if part] or [[]]
    blocks = Blocks()
    for number, name, text in _with_numbers_in_names(parts[source.chosen(len(parts))]):
        if name:
            blocks.add(name, cells_of(source, number, name, text, blocks.length_of(name)))
        else:
            blocks.blank_line()
    rows = blocks.rows()
    rows.titles = [""] * len(parts)
    rows.note_title(source.data[:start])
    if len(set(rows.lengths)) > 1 and not HEADER_LINE.match(source.data, start):
        rows.format = "table"  # a list of unaligned sequences
    settle_dots(rows)
    return rows


def _is_note(line: str) -> bool:
    """Whether a line is words, and does not end in anything like residues."""
    words = [word for word in line.split() if not word.isdigit()]
    if len(words) < 3 or is_residues(words[-1]) or not words[-1][1:].islower():
        return False
    return is_prose(line)


def _first_row(source: Source) -> int:
    """Where the header begins, or without one the first row, which may be short."""
    start = source.start_of(SIGNATURE)
    if not HEADER_LINE.match(source.data, start):
        for line in reversed(source.data[:start].splitlines(keepends=True)):
            words = [word for word in line.decode().split() if not word.isdigit()]
            if words and (len(words) < 2 or not is_residues(words[-1])):
                break
            start -= len(line)
    return start


def _split_row(line: str) -> tuple[str, str]:
    """A name may have single spaces in it, if a wider one parts it from the residues."""
    name, *rest = re.split(r"  +|\t", line, maxsplit=1)
    if "".join(rest).strip("0123456789 \t"):
        return name, rest[0]
    return split_name(line)


def _with_numbers_in_names(lines: list[_Line]) -> list[_Line]:
    """In `Sample 2 ACGT`, the number is part of the name unless it counts the row's residues."""
    numbered = [(name, *text.split()) for _, name, text in lines if name]
    numbered = [words for words in numbered if words[1].isdigit() and len(words) > 2]
    keys = [words[:2] for words in numbered if not words[-1].isdigit()]
    blocks = sum(bool(a[1]) and not b[1] for a, b in pairwise([*lines, (0, "", "")]))
    if all(number == "1" for _, number in keys) or (blocks > 1 and len(set(keys)) == len(keys)):
        return lines
    moved = []
    for number, name, text in lines:
        first, _, rest = text.strip().partition(" ")
        moved.append((number, f"{name} {first}", rest) if first.isdigit() else (number, name, text))
    return moved


def write(alignment: Alignment, out: OutputFile) -> None:
    labels = padded(fitted_names(alignment.names, out, _fit_name), 16)
    marks = _conservation(alignment)
    out.line("CLUSTAL multiple sequence alignment by AlignDesk\n")
    for start in range(0, alignment.width, LINE):
        out.line()
        write_labelled(out, labels, alignment.matrix[:, start : start + LINE])
        out.line(" " * len(labels[0]) + marks[start : start + LINE])


def _fit_name(name: str) -> str:
    """A line that begins like a header or a line of marks would not be read as a row."""
    name = one_word(name)
    return (
        f"_{name}" if _IS_HEADER(name) or name.startswith(">") or not name.strip("*:.+") else name
    )


def _conservation(alignment: Alignment) -> str:
    """Clustal's marks: `*` for one residue, `:` and `.` for residues within one of its groups."""
    present = _letter_sets(alignment.matrix)
    marks = np.full(alignment.width, ord(" "), np.uint8)
    if not alignment.alphabet.is_nucleotide:
        for mark, groups in ((".", _WEAK_GROUPS), (":", _STRONG_GROUPS)):
            for group in groups.split():
                marks[present & ~sum(1 << (ord(acid) % 32) for acid in group) == 0] = ord(mark)
    marks[(np.bitwise_count(present) == 1) & (present != 1)] = ord("*")
    return marks.tobytes().decode()


def _letter_sets(matrix: U8x2) -> I64x1:
    """For each column, a bit for each letter in it whatever its case, and bit 0 for the rest."""
    bits = np.array([1 << (byte % 32 if byte >= ord("A") else 0) for byte in range(256)])
    present = np.zeros(matrix.shape[1], np.int64)
    for row in matrix:
        present |= bits[row]
    return present
