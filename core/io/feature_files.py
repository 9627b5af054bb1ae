"""Importing annotations into an open alignment, from any format that has them."""

from __future__ import annotations

from dataclasses import replace

from aligndesk.core.io.alignments import nexus
from aligndesk.core.io.alignments.charsets import charset_features
from aligndesk.core.io.alignments.files import assemble, read_rows
from aligndesk.core.io.annotations import gff
from aligndesk.core.io.source import Source
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.features import Feature, Span
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.decoding import PathLike, origin_of, read_text
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import listed

_HEAD = 1 << 16


def read_features(path: PathLike, alignment: Alignment, task: Task) -> list[Feature]:
    """Features from GFF, GenBank, EMBL, Stockholm or NEXUS, attached to the alignment's rows.

    NEXUS without a matrix describes the alignment's present columns.
    """
    origin = origin_of(path)
    source = Source(read_text(path, task).encode(), origin, task)
    if gff.SIGNATURE.search(source.data, 0, _HEAD):
        return gff.features_of(source, alignment)
    if nexus.SIGNATURE.search(source.data, 0, _HEAD) and b"matrix" not in source.data.lower():
        features = charset_features(nexus.read_charsets(source, alignment.width), alignment)
    else:
        loaded = assemble(read_rows(source), origin)
        for warning in loaded.warnings:
            task.warn(warning)
        features = _transferred(loaded.alignment, alignment, source)
    if not features:
        raise AlignDeskError(f"{origin} has no features.")
    return features


def _transferred(annotated: Alignment, alignment: Alignment, source: Source) -> list[Feature]:
    """Copy features to the rows with the same residues, preferring a row with the same name."""
    by_residues: dict[bytes, list[int]] = {}
    for row in range(len(alignment)):
        by_residues.setdefault(_normalised(alignment, row), []).append(row)
    targets: dict[int, list[int]] = {}
    for row in sorted({span.row_id for feature in annotated.features for span in feature.spans}):
        matching = by_residues.get(_normalised(annotated, row), [])
        same_name = [each for each in matching if alignment.names[each] == annotated.names[row]]
        targets[row] = [alignment.row_ids[each] for each in same_name or matching]
    unmatched = [annotated.names[row] for row, found in targets.items() if not found]
    if unmatched:
        problem = f"no row here has the residues of {listed(unmatched, 3)}"
        if len(unmatched) == len(targets):
            raise AlignDeskError(f"The features in {source.origin} do not fit: {problem}.")
        source.task.warn(f"Some features were left out: {problem}.")
    features = []
    for feature in annotated.features:
        spans = [Span(to, start, stop) for row, start, stop in feature.spans for to in targets[row]]
        rows = dict.fromkeys(span.row_id for span in spans)
        if feature.strand:  # it lies in one row, so each gets its own
            features += [
                replace(feature, spans=tuple(span for span in spans if span.row_id == row))
                for row in rows
            ]
        elif spans:
            features.append(replace(feature, spans=tuple(spans)))
    return features


def _normalised(alignment: Alignment, row: int) -> bytes:
    return alignment.residues(row).tobytes().upper().replace(b"U", b"T")
