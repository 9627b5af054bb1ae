"""FASTA, and the files of several alignments that Mauve (XMFA) and MMseqs2 make of it.

Biopython's readers refuse a title or comments above the first record and keep position numbers as
residues, and they are too slow for the largest alignments.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from aligndesk.core.io.alignments import a2m
from aligndesk.core.io.alignments.cells import (
    CELLS,
    INVALID,
    cells_of,
    holds_a_sequence,
    is_nucleotides,
    is_prose,
    is_residues,
)
from aligndesk.core.io.alignments.headers import split_headers
from aligndesk.core.io.alignments.review import empty_placeholders
from aligndesk.core.io.alignments.rows import Rows
from aligndesk.core.io.alignments.writing import headers, sequences_of, wrapped
from aligndesk.core.io.formats import OutputFile
from aligndesk.core.io.source import Source, excerpt, plain
from aligndesk.core.model.alignment import Alignment

SIGNATURE = re.compile(rb'^(?:[ \t"]|\xc2\xa0)*>', re.MULTILINE)

_BATCH = 1 << 19
_XMFA_END = re.compile(rb"\n=[^\n]*")
_ENTRY_END = re.compile(rb"\0")
_ODD_SPACE = re.compile(rb" (?<![A-Za-z*.-]{10} )(?![ \n])")  # neither trailing nor after a group
_LONE_WORD = re.compile(rb"\n[A-Z]?[a-z]{3,20}(?:\n|\Z)")
_SPREADSHEET_CELL = re.compile(r'"((?:[^"]|"")*)"[,;\t]*')


def read(source: Source) -> Rows:
    rows = Rows()
    start, stop = _chosen_part(source, rows)
    for begin, end in _batches(source.data, start, stop):
        if not _read_clean(source.data[begin:end], rows):
            _read_untidy(source, begin, end, rows)
        source.task.report(end / len(source.data))
    if not rows.cells:
        rows = _from_headers_alone(rows)
    rows.names, rows.descriptions, whole = split_headers(rows.names)
    if whole:
        rows.warnings.append("Many headers share their first word, so whole headers are the names.")
    empty_placeholders(rows)
    return a2m.interpret(rows, source)


def write(alignment: Alignment, out: OutputFile) -> None:
    for header, cells in zip(headers(alignment, out), sequences_of(alignment, out), strict=True):
        out.line(f">{header}")
        out.write(wrapped(cells))


def _chosen_part(source: Source, rows: Rows) -> tuple[int, int]:
    """Where the records to read begin and end. XMFA ends each alignment with a line of `=`."""
    data, parts, start = source.data, [], 0
    mark = _ENTRY_END if b"\0" in data else _XMFA_END if b"=" in data and b"\n=" in data else None
    ends = [found.span() for found in mark.finditer(data)] if mark else []
    if mark is _ENTRY_END and data.count(b">") == len(ends) + 1:
        ends = []  # a database of single sequences
    for stop, after in [*ends, (len(data), len(data))]:
        if data[start : start + 1] == b">":
            parts.append((start, stop))
        elif first := SIGNATURE.search(data, start, stop):
            parts.append((first.start(), stop))
        elif holds_a_sequence(data[start:stop].decode()):
            rows.note_rest(source.line_at(start) + 1)
        start = after
    rows.titles = [""] * len(parts)
    rows.format = "xmfa" if mark is _XMFA_END else ""
    rows.note_title(data[: parts[0][0]])
    return parts[source.chosen(len(parts))]


def _batches(data: bytes, start: int, stop: int) -> Iterator[tuple[int, int]]:
    """Ranges of whole records, small enough to stay in the processor's cache."""
    while start < stop:
        end = data.find(b">", start + _BATCH, stop)  # much faster than looking for two bytes
        if end > 0 and data[end - 1] != ord("\n"):
            end = data.find(b"\n>", end, stop) + 1
        end = end if end > 0 else stop
        yield start, end
        start = end


def _read_clean(batch: bytes, rows: Rows) -> bool:
    """Read records of nothing but headers and cells, or else return False."""
    if not batch.startswith(b">"):
        return False
    pieces = batch[1:].split(b"\n>") if batch.find(b">", 1) > 0 else [batch[1:]]
    records = [piece.partition(b"\n") for piece in pieces]
    sequences = [record[2].translate(CELLS, b"\n") for record in records]
    cells = b"".join(sequences)
    if INVALID in cells and not any(_ODD_SPACE.search(record[2]) for record in records):
        sequences = [record[2].translate(CELLS, b" \n") for record in records]
        cells = b"".join(sequences)
    may_hold_words = any(letter in cells for letter in b"eiol") and not cells.islower()
    if INVALID in cells or (may_hold_words and _LONE_WORD.search(batch)):
        return False
    rows.names += [record[0].decode() for record in records]
    rows.descriptions += [""] * len(records)
    rows.lengths += map(len, sequences)
    rows.cells += cells
    return True


def _read_untidy(source: Source, begin: int, end: int, rows: Rows) -> None:
    lines = source.data[begin:end].replace(b"\0", b"").decode().split("\n")
    first = source.line_at(begin)
    for index, line in enumerate(lines):
        text, number = line.strip(), first + index
        if text.startswith('"') and (quoted := _SPREADSHEET_CELL.fullmatch(text)):
            text = quoted[1].replace('""', '"')
        if text.startswith(">"):
            rows.add(text[1:], b"")
        elif not rows.names:
            raise source.expected(number, "a header that begins with '>'", text)
        elif text and (rows.names[-1].split(" ")[0] != "ss_conf" or not text.isdigit()):
            if not rows.lengths[-1] and re.match("1[A-Za-z]", text):
                following = "".join(lines[index + 1 : index + 2]).lstrip()
                text = text[1:] if re.match("[0-9]+1[A-Za-z]", following) else text
            _read_line(source, number, text, rows)


def _read_line(source: Source, number: int, text: str, rows: Rows) -> None:
    """Read a line that is not a header, and may hold a comment, words or the next header."""
    name = "".join(rows.names[-1].split()[:1])
    text, comment = _split_comment(plain(text).rstrip(",;\t "))
    if comment:
        rows.drop("comments")
        if holds_a_sequence(comment):
            source.doubt(number, "comment", "what looks like a sequence was left out as a comment.")
    if " " in text and ">" not in text and is_prose(text):
        recent = rows.cells[-200:].decode()
        if (
            is_nucleotides(recent)
            or text not in (text.upper(), text.lower())
            or (text.isupper() != recent.isupper())
        ):
            source.doubt(number, "words", f"the words {excerpt(text)} were left out of {name}.")
            rows.drop("notes among the sequences")
            return
        source.doubt(number, "like words", f"{excerpt(text)} was read as residues of {name}.")
    elif rows.lengths[-1] and _is_lone_word(text, rows):
        source.doubt(number, "like words", f"{excerpt(text)} was read as residues of {name}.")
    text, joined, header = text.partition(">")
    rows.extend(cells_of(source, number, name, text, rows.lengths[-1]))
    if joined:
        rows.add(f"{header};{comment}" if comment else header, b"")
        source.doubt(
            number,
            "joined",
            f"{excerpt('>' + header)} follows the residues of {name} without a line break, as "
            "when files are joined. It was read as the next header.",
        )


def _is_lone_word(text: str, rows: Rows) -> bool:
    """Whether a short line in lower case follows a sequence in capitals."""
    if len(text) > 21 or not text.isalpha() or not text[1:].islower() or is_nucleotides(text):
        return False
    return len(text) > 2 and rows.cells[-min(rows.lengths[-1], 1000) :].isupper()


def _split_comment(line: str) -> tuple[str, str]:
    if line.startswith("#") or line == "//":
        return "", line
    text, _, comment = line.partition(";")
    return text, comment


def _from_headers_alone(rows: Rows) -> Rows:
    """Records that have lost their line breaks, with the residues as the header's last word."""
    parts = [header.rsplit(None, 1) for header in rows.names]
    if not all(
        len(words) == 2 and len(words[1]) >= 10 and is_residues(words[1]) for words in parts
    ):
        return rows
    found = Rows.of([w[0] for w in parts], [w[1].encode().translate(CELLS) for w in parts])
    found.warnings.append("The last word of each header was read as its sequence.")
    return found
