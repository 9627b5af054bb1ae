"""GCG's MSF.

Biopython's readers refuse a title or a wrong length in the header, which many programs write.
"""

from __future__ import annotations

import re

import numpy as np

from aligndesk.core.io.alignments.blocks import Blocks
from aligndesk.core.io.alignments.cells import cells_of, holds_a_sequence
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

_NEXT = re.compile(rb"^[ \t]*PileUp\b(?=\s+MSF:)|" + SIGNATURE.pattern, SIGNATURE.flags)
_END_OF_NAMES = re.compile(rb"\n[ \t]*//[ \t]*\n")
_ENTRY = re.compile(r"\s*Name:\s*(?:(\S.{0,300}?)(?:\s+oo)?\s+Len:\s*(\d{1,18})|(\S+))", re.I)
_WEIGHT = re.compile(r"Weight:\s*(\S+)", re.IGNORECASE)
_BLOCK, _GROUP = 50, 10


def read(source: Source) -> Rows:
    ends = [found.end() for found in _END_OF_NAMES.finditer(source.data)]
    starts = [0, *(found.start() for end in ends if (found := _NEXT.search(source.data, end)))]
    starts = list(dict.fromkeys(starts))
    chosen = source.chosen(len(starts))
    lines = source.lines(*starts[chosen : chosen + 2])
    declared: dict[str, int] = {}
    weights = set()
    for number, line in lines:
        if line.strip() == "//":
            break
        if entry := _ENTRY.match(plain(line)):
            declared[" ".join((entry[1] or entry[3]).split())] = int(entry[2] or 0)
            weights.update(_WEIGHT.findall(line))
        elif holds_a_sequence(line) and ":" not in line and "!!" not in line:
            source.doubt(number, "header", "what looks like a sequence above '//' was left out.")
    else:
        raise source.ended("'//' after the list of names")

    blocks = Blocks()
    for number, line in lines:
        words = plain(line).split()
        if "".join(words).isdigit() or words in ([], ["//"]):  # a ruler, or nothing
            blocks.blank_line()
            continue
        sizes = range(min(len(words), 8), 0, -1)
        size = next((size for size in sizes if " ".join(words[:size]) in declared), 0)
        if not size:
            raise source.expected(number, "one of the names listed above '//'", words[0])
        name, text = " ".join(words[:size]), " ".join(words[size:])
        cells = cells_of(source, number, name, text, blocks.length_of(name))
        blocks.add(name, cells.replace(b".", b"-"))
    rows = blocks.rows()
    rows.titles = [""] * len(starts)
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
