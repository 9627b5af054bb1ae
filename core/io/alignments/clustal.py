"""Clustal, under any program's header or none.

Biopython's readers accept only the headers they know, and refuse ragged or renumbered blocks.
"""

from __future__ import annotations

import re

import numpy as np

from aligndesk.core.io.alignments.blocks import Blocks
from aligndesk.core.io.alignments.rows import Rows
from aligndesk.core.io.alignments.writing import (
    LINE,
    fitted_names,
    one_word,
    padded,
    write_labelled,
)
from aligndesk.core.io.formats import OutputFile
from aligndesk.core.io.source import Source, plain
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.arrays import I64x1, U8x2

_HEADER = r"^(?:[ \t]*clustal[wxo2]?\b|.{0,200}(?:sequence alignment|clustalw? format))"
_ROW = rb"^[ \t]*+\S++(?:[ \t]|\xc2\xa0)++[A-Za-z*?.~-]{%d,}+(?:[ \t]++\d++)?[ \t]*+$"
_ROWS = re.compile(_ROW % 10 + rb"\n++" + _ROW % 10, re.MULTILINE)
_HEADER_LINE = re.compile(_HEADER.encode(), re.IGNORECASE | re.MULTILINE)

SIGNATURE = re.compile(_HEADER_LINE.pattern + b"|" + _ROWS.pattern, re.IGNORECASE | re.MULTILINE)

_IS_HEADER = re.compile(_HEADER, re.IGNORECASE).match
_POSITIONS = "0123456789 \t"
_STRONG_GROUPS = "STA NEQK NHQK NDEQ QHRK MILV MILF HY FYW"
_WEAK_GROUPS = "CSA ATV SAG STNK STPA SGND SNDEQK NDEQHK NEQHRK FVLIM HFY"


def read(source: Source) -> Rows:
    start = source.start_of(SIGNATURE)
    blocks, several = Blocks(), False
    for number, line in source.lines(start):
        words = plain(line).split()
        if not line.strip("*:.+ \t\xa0") or (line[0].isspace() and "".join(words).isdigit()):
            blocks.blank_line()
        elif (len(words) != 2 or not blocks) and _IS_HEADER(line):
            if several := bool(blocks):
                break
        elif line != "//":
            name, text = _split_row(plain(line).strip())
            if not text:
                raise source.expected(number, "a name followed by its residues", line)
            blocks.add(name, source.cells(number, name, text))
    rows = blocks.rows()
    rows.note_title(source.data[:start])
    if several:
        rows.note_further_alignments()
    return rows


def write(alignment: Alignment, out: OutputFile) -> None:
    labels = padded(fitted_names(alignment.names, out, _fit_name), 16)
    marks = _conservation(alignment)
    out.line("CLUSTAL multiple sequence alignment by AlignDesk\n")
    for start in range(0, alignment.width, LINE):
        out.line()
        write_labelled(out, labels, alignment.matrix[:, start : start + LINE])
        out.line(" " * len(labels[0]) + marks[start : start + LINE])


def _split_row(line: str) -> tuple[str, str]:
    """A name may have single spaces in it, if a wider one parts it from the residues."""
    name, *rest = re.split(r"  +|\t", line, maxsplit=1)
    if not "".join(rest).strip(_POSITIONS):
        name, *rest = line.split(None, 1)
    return name, "".join(rest).strip(_POSITIONS)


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
