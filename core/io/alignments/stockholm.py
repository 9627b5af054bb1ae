"""Stockholm, as Pfam, Rfam and HMMER write it.

Biopython's readers refuse markup that they do not know or that comes before its sequence.
"""

from __future__ import annotations

import re
from collections import defaultdict

import numpy as np

from aligndesk.core.io.alignments.blocks import Blocks
from aligndesk.core.io.alignments.rows import Rows
from aligndesk.core.io.alignments.writing import (
    fitted_descriptions,
    fitted_names,
    padded,
    unlike_markup,
    write_labelled,
)
from aligndesk.core.io.formats import OutputFile
from aligndesk.core.io.source import Source, plain
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.model.features import Feature, Span
from aligndesk.core.model.selection import runs_of
from aligndesk.core.runtime.arrays import Boolx1

SIGNATURE = re.compile(rb"^[ \t]*#(?:[ \t]|\xc2\xa0)*STOCKHOLM\b", re.MULTILINE | re.IGNORECASE)

_BRACKETS = b"<>()[]{}"
_MEANINGS = {
    "SS": {"helix": b"HGI", "strand": b"E"},
    "TM": {"transmembrane": b"M"},
    "AS": {"active site": b"*"},
    "pAS": {"predicted active site": b"*"},
    "sAS": {"active site": b"*"},
    "LI": {"ligand binding": b"*"},
}
_Markup = dict[tuple[str | None, str], list[str]]  # by row name (None for columns) and tag


def read(source: Source) -> Rows:
    start = source.start_of(SIGNATURE)
    blocks, markup = Blocks(), _Markup()
    descriptions = defaultdict(list)
    annotated = closed = False
    lines = source.lines(start)
    next(lines)
    for number, line in lines:
        match plain(line).split(None, 3):
            case []:
                blocks.blank_line()
            case ["//"]:
                closed = True
                break
            case ["#=GS", name, "DE", _]:
                descriptions[name].append(line.split(None, 3)[-1])
            case [word, *rest] if word.startswith("#"):
                annotated = True
                if word == "#=GR" and len(rest) == 3:
                    markup.setdefault((rest[0], rest[1]), []).append(rest[2])
                elif word == "#=GC" and len(rest) == 2:
                    markup.setdefault((None, rest[0].removesuffix("_cons")), []).append(rest[1])
            case [name, *pieces]:
                if not pieces:
                    raise source.expected(number, "a name followed by its residues", line)
                blocks.add(name, source.cells(number, name, "".join(pieces)))
    rows = blocks.rows()
    joined = {name: " ".join(parts) for name, parts in descriptions.items()}
    rows.descriptions = [joined.get(name, "") for name in rows.names]
    rows.note_title(source.data[:start])
    _add_features(rows, markup)
    if annotated:
        rows.drop("Stockholm markup (#=GF, #=GS, #=GR and #=GC lines)")
    if not closed:
        rows.warnings.append("The closing '//' is missing; the file may be incomplete.")
    elif any(line for _, line in lines):
        rows.note_further_alignments()
    return rows


def write(alignment: Alignment, out: OutputFile) -> None:
    names = fitted_names(alignment.names, out, unlike_markup)
    labels = padded(names)
    out.line("# STOCKHOLM 1.0")
    for label, description in zip(labels, fitted_descriptions(alignment, out), strict=True):
        if description:
            out.line(f"#=GS {label}DE {description}")
    write_labelled(out, labels, alignment.matrix)
    out.line("//")


def _add_features(rows: Rows, markup: _Markup) -> None:
    index = {name: row for row, name in enumerate(rows.names)}
    starts = np.cumsum([0, *rows.lengths])
    cells = np.frombuffer(rows.cells, np.uint8)
    for (name, tag), pieces in markup.items():
        for meaning, marked in _marked_columns(tag, "".join(pieces).encode()).items():
            if name is None:
                rows.charsets.append(
                    (meaning, np.flatnonzero(marked[: max(rows.lengths, default=0)]))
                )
            elif (row := index.get(name)) is not None and len(marked) == rows.lengths[row]:
                residues = marked[cells[starts[row] : starts[row + 1]] != GAP]
                runs = runs_of(np.flatnonzero(residues)).tolist()
                if spans := tuple(Span(row, start, stop) for start, stop in runs):
                    rows.features.append(Feature(meaning, spans, note=f"#=GR {tag}"))


def _marked_columns(tag: str, text: bytes) -> dict[str, Boolx1]:
    is_rna = tag == "SS" and any(bracket in text for bracket in _BRACKETS)
    meanings = {"base pairs": _BRACKETS} if is_rna else _MEANINGS.get(tag, {})
    marks = np.frombuffer(text, np.uint8)
    return {meaning: np.isin(marks, list(symbols)) for meaning, symbols in meanings.items()}
