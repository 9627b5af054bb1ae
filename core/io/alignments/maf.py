"""MAF, the blocks of a genome alignment as UCSC's tools write them."""

from __future__ import annotations

import re

from aligndesk.core.io.alignments.cells import cells_of
from aligndesk.core.io.alignments.rows import Rows
from aligndesk.core.io.source import Source

SIGNATURE = re.compile(rb"^(?:##maf\b|a\b.*\ns +\S+ +\d+ +\d+ +[-+] )", re.MULTILINE)

_BLOCK = re.compile(rb"^a(?: .*)?$", re.MULTILINE)


def read(source: Source) -> Rows:
    starts = [found.start() for found in _BLOCK.finditer(source.data)]
    rows = Rows(titles=[""] * len(starts), dropped=["scores and qualities"])
    if not starts:
        return rows
    rows.note_title(b"\n".join(re.findall(rb"(?m)^[^#].*", source.data[: starts[0]])))
    chosen = source.chosen(len(starts))
    for number, line in source.lines(*starts[chosen : chosen + 2]):
        match line.split():
            case ["s", name, first, size, strand, _, text]:
                start = source.number(number, "a start position", first)
                end = start + source.number(number, "a length", size)
                cells = cells_of(source, number, name, text).replace(b".", b"-")
                rows.add(name, cells, f"{start + 1}-{end} {strand}")
            case ["s", *_]:
                raise source.expected(number, "a name, a position and the residues", line)
            case [kind, *_] if kind not in ("a", "i", "e", "q") and kind[0] != "#":
                raise source.expected(number, "a line that begins with s, i, e or q", line)
    return rows
