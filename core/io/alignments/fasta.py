"""FASTA.

Biopython's readers refuse a title or comments above the first record and keep position numbers as
residues, and they are too slow for the largest alignments.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from aligndesk.core.io.alignments import a2m
from aligndesk.core.io.alignments.rows import Rows
from aligndesk.core.io.alignments.writing import headers, sequences_of, wrapped
from aligndesk.core.io.formats import OutputFile
from aligndesk.core.io.source import DOTTED_CELLS, INVALID, LAYOUT, Source, plain
from aligndesk.core.model.alignment import Alignment

SIGNATURE = re.compile(rb"^(?:[ \t]|\xc2\xa0)*>", re.MULTILINE)

_BATCH = 1 << 19


def read(source: Source) -> Rows:
    rows = Rows()
    first = SIGNATURE.search(source.data)
    start = first.start() if first else len(source.data)
    rows.note_title(source.data[:start])
    for begin, end in _batches(source.data, start):
        if not _read_clean(source.data[begin:end], rows):
            _read_untidy(source, begin, end, rows)
        source.task.report(end / len(source.data))
    return a2m.interpret(rows, source)


def write(alignment: Alignment, out: OutputFile) -> None:
    for header, cells in zip(headers(alignment, out), sequences_of(alignment), strict=True):
        out.line(f">{header}")
        out.write(wrapped(cells))


def _batches(data: bytes, start: int) -> Iterator[tuple[int, int]]:
    """Ranges of whole records, small enough to stay in the processor's cache."""
    while start < len(data):
        end = data.find(b">", start + _BATCH)  # much faster than looking for two bytes
        if end > 0 and data[end - 1] != ord("\n"):
            end = data.find(b"\n>", end) + 1
        end = end if end > 0 else len(data)
        yield start, end
        start = end


def _read_clean(batch: bytes, rows: Rows) -> bool:
    """Read records of nothing but headers, cells and layout, or else return False."""
    if not batch.startswith(b">"):
        return False
    pieces = batch[1:].split(b"\n>") if batch.find(b">", 1) > 0 else [batch[1:]]
    records = [piece.partition(b"\n") for piece in pieces]
    sequences = [record[2].translate(DOTTED_CELLS, LAYOUT) for record in records]
    cells = b"".join(sequences)
    if INVALID in cells:
        return False
    labels = [_split_header(record[0].decode()) for record in records]
    rows.names += [label[0] for label in labels]
    rows.descriptions += [label[1] for label in labels]
    rows.lengths += map(len, sequences)
    rows.cells += cells
    return True


def _read_untidy(source: Source, begin: int, end: int, rows: Rows) -> None:
    for number, line in enumerate(source.data[begin:end].split(b"\n")):
        cells = line.translate(DOTTED_CELLS, LAYOUT)
        if INVALID in cells:
            text = line.decode().strip()
            if text.startswith(">"):
                name, description = _split_header(text[1:])
                rows.add(name, b"", description)
                continue
            text, comment = _split_comment(text)
            if comment:
                rows.drop("comments")
            cells = plain(text).encode().translate(DOTTED_CELLS, LAYOUT)
            if INVALID in cells:
                raise source.foreign(source.line_at(begin) + number, rows.names[-1], text)
        if cells:
            rows.lengths[-1] += len(cells)
            rows.cells += cells


def _split_header(header: str) -> tuple[str, str]:
    words = header.split(None, 1)
    return (words[0], words[1].rstrip()) if len(words) == 2 else (header.strip(), "")


def _split_comment(line: str) -> tuple[str, str]:
    if line.startswith("#") or line == "//":
        return "", line
    text, _, comment = line.partition(";")
    return text, comment
