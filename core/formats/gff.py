"""Features from GFF3, and from the older GFF and GTF, which differ only in their last column."""

from __future__ import annotations

import re
from dataclasses import replace
from urllib.parse import unquote

from aligndesk.core.formats.source import Source, plain
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.features import Feature, Span
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.wording import counted, listed

SIGNATURE = re.compile(rb"^(?:##gff-version|(?:[^\t\n]+\t){3}\d+\t\d+\t)", re.MULTILINE)

_SUBSEQUENCE = re.compile(r"(.+)/(\d{1,12})-\d+")
_NAME_KEYS = ("name", "gene", "gene_name", "product", "id", "gene_id")
_WHOLE_SEQUENCE = ("region", "source", "chromosome", "contig")


def features_of(source: Source, alignment: Alignment) -> list[Feature]:
    """The features of the alignment's sequences. Lines that share an ID make one feature.

    A row called `name/11-50` is taken to hold residues 11 to 50 of `name`.
    """
    places, lengths = _places(alignment), alignment.lengths().tolist()
    features: dict[object, tuple[Feature, list[Span]]] = {}
    strangers: dict[str, None] = {}
    outside = 0
    for number, (name, _, kind, first, last, *rest) in _records(source):
        start, stop = _range(source, number, first, last)
        rows = places.get(name) or places.get(unquote(name))
        if not rows:
            strangers[name] = None
            continue
        attributes = _attributes(rest[3] if len(rest) > 3 else "")
        for row, offset in rows:
            span = Span(
                alignment.row_ids[row], max(start - offset, 0), min(stop - offset, lengths[row])
            )
            outside += stop - offset > lengths[row] and name == alignment.names[row]
            whole = kind in _WHOLE_SEQUENCE and span.stop - span.start == lengths[row]
            if span.start < span.stop and not whole:
                key = (name, kind, attributes.get("id", number))
                feature = _feature(kind, rest[1] if len(rest) > 1 else "", attributes)
                features.setdefault(key, (feature, []))[1].append(span)
    _account(source, bool(features), list(strangers), outside)
    return [replace(feature, spans=tuple(spans)) for feature, spans in features.values()]


def _records(source: Source) -> list[tuple[int, list[str]]]:
    records = []
    first = SIGNATURE.search(source.data)
    for number, line in source.lines(first.start() if first else 0):
        if line.startswith(("##FASTA", ">")):
            break
        if line.strip() and not line.lstrip().startswith("#"):
            fields = line.split("\t") if line.count("\t") >= 4 else plain(line).split(None, 8)
            if len(fields) < 5:
                raise source.expected(number, "the nine columns of a GFF feature", line)
            records.append((number, [field.strip() for field in fields]))
    return records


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
        elif name.startswith(("sp|", "tr|")):  # UniProt's GFF has only the accession
            places.setdefault(name.split("|")[1], []).append((row, 0))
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
        colour=colour.lower() if re.fullmatch("#[0-9a-fA-F]{6}", colour) else "",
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
