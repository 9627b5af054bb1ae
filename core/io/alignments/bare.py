"""One sequence with no name, as copied from a web page, a paper or a GenBank record."""

from __future__ import annotations

import re

from aligndesk.core.io.alignments.cells import DOT, cells_of, is_prose
from aligndesk.core.io.alignments.rows import Rows
from aligndesk.core.io.source import Source, excerpt

WITH_KEYWORD = re.compile(rb"\A\s*+(?:ORIGIN\b|SQ {1,3}(?i:sequence)\b).*+\n")
# Unlike prose, it begins with a long word or with groups of ten.
SIGNATURE = re.compile(
    rb"\A[\s\d]*+(?:[A-Z*-]{20}|[a-z*-]{20}|(?:[A-Za-z*-]{10}\s){2})"
    rb"[A-Za-z*?.~\s\d-]*+(?://\s*+)?\Z"
)


def read(source: Source) -> Rows:
    keyword = WITH_KEYWORD.match(source.data)
    rows = Rows.of(["sequence"], [b""])
    lines = source.lines(keyword.end() if keyword else 0)
    for number, line in lines:
        if line.strip() == "//":
            break
        if is_prose(line) and not line.isupper():
            source.doubt(number, "words", f"the words {excerpt(line)} were left out.")
        else:
            rows.extend(cells_of(source, number, "sequence", line, len(rows.cells)))
    if rest := next((number for number, line in lines if line), 0):
        rows.note_rest(rest)
    if not keyword:
        rows.warnings.append("There is no '>' line, so all of the text was read as one sequence.")
    rows.cells = rows.cells.replace(bytes([DOT]), b"-")
    return rows
