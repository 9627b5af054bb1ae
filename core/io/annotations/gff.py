"""Features from GFF3, and from the older GFF and GTF, which differ only in their last column."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple
from urllib.parse import unquote

from aligndesk.core.io.annotations.positions import accession_in
from aligndesk.core.io.source import Source, plain
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.features import Feature, Span, usable_colour
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.wording import counted, listed

SIGNATURE = re.compile(rb"^(?:##gff-version|(?:[^\t\n]+\t){3}\d+\t\d+\t)", re.MULTILINE)

_SUBSEQUENCE = re.compile(r"(.+)/(\d{1,12})-\d+")
_NAME_KEYS = ("name", "gene", "gene_name", "product", "id", "gene_id")
_WHOLE_SEQUENCE = ("region", "source", "chromosome", "contig")


class Record(NamedTuple):
    """One line. Its positions are still text, and the keys of its attributes in lower case."""

    line: int
    sequence: str
    kind: str
    first: str
    last: str
    strand: str
    attributes: dict[str, str]


def records_of(source: Source) -> Iterator[Record]:
    for number, line in source.lines(source.start_of(SIGNATURE)):
        if line.startswith(("##FASTA", ">")):
            return
        if line.strip() and not line.lstrip().startswith("#"):
            fields = line.split("\t") if line.count("\t") >= 4 else plain(line).split(None, 8)
            if len(fields) < 5:
                raise source.expected(number, "the nine columns of a GFF feature", line)
            nine = [field.strip() for field in (*fields, "", "", "", "")[:9]]
            name, _, kind, first, last, _, strand, _, attributes = nine
            yield Record(number, name, kind, first, last, strand, _attributes(attributes))


def features_of(source: Source, alignment: Alignment) -> list[Feature]:
    """The features of the alignment's sequences. Lines that share an ID make one feature.

    A row called `name/11-50` is taken to hold residues 11 to 50 of `name`.
    """
    places, lengths = _places(alignment), alignment.lengths().tolist()
    features: dict[object, tuple[Feature, list[Span]]] = {}
    strangers: dict[str, None] = {}
    outside = 0
    for number, name, kind, first, last, strand, attributes in records_of(source):
        start, stop = _range(source, number, first, last)
        rows = places.get(name) or places.get(unquote(name))
        if not rows:
            strangers[name] = None
            continue
        for row, offset in rows:
            span = Span(
                alignment.row_ids[row], max(start - offset, 0), min(stop - offset, lengths[row])
            )
            outside += stop - offset > lengths[row] and name == alignment.names[row]
            whole = kind in _WHOLE_SEQUENCE and span.stop - span.start == lengths[row]
            if span.start < span.stop and not whole:
                key = (name, kind, attributes.get("id", number))
                feature = _feature(kind, strand, attributes)
                features.setdefault(key, (feature, []))[1].append(span)
    _account(source, bool(features), list(strangers), outside)
    return [replace(feature, spans=tuple(spans)) for feature, spans in features.values()]


def _range(source: Source, line: int, first: str, last: str) -> tuple[int, int]:
    start = source.number(line, "a start position", first)
    stop = source.number(line, "an end position", last)
    if not 1 <= start <= stop:
        raise source.expected(line, "positions with 1 ≤ start ≤ end", f"{first} {last}")
    return start - 1, stop


def _places(alignment: Alignment) -> dict[str, list[tuple[int, int]]]:
    """The rows that each sequence name may mean, with the residues missing from their start."""
    places: dict[str, list[tuple[int, int]]] = {}
    for row, name in enumerate(alignment.names):
        places.setdefault(name, []).append((row, 0))
        if part := _SUBSEQUENCE.fullmatch(name):
            places.setdefault(part[1], []).append((row, int(part[2]) - 1))
        elif accession := accession_in(name):
            places.setdefault(accession, []).append((row, 0))
    return places


def _attributes(column: str) -> dict[str, str]:
    pairs = (re.split(r"[= ]", item.strip(), maxsplit=1) for item in column.split(";"))
    return {pair[0].lower(): unquote(pair[1].strip(' "')) for pair in pairs if len(pair) == 2}


def _feature(kind: str, strand: str, attributes: dict[str, str]) -> Feature:
    name = next((attributes[key] for key in _NAME_KEYS if attributes.get(key)), kind)
    colour = attributes.get("color") or attributes.get("colour", "")
    notes = (kind, "reverse strand" if strand == "-" else "", attributes.get("note", ""))
    return Feature(
        name,
        (),
        colour=usable_colour(colour),
        note="; ".join(filter(None, notes)),
    )


def _account(source: Source, found: bool, strangers: list[str], outside: int) -> None:
    if not found:
        about = f"; it is about {listed(strangers, 3)}" if strangers else ""
        raise AlignDeskError(f"{source.origin} has no features within these sequences{about}.")
    if strangers:
        source.task.warn(f"Features of {listed(strangers)} were left out: no row has that name.")
    if outside:
        source.task.warn(
            f"{counted(outside, 'feature')} ran past the end of the sequence; "
            "the part outside was left out."
        )
