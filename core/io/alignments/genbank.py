"""GenBank, and EMBL with its relative UniProt.

Biopython reads the feature tables. It would refuse the first lines that plasmid editors write and
change the case of the letters, so names and sequences are picked out here.
"""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from aligndesk.core.io.alignments.cells import cells_of, holds_a_sequence
from aligndesk.core.io.alignments.rows import Rows
from aligndesk.core.io.source import Source, excerpt, plain
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.model.features import Feature, Remainder, Span, usable_colour
from aligndesk.core.runtime.wording import listed

SIGNATURE = re.compile(rb"^LOCUS\b.{0,200}\d(?:\s|\xc2\xa0)+(?:bp|aa)\b", re.MULTILINE)
EMBL_SIGNATURE = re.compile(rb"^ID {3}\S.{0,200};", re.MULTILINE)

_SIZE = re.compile(r"\b(\d{1,18}) +(bp|aa)\b", re.IGNORECASE)
_NAME_QUALIFIERS = ("label", "gene", "product", "locus_tag", "region_name", "standard_name")
_COLOUR_QUALIFIERS = ("ApEinfo_fwdcolor", "color", "colour")
# A translation would be outdated by the first edit; the others have fields of their own.
_OMITTED_QUALIFIERS = ("translation", "note", *_COLOUR_QUALIFIERS)


@dataclass
class _Record:
    """The text under each keyword, such as DEFINITION or DE, and the sequence."""

    line: int
    fields: dict[str, list[str]] = field(default_factory=dict)
    table: list[str] = field(default_factory=list)
    cells: bytearray = field(default_factory=bytearray)

    def text(self, *keywords: str) -> str:
        return " ".join(line for keyword in keywords for line in self.fields.get(keyword, ()))

    @property
    def name(self) -> str:
        """The versioned accession, or failing that the accession or the locus."""
        keywords = ("VERSION", "SV", "ACCESSION", "AC", "LOCUS", "ID")
        words = (word for key in keywords for word in self.text(key).replace(";", " ").split()[:1])
        name = next((word for word in words if word not in (".", "unknown", "XXX")), "")
        version = re.search(r"; SV (\d+);", self.text("ID"))
        return f"{name}.{version[1]}" if version else name


def read(source: Source) -> Rows:
    rows = Rows(dropped=["references and other annotation"])
    units, unreadable = set(), []
    for record in _records(source):
        name, length = record.name, len(record.cells)
        if size := _SIZE.search(record.text("LOCUS", "ID")):
            units.add(size[2].lower())
            if length and length != int(size[1]):
                rows.warnings.append(f"{name} has {length:,} residues, but declares {size[1]}.")
        try:
            rows.features += _features(record, len(rows.names), stranded="aa" not in units)
        except Exception:  # Biopython signals a malformed table with many types, even assertions
            unreadable.append(f"{name} (line {record.line:,})")
        rows.add(name, record.cells, record.text("DEFINITION", "DE").removesuffix("."))
    if unreadable:
        rows.warnings.append(f"The feature table of {listed(unreadable)} could not be read.")
    if len(units) == 1:
        rows.alphabet = Alphabet.PROTEIN if units == {"aa"} else Alphabet.DNA
    return rows


def _records(source: Source) -> Iterator[_Record]:
    record, keyword = None, ""
    for number, raw in source.lines():
        line = plain(raw)
        if not line.strip():
            continue
        if record is None:
            if not line.startswith(("LOCUS", "ID   ")):
                if holds_a_sequence(line):
                    problem = "what looks like a sequence outside any record was left out."
                    source.doubt(number, "outside", problem)
                continue
            record = _Record(number)
        elif line.startswith("//"):
            yield record
            record, keyword = None, ""
            continue
        elif line.startswith(("LOCUS ", "ID   ")):
            raise source.expected(number, f"'//' to end {excerpt(record.name)}", line)
        if keyword in ("ORIGIN", "SQ"):
            cells = cells_of(source, number, "the sequence", line, len(record.cells))
            record.cells += cells.replace(b".", b"-")
            continue
        if not line[0].isspace():
            keyword = line.split()[0]
            line = line.replace(keyword, " " * len(keyword), 1)
            if keyword == "FEATURES":
                continue
        if keyword in ("FEATURES", "FT"):
            record.table.append(line)
        else:
            record.fields.setdefault(keyword, []).append(line.strip())
    if record is not None:
        if not record.cells:
            raise source.ended(f"the sequence of {excerpt(record.name)}")
        yield record


def _features(record: _Record, row: int, *, stranded: bool) -> list[Feature]:
    if not record.table or not record.cells:
        return []
    from Bio import SeqIO

    length = len(record.cells)
    locus = f"LOCUS       {'record':<16} {length:>11} bp    DNA     circular UNK 01-JAN-1980"
    lines = [locus, "FEATURES             Location/Qualifiers", *record.table, "ORIGIN", "//\n"]
    with warnings.catch_warnings(action="ignore"):
        found = SeqIO.read(io.StringIO("\n".join(lines)), "genbank").features
    features = (_feature(each, row, length, stranded) for each in found if each.type != "source")
    return [feature for feature in features if feature]


def _feature(found: Any, row: int, length: int, stranded: bool) -> Feature | None:
    def first_of(keys: tuple[str, ...]) -> str:
        return next((found.qualifiers[key][0] for key in keys if key in found.qualifiers), "")

    def inside(part: Any) -> Remainder | None:
        start, stop = max(int(part.start), 0), min(int(part.end), length)
        if part.ref or start >= stop:  # with `ref`, it is a part of another record
            return None
        return Remainder(Span(row, start, stop), start - int(part.start), int(part.end) - stop)

    parts = [  # Biopython lists them in the order in which they are read
        part
        for part in getattr(found.location, "parts", ())
        if isinstance(part.start, int) and isinstance(part.end, int)
    ]
    strands = [-1 if part.strand == -1 else 1 for part in parts]
    return Feature(
        first_of(_NAME_QUALIFIERS) or found.type,
        tuple(Span(row, int(part.start), int(part.end)) for part in parts),
        colour=usable_colour(first_of(_COLOUR_QUALIFIERS)),
        note="; ".join(found.qualifiers.get("note", ())),
        type=found.type,
        strand=strands[0] if strands and stranded else 0,
        qualifiers=tuple(
            (key, value)
            for key, values in found.qualifiers.items()
            if key not in _OMITTED_QUALIFIERS
            for value in values
        ),
        opposite=tuple(n for n, strand in enumerate(strands) if strand != strands[0]),
    ).cropped([inside(part) for part in parts])
