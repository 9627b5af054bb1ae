"""NBRF/PIR, also as MODELLER writes it.

Biopython's reader keeps position numbers as residues, and its errors give no line.
"""

from __future__ import annotations

import re

from aligndesk.core.io.alignments import fasta
from aligndesk.core.io.alignments.cells import cells_of, is_prose, is_residues
from aligndesk.core.io.alignments.rows import Rows
from aligndesk.core.io.alignments.writing import (
    fitted_descriptions,
    fitted_names,
    one_line,
    sequences_of,
    wrapped,
)
from aligndesk.core.io.formats import OutputFile
from aligndesk.core.io.source import Source, excerpt
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import Alphabet

SIGNATURE = re.compile(rb"^[ \t]*>(?:P1|F1|D[LC1]|R[LC1]|N[13]|XX);", re.MULTILINE)

_TYPES = {Alphabet.PROTEIN: "P1", Alphabet.DNA: "DL", Alphabet.RNA: "RL"}
_Lines = list[tuple[int, str]]


def read(source: Source) -> Rows:
    first = SIGNATURE.search(source.data)
    if first is None or b"*" not in source.data:  # FASTA with names that look like PIR's
        rows = fasta.read(source)
        rows.format = rows.format or "fasta"
        return rows
    rows = Rows()
    rows.note_title(source.data[: first.start()])
    records: list[_Lines] = []
    for number, line in source.lines(first.start()):
        if line.lstrip().startswith(">") and (not records or len(records[-1]) > 1):
            records.append([])
        records[-1].append((number, line.strip()))
    double_spaced = not any(line for record in records for _, line in record[1::2])
    for record in records:
        _add_record(source, record[::2] if double_spaced and len(record) > 4 else record, rows)
    return rows


def write(alignment: Alignment, out: OutputFile) -> None:
    names = fitted_names(alignment.names, out, one_line, repeats=True)
    labels = zip(names, fitted_descriptions(alignment, out), strict=True)
    for (name, description), cells in zip(labels, sequences_of(alignment, out), strict=True):
        out.line(f">{_TYPES[alignment.alphabet]};{name}\n{description}")
        out.write(wrapped(cells + b"*"))


def _add_record(source: Source, record: _Lines, rows: Rows) -> None:
    number, header = record[0]
    if header[3:4] != ";":
        raise source.expected(number, "a header such as '>P1;name'", header)
    name = header[4:].strip()
    description, body, cells = "".join(text for _, text in record[1:2]), record[2:], bytearray()
    if _is_sequence(description, "".join(text for _, text in body[:1])):
        problem = f"{name} has no line of description, so this line was read as residues."
        source.doubt(record[1][0], "description", problem)
        description, body = "", record[1:]
    for number, line in body:
        if line[1:2] == ";" or line.startswith(";"):
            rows.drop("comments")
        elif cells.endswith(b"*") and is_prose(line):
            source.doubt(number, "words", f"the words {excerpt(line)} were left out.")
        else:
            if "/" in line:
                source.doubt(number, "chains", f"the chain break '/' in {name} was read as a gap.")
                rows.drop("chain breaks")
            cells += cells_of(source, number, name, line.replace("/", "-"), len(cells))
    if not cells.endswith(b"*"):
        raise source.expected(record[-1][0], f"'*' at the end of {name[:40]}")
    rows.add(name, cells[:-1].replace(b".", b"-"), description)


def _is_sequence(description: str, following: str) -> bool:
    """Whether the line for a description holds the first residues instead."""
    if not description or not all(map(is_residues, description.split())) or is_prose(description):
        return False
    return len(description) >= max(20, len(following) - 1) or (
        description.endswith("*") and not following
    )
