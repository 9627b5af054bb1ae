"""Aligning many sequences to a reference.

Each sequence is aligned to the reference alone, so time and memory grow in proportion to their
number. Insertions at one site share columns, but are not aligned with each other.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP, Alphabet
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.model.edits.residues import overtype, reverse_complement
from aligndesk.core.model.edits.rows import with_fresh_ids
from aligndesk.core.model.features import Feature, Span
from aligndesk.core.model.genes import genes_of, replacing_annotations
from aligndesk.core.model.selection import runs_of
from aligndesk.core.msa.adding import add_sequences
from aligndesk.core.msa.method import Result
from aligndesk.core.reference.placement import Placement, Projection, ReferenceAligner
from aligndesk.core.runtime.arrays import Boolx1, I64x1, U8x1, U8x2
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.limits import check_shape
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted, listed

REMOVED_INSERTION = "removed_insertion"
"""The type of the feature that keeps, as its note, bases that were left out to keep the length.

It lies on the base before them, or on the first base if its `side` qualifier is `before`.
"""

_POORLY_ALIGNED = 0.2  # the share of a sequence that may be left unaligned without a warning


def align_to_reference(
    sequences: Alignment, reference: Alignment, task: Task, *, keep_length: bool = False
) -> Result:
    """The reference, which is one row, followed by the sequences that match it.

    The sequences keep their row ids. One with the reference's name and bases is not repeated.
    """
    twin = find_row(sequences, reference, same_name=True)
    if twin is None:
        first = with_fresh_ids(reference.ungapped(), sequences)
        return add_by_reference(first, 0, sequences, task, keep_length=keep_length)
    first = _with_genes(sequences, twin, reference).take([twin]).ungapped()
    others = sequences.take([row for row in range(len(sequences)) if row != twin])
    for part in (first, others):
        part.features = _features_of(part)
    return add_by_reference(first, 0, others, task, keep_length=keep_length)


def extend_alignment(
    alignment: Alignment, reference: Alignment, new: Alignment, task: Task, *, keep_length: bool
) -> Result:
    """Add rows to an alignment by way of a reference, which need not be one of its rows."""
    if alignment.looks_unaligned():
        first = align_to_reference(alignment, reference, task.part(0, 0.5), keep_length=keep_length)
        alignment, task = first.alignment, task.part(0.5, 1)
    if (row := find_row(alignment, reference)) is not None:
        alignment = _with_genes(alignment, row, reference)
        return add_by_reference(
            alignment, row, with_fresh_ids(new, alignment), task, keep_length=keep_length
        )
    guide = with_fresh_ids(reference.ungapped(), alignment)
    place_rows(alignment.take([int(alignment.lengths().argmax())]), guide, task.quiet())
    if guide.width == alignment.width:  # as other programs write it: a column for each base
        both = _joined(alignment, guide, np.vstack([alignment.matrix, guide.matrix]))
    else:
        both = add_sequences(alignment, guide, task.part(0, 0.5))
    exact = keep_length and both.width == alignment.width
    result = add_by_reference(
        both, len(alignment), with_fresh_ids(new, both), task, keep_length=exact
    )
    grown = result.alignment.take(np.delete(np.arange(len(result.alignment)), len(alignment)))
    grown.features = _features_of(grown)
    if keep_length and not exact:
        kept = keeping_columns(grown, alignment)
        return Result(kept.alignment, result.summary, {**result.report, **kept.report})
    return replace(result, alignment=grown)


def add_by_reference(
    alignment: Alignment, row: int, new: Alignment, task: Task, *, keep_length: bool = False
) -> Result:
    """The rows of `alignment`, then those of `new` that match its row `row`.

    The alignment gains only columns of gaps, and none with `keep_length`. Row ids must be
    distinct. The report names the rows that were turned or left out, and the removed insertions.
    """
    placed, placements, report = place_rows(new, alignment.take([row]), task.part(0, 0.9))
    columns = alignment.columns_of(row)
    room = np.diff(columns, prepend=-1, append=alignment.width) - 1  # after each number of bases
    needed = room.copy()
    for each, placement in enumerate(placements if not keep_length else ()):
        for after, letters in placement.insertions(placed.residues(each)).items():
            needed[after] = max(needed[after], len(letters))
    slots = np.append(0, np.cumsum(needed + 1))  # the first column after each number of bases
    check_shape(len(alignment) + len(placed), slots[-1] - 1, "The alignment would be too large")

    matrix = np.full((len(alignment) + len(placed), slots[-1] - 1), GAP, np.uint8)
    added = needed - room
    old = np.arange(alignment.width)
    # New columns follow the old ones of their site, but come first at the alignment's start.
    moved = np.cumsum(added)[np.maximum(np.searchsorted(columns, old, side="right") - 1, 0)]
    matrix[: len(alignment), old + moved] = alignment.matrix
    removed: dict[int, dict[int, bytes]] = {}
    for each, (cells, placement) in enumerate(
        zip(matrix[len(alignment) :], placements, strict=True)
    ):
        task.report(0.9 + 0.1 * each / len(placed))
        projection = placement.project(placed.residues(each), len(columns))
        if left_out := _lay_out(projection, slots, cells):
            removed[each] = left_out

    kept = {each: _kept(placements[each], placed.residues(each), removed[each]) for each in removed}
    report["insertions"] = _remove(placed, kept, {each: list(removed[each]) for each in removed})
    summary = f"Aligned {counted(len(placed), 'sequence')} to {alignment.names[row]}."
    return Result(_joined(alignment, placed, matrix), summary, report)


def keeping_columns(grown: Alignment, original: Alignment) -> Result:
    """Take out the columns that adding rows gave to `original`, which are the first of `grown`.

    The report places each removed insertion after a column of `original`.
    """
    count = len(original)
    filled = np.flatnonzero((original.matrix != GAP).any(axis=0))
    is_old = (grown.matrix[:count] != GAP).any(axis=0)
    matrix = np.full((len(grown), original.width), GAP, np.uint8)
    matrix[:, filled] = grown.matrix[:, is_old]
    column_before = np.append(0, filled + 1)[np.cumsum(is_old)]
    new = grown.take(range(count, len(grown))).ungapped()
    new.features = _features_of(new)
    kept, sites = {}, {}
    for row in range(len(new)):
        columns = grown.columns_of(count + row)
        if len(runs := runs_of(np.flatnonzero(~is_old[columns]))):
            kept[row], sites[row] = is_old[columns], column_before[columns[runs[:, 0]]].tolist()
    report = {"insertions": _remove(new, kept, sites)}
    return Result(_joined(original, new, matrix), report=report)


def place_rows(
    sequences: Alignment, reference: Alignment, task: Task
) -> tuple[Alignment, list[Placement], dict[str, object]]:
    """The rows that match the reference, unaligned and on its strand; their places; a report."""
    for each, what in ((reference, "The reference is"), (sequences, "The sequences are")):
        if not each.alphabet.is_nucleotide and each.lengths().any():
            raise AlignDeskError(f"{what} protein; aligning to a reference needs DNA or RNA.")
    name, letters = reference.names[0], reference.residues(0)
    if not len(letters):
        raise AlignDeskError(f"The reference {name} has no bases.")
    if not len(sequences):
        raise AlignDeskError(f"There is no sequence to align to {name}, apart from itself.")
    task.report(0, f"Aligning to {name}")
    sequences = _with_insertions_restored(sequences)
    aligner, serial = ReferenceAligner(letters, genes_of(reference, 0)), task.serial()
    found = task.map(
        lambda row: aligner.place(sequences.residues(row), serial), range(len(sequences))
    )
    unmatched = [sequences.names[row] for row, each in enumerate(found) if each is None]
    if len(unmatched) == len(sequences):
        which = unmatched[0] if len(unmatched) == 1 else f"any of the {len(unmatched):,} sequences"
        raise AlignDeskError(f"The reference {name} does not match {which}, on either strand.")
    placements = [each for each in found if each is not None]
    placed = sequences.take([row for row, each in enumerate(found) if each is not None])
    turned = [row for row, each in enumerate(placements) if each.reverse]
    report = {"reversed": [placed.names[row] for row in turned], "unmatched": unmatched}
    if unmatched:
        task.warn(f"Left out, as not matching the reference {name}: {listed(unmatched)}.")
    if turned:
        reverse_complement(placed, np.array(turned)).apply(placed, Change())
        task.warn(f"Reverse-complemented {listed(report['reversed'])}.")
    _warn_of_poor_fits(placed, placements, len(letters), task)
    return placed, placements, {"reference": name, **report}


def find_row(alignment: Alignment, reference: Alignment, *, same_name: bool = False) -> int | None:
    """The row with the reference's bases, preferring one that has its name too."""
    bases = Alphabet.DNA.encode(reference.residues(0))
    namesakes = [row for row, name in enumerate(alignment.names) if name == reference.names[0]]
    for row in namesakes if same_name else [*namesakes, *range(len(alignment))]:
        if np.array_equal(Alphabet.DNA.encode(alignment.residues(row)), bases):
            return row
    return None


def removed_insertions(alignment: Alignment) -> dict[int, dict[int, bytes]]:
    """By row id, the bases that were left out after each number of the row's bases."""
    found: dict[int, dict[int, bytes]] = {}
    for feature in alignment.features:
        letters = feature.note.encode()
        if feature.type == REMOVED_INSERTION and feature.strand > 0 and letters.isalpha():
            row_id, start, stop = feature.spans[0]
            after = start if feature.qualifier("side") == "before" else stop
            found.setdefault(row_id, {})[after] = letters
    return found


def _with_insertions_restored(sequences: Alignment) -> Alignment:
    """The whole sequences, if they come from an alignment that kept its reference's length."""
    removed = removed_insertions(sequences)
    if not removed:
        return sequences
    whole = sequences.copy()
    whole.features = tuple(each for each in whole.features if each.type != REMOVED_INSERTION)
    rows = [row for row, row_id in enumerate(whole.row_ids) if row_id in removed]
    longest = max(sum(map(len, each.values())) for each in removed.values())
    spread, filled = np.full((2, len(whole), whole.width + longest), GAP, np.uint8)
    for row, row_id in enumerate(whole.row_ids):
        insertions, letters = removed.get(row_id, {}), whole.residues(row)
        sites = np.array([at for at, bases in insertions.items() for _ in bases], np.int64)
        inserted = np.frombuffer(b"".join(insertions.values()), np.uint8)
        spread[row, : len(letters) + len(sites)] = np.insert(letters, sites, GAP)
        filled[row, : len(letters) + len(sites)] = np.insert(letters, sites, inserted)
    whole.matrix = spread
    if rows:  # as an edit, so that the rows' other features move with their bases
        overtype(whole, np.array(rows), 0, filled[rows]).apply(whole, Change())
    return whole.ungapped()


def _warn_of_poor_fits(
    placed: Alignment, placements: Sequence[Placement], reference_length: int, task: Task
) -> None:
    poor = []
    for row, placement in enumerate(placements):
        insertions = placement.insertions(letters := placed.residues(row)).values()
        aligned = int(placement.blocks[:, 2].sum())
        left = sum(len(each) - each.upper().count(b"N") for each in insertions)
        if left > max(50, _POORLY_ALIGNED * len(letters)) and aligned < 0.8 * reference_length:
            poor.append(f"{placed.names[row]} ({100 * left // len(letters)} %)")
    if poor:
        task.warn(f"Much of these has no counterpart in the reference: {listed(poor)}.")


def _lay_out(projection: Projection, slots: I64x1, cells: U8x1) -> dict[int, bytes]:
    """Write a row's cells, and return the insertions for which there is no room."""
    cells[slots[1:-1] - 1] = projection.bases
    left_out = {}
    for after, letters in projection.insertions.items():
        start, stop = slots[after], slots[after + 1] - 1
        if len(letters) > stop - start:
            left_out[after] = letters
            continue
        if after < len(projection.bases) and not (projection.bases[:after] != GAP).any():
            start = stop - len(letters)  # what comes before the first match lies next to it
        cells[start : start + len(letters)] = np.frombuffer(letters, np.uint8)
    return left_out


def _kept(placement: Placement, letters: U8x1, removed: Mapping[int, bytes]) -> Boolx1:
    kept = np.ones(len(letters), bool)
    for after, start, stop in placement.unaligned(len(letters)):
        kept[start:stop] = after not in removed
    return kept


def _remove(
    rows: Alignment, kept: Mapping[int, Boolx1], sites: Mapping[int, list[int]]
) -> dict[str, list[str]]:
    """Erase from `rows` the bases that are not `kept`, keep them as features, and list them."""
    features = []
    report: dict[str, list[str]] = {}
    cells = rows.matrix[list(kept)]
    for letters, (row, keep) in zip(cells, kept.items(), strict=True):
        columns, notes = rows.columns_of(row), []
        for site, (start, stop) in zip(sites[row], runs_of(np.flatnonzero(~keep)), strict=True):
            bases = letters[columns[start:stop]].tobytes().decode()
            notes.append(f"{site}:{bases.upper()}")
            if keep.any():
                features.append(_marker(rows.row_ids[row], int(keep[:start].sum()), bases))
        letters[columns[~keep]] = GAP
        report[rows.names[row]] = [*report.get(rows.names[row], ()), *notes]
    if kept:
        overtype(rows, np.array(list(kept)), 0, cells).apply(rows, Change())
    rows.features += tuple(features)
    return report


def _marker(row_id: int, after: int, bases: str) -> Feature:
    return Feature(
        "Removed insertion",
        (Span(row_id, max(after - 1, 0), max(after, 1)),),
        colour="#7b3fa0",
        note=bases,
        type=REMOVED_INSERTION,
        strand=1,
        qualifiers=() if after else (("side", "before"),),
    )


def _with_genes(alignment: Alignment, row: int, reference: Alignment) -> Alignment:
    """A copy in which `row`, which has the reference's bases, has its annotations too."""
    source, target = reference.row_ids[0], alignment.row_ids[row]
    moved = [
        replace(each, spans=tuple(span._replace(row_id=target) for span in each.spans))
        for each in reference.features
        if each.type and all(span.row_id == source for span in each.spans)
    ]
    annotated = alignment.with_matrix(alignment.matrix)
    if moved:
        annotated.features = replacing_annotations(alignment, row, moved)
    return annotated


def _features_of(alignment: Alignment) -> tuple[Feature, ...]:
    """Its features, without those that lie only in rows that it no longer has."""
    row_ids = set(alignment.row_ids)
    return tuple(
        each for each in alignment.features if any(span.row_id in row_ids for span in each.spans)
    )


def _joined(first: Alignment, second: Alignment, matrix: U8x2) -> Alignment:
    """The rows of both, with these cells."""
    features = (*first.features, *(f for f in second.features if not f.kind.is_derived))
    return Alignment(
        first.names + second.names,
        matrix,
        descriptions=first.descriptions + second.descriptions,
        alphabet=first.alphabet,
        features=dict.fromkeys(features),
        row_ids=first.row_ids + second.row_ids,
        hidden=first.hidden | second.hidden,
        metadata=first.metadata.updated(second.metadata),
        attachments=dict.fromkeys(first.attachments + second.attachments),
    )
