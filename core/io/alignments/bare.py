"""One sequence with no name, as copied from a web page or a paper."""

from __future__ import annotations

import re

from aligndesk.core.io.alignments.rows import Rows
from aligndesk.core.io.source import Source

# Unlike prose, it begins with a long word or with groups of ten.
SIGNATURE = re.compile(
    rb"\A[\s\d]*+(?:[A-Z*-]{20}|[a-z*-]{20}|(?:[A-Za-z*-]{10}\s){2})[A-Za-z*?.~\s\d-]*+\Z"
)


def read(source: Source) -> Rows:
    name = "sequence"
    cells = b"".join(source.cells(number, name, line) for number, line in source.lines())
    rows = Rows.of([name], [cells])
    rows.warnings.append("There is no '>' line, so all of the text was read as one sequence.")
    return rows
