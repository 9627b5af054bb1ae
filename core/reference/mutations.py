"""How sequences differ from a reference, base by base.

N is never a mutation. It counts as missing, and so do the ends that a sequence does not reach and
a gap that touches a long run of N. The notation is that of Nextclade (Aksamentov et al. 2021).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP, Alphabet
from aligndesk.core.model.genes import Gene, genes_of
from aligndesk.core.model.selection import runs_of
from aligndesk.core.reference.aligning import place_rows, removed_insertions
from aligndesk.core.reference.amino_acids import CodingSequence
from aligndesk.core.reference.notation import Mutation, MutationKind, numbered
from aligndesk.core.reference.placement import UNKNOWN_RUN, Projection
from aligndesk.core.runtime.arrays import Boolx1, U8x1
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task

_N = ord("N")
_SPELLING = np.frombuffer(Alphabet.DNA.symbols.encode().ljust(32, b"-"), np.uint8)[
    Alphabet.DNA.table
]
"""Each byte as upper-case DNA: U is T, and a letter that is no base is N."""

_IS_BASE = np.isin(np.arange(256), list(b"ACGT"))


@dataclass(frozen=True)
class Sample:
    """The mutations of one row, by kind and then by position."""

    name: str
    row_id: int
    mutations: tuple[Mutation, ...]

    def of_kind(self, kind: MutationKind) -> list[Mutation]:
        return [each for each in self.mutations if each.kind is kind]


@dataclass(frozen=True)
class MutationTable:
    """The mutations of some rows. `reference` is upper-case DNA."""

    reference_name: str
    reference: str
    genes: Sequence[Gene]
    samples: Sequence[Sample]

    def records(self) -> list[dict[str, str | list[str]]]:
        """For each row, its name and the mutations of each kind as text."""
        return [
            {"name": sample.name}
            | {kind.value: [each.text for each in sample.of_kind(kind)] for kind in MutationKind}
            for sample in self.samples
        ]


def mutations_against(
    sequences: Alignment, reference: Alignment, task: Task, genetic_code: int = 1
) -> MutationTable:
    """Align each sequence to the reference, which is one row, and list its mutations."""
    placed, placements, _ = place_rows(sequences, reference, task.part(0, 0.7))
    length = len(reference.residues(0))
    projections = (
        (row, placement.project(placed.residues(row), length))
        for row, placement in enumerate(placements)
    )
    return _table(placed, projections, reference, genetic_code, task.part(0.7, 1))


def mutations_in(
    alignment: Alignment, reference_row: int, task: Task, genetic_code: int = 1
) -> MutationTable:
    """The mutations of the other rows, with the gaps where the alignment has them."""
    if not alignment.alphabet.is_nucleotide:
        raise AlignDeskError("These are proteins; mutations are listed for DNA and RNA.")
    in_reference = alignment.matrix[reference_row] != GAP
    if not in_reference.any():
        raise AlignDeskError(f"The reference {alignment.names[reference_row]} has no bases.")
    bases_before, removed = np.cumsum(in_reference), removed_insertions(alignment)

    def projected(row: int) -> Projection:
        cells = alignment.matrix[row]
        inserted = np.flatnonzero(~in_reference & (cells != GAP))
        sites, starts = np.unique(bases_before[inserted], return_index=True)
        parts = np.split(cells[inserted], starts[1:])
        insertions = {
            site: part.tobytes() for site, part in zip(sites.tolist(), parts, strict=False)
        }
        for after, letters in removed.get(alignment.row_ids[row], {}).items():
            column = alignment.columns_of(row)[max(after - 1, 0)]
            site = int(bases_before[column]) - int(not after and in_reference[column])
            insertions[site] = insertions.get(site, b"") + letters
        return Projection(cells[in_reference], insertions)

    projections = ((row, projected(row)) for row in range(len(alignment)) if row != reference_row)
    return _table(alignment, projections, alignment.take([reference_row]), genetic_code, task)


def _table(
    rows: Alignment,
    projections: Iterator[tuple[int, Projection]],
    reference: Alignment,
    genetic_code: int,
    task: Task,
) -> MutationTable:
    task.report(0, "Listing mutations")
    bases, genes = _SPELLING[reference.residues(0)], genes_of(reference, 0, genetic_code)
    coding = [CodingSequence(gene, bases) for gene in genes]
    shared: dict[Mutation, Mutation] = {}  # most recur in many rows, and are stored once
    samples = []
    for row, projection in projections:
        task.report(row / len(rows))
        found = (shared.setdefault(each, each) for each in _mutations(projection, bases, coding))
        samples.append(Sample(rows.names[row], rows.row_ids[row], tuple(found)))
    return MutationTable(reference.names[0], bases.tobytes().decode(), genes, samples)


def _mutations(
    projection: Projection, reference: U8x1, coding: Sequence[CodingSequence]
) -> Iterator[Mutation]:
    bases = _SPELLING[projection.bases]
    missing = _missing(bases)
    bases[missing] = _N
    different = np.flatnonzero(bases != reference)
    differing = bases[different]
    for at in different[_IS_BASE[differing] & _IS_BASE[reference[different]]].tolist():
        yield _base_change(MutationKind.SUBSTITUTION, at, reference, bases)
    for start, stop in runs_of(different[differing == GAP]).tolist():
        yield Mutation(MutationKind.DELETION, start, stop, numbered(start, stop))
    in_genes = {}
    for after, letters in sorted(projection.insertions.items()):
        inserted = _SPELLING[np.frombuffer(letters, np.uint8)]
        if (inserted != _N).any():
            text = inserted.tobytes().decode()
            yield Mutation(MutationKind.INSERTION, after, after, f"{after}:{text}", text)
            if 0 < after < len(bases) and not missing[after - 1 : after + 1].any():
                in_genes[after] = inserted
    for start, stop in runs_of(np.flatnonzero(missing)).tolist():
        yield Mutation(MutationKind.MISSING, start, stop, numbered(start, stop))
    touched = np.sort(np.append(different[differing != _N], list(in_genes)))
    changes = {
        each: list(each.changes(bases, in_genes))
        for each in coding
        if np.searchsorted(touched, each.start) < np.searchsorted(touched, each.stop)
    }
    for at in different[~_IS_BASE[differing] & (differing != GAP) & (differing != _N)].tolist():
        effects = (
            text
            for each, found in changes.items()
            if each.start <= at < each.stop and not _is_out_of_frame(at, found)
            for text in each.alternatives(bases, at)
        )
        change = _base_change(MutationKind.AMBIGUOUS, at, reference, bases)
        yield change._replace(effect=", ".join(effects))
    for found in changes.values():
        yield from found


def _is_out_of_frame(at: int, changes: Sequence[Mutation]) -> bool:
    return any(m.kind is MutationKind.FRAMESHIFT and m.start <= at < m.stop for m in changes)


def _base_change(kind: MutationKind, at: int, reference: U8x1, bases: U8x1) -> Mutation:
    base = chr(bases[at])
    return Mutation(kind, at, at + 1, f"{chr(reference[at])}{at + 1}{base}", base)


def _missing(bases: U8x1) -> Boolx1:
    """Runs of N and gaps are missing at either end, or if they hold a long run of N."""
    missing: Boolx1 = bases == _N
    for start, stop in runs_of(np.flatnonzero(missing | (bases == GAP))).tolist():
        if start == 0 or stop == len(bases) or missing[start:stop].sum() >= UNKNOWN_RUN:
            missing[start:stop] = True
    return missing
