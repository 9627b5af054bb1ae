"""Features from GFF3, and from the older GFF and GTF, which differ only in their last column."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple
from urllib.parse import unquote

from aligndesk.core.io.annotations.positions import accession_in
from aligndesk.core.io.source import Source, plain
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.features import Feature, Remainder, Span, usable_colour
from aligndesk.core.model.genes import genes_of, is_misannotated
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted, listed

SIGNATURE = re.compile(rb"^(?:##gff-version|(?:[^\t\n]+\t){3}\d+\t\d+\t)", re.MULTILINE)

_SUBSEQUENCE = re.compile(r"(.+)/(\d{1,12})-\d+")
_NAME_KEYS = ("name", "gene", "gene_name", "product", "id", "gene_id")
_WHOLE_SEQUENCE = ("region", "source", "chromosome", "contig")
_OMITTED_KEYS = ("translation", "note", "color", "colour", "part", "codon_start")
_STRANDS = {"+": 1, "-": -1}

_Places = dict[str, list[tuple[int, int]]]
"""The rows that each sequence name may mean, with the residues missing from their start."""


class Record(NamedTuple):
    """One line. Its positions are still text, and the keys of its attributes in lower case."""

    line: int
    sequence: str
    kind: str
    first: str
    last: str
    strand: str
    phase: str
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
            name, _, kind, first, last, _, strand, phase, attributes = nine
            yield Record(number, name, kind, first, last, strand, phase, _attributes(attributes))


def features_of(source: Source, alignment: Alignment) -> list[Feature]:
    """The features of the alignment's sequences.

    A row called `name/11-50` is taken to hold residues 11 to 50 of `name`. A file about one
    sequence also fits a lone row of another name, if it gives no name or its genes are open there.
    """
    records, places = list(records_of(source)), _places(alignment)
    names = {each.sequence for each in records}
    if len(alignment) == len(names) == 1 and not _rows_called(name := names.pop(), places):
        trial = alignment.with_matrix(alignment.matrix)
        quiet = Source(source.data, source.origin, Task(on_warning=lambda _: None))
        with suppress(AlignDeskError):
            trial.features = tuple(_placed(quiet, records, {name: [(0, 0)]}, alignment))
            if name == "." or (genes_of(trial, 0) and not is_misannotated(trial, 0)):
                places[name] = [(0, 0)]
        if name in places and name != ".":
            source.task.warn(
                f"{source.origin} is about {name}, but its genes fit {alignment.names[0]}, "
                "so they were used."
            )
    return _placed(source, records, places, alignment)


def _placed(
    source: Source, records: list[Record], places: _Places, alignment: Alignment
) -> list[Feature]:
    lengths = alignment.lengths().tolist()
    circular = {each.sequence for each in records if each.attributes.get("is_circular") == "true"}
    features, outside = [], 0
    strangers: dict[str, None] = {}
    for lines in _grouped(records):
        name, parts = lines[0].sequence, _in_reading_order(source, lines)
        rows = _rows_called(name, places)
        if not rows:
            strangers[name] = None
        for row, offset in rows:
            length, own_name = lengths[row], not _SUBSEQUENCE.fullmatch(alignment.names[row])
            pieces = _around_origin(parts, length) if name in circular and own_name else parts
            outside += own_name and any(part.stop > length for part in pieces)
            feature = _feature(pieces, alignment.row_ids[row], offset, length)
            whole = (Span(alignment.row_ids[row], 0, length),)
            if feature and not (feature.type in _WHOLE_SEQUENCE and feature.spans == whole):
                features.append(feature)
    _account(source, bool(features), list(strangers), outside)
    return features


class _Part(NamedTuple):
    start: int
    stop: int
    record: Record


def _grouped(records: list[Record]) -> list[list[Record]]:
    """The lines of each feature: those that share an ID, or the CDS lines of one transcript."""
    transcripts = {
        each.attributes.get("id") for each in records if each.kind in ("mRNA", "transcript")
    }
    groups: dict[object, list[Record]] = {}
    for record in records:
        attributes = record.attributes
        key = attributes.get("id")
        parent = attributes.get("parent") or attributes.get("transcript_id")
        if record.kind == "CDS" and parent and (key is None or parent in transcripts):
            key = parent
        groups.setdefault((record.sequence, record.kind, key or record.line), []).append(record)
    return list(groups.values())


def _in_reading_order(source: Source, lines: list[Record]) -> list[_Part]:
    """Lines are sorted along their strand, unless they are numbered or are trans-spliced."""
    parts = [_Part(*_range(source, each.line, each.first, each.last), each) for each in lines]
    numbers = [re.match("[0-9]{1,9}", each.attributes.get("part", "")) for each in lines]
    if all(numbers):
        order = [int(number[0]) for number in numbers if number]
        return [parts[n] for n in sorted(range(len(parts)), key=order.__getitem__)]
    strands = {each.strand for each in lines}
    if len(strands) > 1 or "trans-splicing" in lines[0].attributes.get("exception", ""):
        return parts
    return sorted(parts, key=lambda part: part.start, reverse=strands == {"-"})


def _around_origin(parts: list[_Part], length: int) -> list[_Part]:
    """On a circular sequence, positions past the end go on from the start."""
    pieces = []
    for start, stop, record in parts:
        halves = [(start, min(stop, length)), (max(start - length, 0), stop - length)]
        if record.strand == "-":
            halves.reverse()
        pieces += [_Part(left, right, record) for left, right in halves if left < right]
    return pieces


def _range(source: Source, line: int, first: str, last: str) -> tuple[int, int]:
    start = source.number(line, "a start position", first)
    stop = source.number(line, "an end position", last)
    if not 1 <= start <= stop:
        raise source.expected(line, "positions with 1 ≤ start ≤ end", f"{first} {last}")
    return start - 1, stop


def _rows_called(name: str, places: _Places) -> list[tuple[int, int]]:
    """The rows of that name, or failing that, of that accession without its version."""
    spellings = (name, unquote(name), re.sub(r"\.[0-9]{1,2}$", "", name))
    return next((places[each] for each in spellings if each in places), [])


def _places(alignment: Alignment) -> _Places:
    places: _Places = {}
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


def _feature(parts: list[_Part], row_id: int, offset: int, length: int) -> Feature | None:
    """The feature on a row that holds `length` residues from `offset` on."""
    first = parts[0].record
    attributes = {k: v for part in parts[::-1] for k, v in part.record.attributes.items()}
    feature = Feature(
        next((attributes[key] for key in _NAME_KEYS if attributes.get(key)), first.kind),
        tuple(Span(row_id, part.start, part.stop) for part in parts),
        colour=usable_colour(attributes.get("color") or attributes.get("colour", "")),
        note=attributes.get("note", ""),
        type=first.kind,
        strand=_STRANDS.get(first.strand, 0),
        qualifiers=tuple(pair for pair in attributes.items() if pair[0] not in _OMITTED_KEYS),
        opposite=tuple(n for n, part in enumerate(parts) if part.record.strand != first.strand),
    ).with_phase({"1": 1, "2": 2}.get(first.phase, 0))

    def inside(part: _Part) -> Remainder | None:
        start, stop = max(part.start, offset), min(part.stop, offset + length)
        span = Span(row_id, start - offset, stop - offset)
        return Remainder(span, start - part.start, part.stop - stop) if start < stop else None

    return feature.cropped([inside(part) for part in parts])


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
