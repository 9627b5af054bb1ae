"""GCG's MSF.

Biopython's readers refuse a title or a wrong length in the header, which many programs write.
"""

from __future__ import annotations

import re

import numpy as np

from aligndesk.core.io.alignments.blocks import Blocks
from aligndesk.core.io.alignments.rows import Rows
from aligndesk.core.io.alignments.writing import fitted_names, padded, unlike_markup, write_labelled
from aligndesk.core.io.formats import OutputFile
from aligndesk.core.io.source import Source, excerpt, plain
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.wording import listed

SIGNATURE = re.compile(
    rb"^(?:[ \t]*!![AN]A_MULTIPLE|[^>\n]{0,300}\bMSF:.{0,40}\bType:|[ \t]*Name:.{0,300}\bLen:)",
    re.MULTILINE | re.IGNORECASE,
)

_ENTRY = re.compile(r"\s*Name:\s*(\S+)(?:.*?\bLen:\s*(\d{1,18}))?", re.IGNORECASE)
_WEIGHT = re.compile(r"Weight:\s*(\S+)", re.IGNORECASE)
_BLOCK, _GROUP = 50, 10


def read(source: Source) -> Rows:
    lines = source.lines()
    declared: dict[str, int] = {}
    weights = set()
    for _, line in lines:
        if line.strip() == "//":
            break
        if entry := _ENTRY.match(plain(line)):
            declared[entry[1]] = int(entry[2] or 0)
            weights.update(_WEIGHT.findall(line))
    else:
        raise source.ended("'//' after the list of names")

    blocks = Blocks()
    for number, line in lines:
        name, *groups = plain(line).split() or [""]
        if all(word.isdigit() for word in (name or "0", *groups)):  # a ruler, or nothing
            blocks.blank_line()
        elif name in declared:
            blocks.add(name, source.cells(number, name, "".join(groups)))
        else:
            raise source.expected(number, "one of the names listed above '//'", name)
    rows = blocks.rows()
    _compare_with_header(source, rows, declared)
    if len(weights) > 1:
        rows.drop("sequence weights")
    return rows


def write(alignment: Alignment, out: OutputFile) -> None:
    labels = padded(fitted_names(alignment.names, out, unlike_markup), 12)
    texts = [row.tobytes().replace(b"-", b".") for row in alignment.matrix]
    checks = [_checksum(text) for text in texts]
    family, kind = ("NA", "N") if alignment.alphabet.is_nucleotide else ("AA", "P")
    out.line(f"!!{family}_MULTIPLE_ALIGNMENT 1.0\n")
    out.line(f"  MSF: {alignment.width}  Type: {kind}  Check: {sum(checks) % 10_000}  ..\n")
    for label, check in zip(labels, checks, strict=True):
        out.line(f" Name: {label} Len: {alignment.width}  Check: {check:4}  Weight: 1.00")
    out.line("\n//")
    for start in range(0, alignment.width, _BLOCK):
        cells = alignment.matrix[:, start : start + _BLOCK]
        dotted = np.where(cells == ord("-"), np.uint8(ord(".")), cells)
        out.line()
        write_labelled(
            out, labels, np.insert(dotted, range(_GROUP, cells.shape[1], _GROUP), ord(" "), 1)
        )


def _checksum(text: bytes) -> int:
    codes = np.frombuffer(text.upper(), np.uint8)
    return int(codes @ (np.arange(len(codes)) % 57 + 1)) % 10_000


def _compare_with_header(source: Source, rows: Rows, declared: dict[str, int]) -> None:
    found = dict(zip(rows.names, rows.lengths, strict=True))
    if absent := [name for name, length in declared.items() if length and name not in found]:
        raise source.ended(f"the sequence of {excerpt(absent[0])}")
    if short := [name for name, length in found.items() if length < declared[name]]:
        rows.warnings.append(
            f"The header gives a greater length for {listed(short)}; the file may be incomplete."
        )
