"""Aligning coding DNA by its translation, so that gaps fall between codons.

The sequences are read, and their proteins aligned in a quick draft. Each sequence is then aligned
base by base to the profile of the others, which finds its frameshifts to within a codon or so. The
proteins that result are aligned by any method. Every codon gets three columns of its own, and a
frameshift is a codon with a gap in it.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP, Alphabet
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.model.edits.residues import overtype, reverse_complement
from aligndesk.core.model.features import Feature, Kind
from aligndesk.core.model.translation import require_nucleotides
from aligndesk.core.msa.codons.frames import (
    ACIDS,
    OTHER_STRAND,
    Codons,
    first_readings,
    likelier_code,
    other_strand,
)
from aligndesk.core.msa.codons.layout import MARK_COLOURS, base_layout, marks_of, with_own_columns
from aligndesk.core.msa.codons.profile import (
    CodonProfile,
    ColumnScores,
    PlacedCodons,
    base_indexes,
    realigned_anywhere,
    realigned_nearby,
)
from aligndesk.core.msa.method import Method, Parameters, Result
from aligndesk.core.msa.registry import DEFAULT_METHOD, find_method
from aligndesk.core.msa.run import run_method
from aligndesk.core.runtime.arrays import I64x1
from aligndesk.core.runtime.options import Options
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted, listed

_POOR_FIT = 0.5  # nats a codon; a row that gains less is tried everywhere, and on the other strand
_LETTERS = np.frombuffer(ACIDS.encode(), np.uint8)


def align_codons(
    given: Alignment,
    method: Method[Parameters],
    parameters: Parameters,
    task: Task,
    *,
    code: int = 1,
    may_turn: bool = True,
) -> Result:
    """Align coding DNA afresh, with `method` for the proteins. The default one sees the codons too.

    Frameshifts and early stops become features, and the report has the position of their first
    base. With `may_turn`, sequences from the other strand are reverse-complemented and MACSE's `!`
    is dropped; without, every row keeps its letters.
    """
    require_nucleotides(given)
    sequences = _plain(given, may_turn)
    if any(feature.kind is Kind.ANCHOR for feature in sequences.features):
        task.warn("Anchors are ignored when aligning by codons.")
    letters = [sequences.residues(row) for row in range(len(sequences))]
    open_code = likelier_code(letters, code, may_turn) or code
    if open_code != code:
        task.warn(
            f"Under genetic code {code} these genes are full of stop codons, but under code "
            f"{open_code} they are open. Check the genetic code."
        )
    readings = first_readings(letters, open_code, may_turn, task.part(0, 0.05, "Finding frames"))
    rows = [PlacedCodons(each, np.full(len(each.sizes), -1)) for each in readings]
    proteins = [_protein(row, np.empty(0, np.int64), open_code) for row in rows]
    draft = find_method("progressive")
    rows, result = _aligned(rows, proteins, given.names, draft, Options(), task.part(0.05, 0.25))

    rows, profile = _refined(
        rows, result.alignment.width, open_code, may_turn, task.part(0.25, 0.4)
    )
    fillers = profile.commonest_acids()
    proteins = [_protein(row, fillers, open_code) for row in rows]
    if method.name == DEFAULT_METHOD:
        method = replace(method, run=partial(_run_with_codons, rows, proteins, open_code))
    rows, result = _aligned(rows, proteins, given.names, method, parameters, task.part(0.4, 1))

    if turned := [row for row, each in enumerate(rows) if each.codons.reverse]:
        reverse_complement(sequences, np.array(turned)).apply(sequences, Change())
    rows, width = with_own_columns(rows, result.alignment.width)
    aligned = sequences.with_layout(base_layout(rows, width, open_code))
    marks = marks_of(rows, width, aligned.row_ids, code)
    aligned.features += tuple(marks)
    report = {"reversed": [aligned.names[row] for row in turned], **_listed(marks, aligned)}
    _warn(report, task)
    return replace(result, alignment=aligned, report={**result.report, **report})


def _plain(given: Alignment, drop_macse_marks: bool) -> Alignment:
    """The sequences without gaps, and without the marks of an earlier run."""
    sequences = given.copy()
    sequences.features = tuple(
        each
        for each in given.features
        if not each.kind.is_derived and each.type not in MARK_COLOURS
    )
    marked = np.flatnonzero((sequences.matrix == ord("!")).any(axis=1))
    if drop_macse_marks and len(marked):
        cells = sequences.matrix[marked]
        cells[cells == ord("!")] = GAP
        overtype(sequences, marked, 0, cells).apply(sequences, Change())
    return sequences.ungapped()


def _aligned(
    rows: Sequence[PlacedCodons],
    proteins: Sequence[I64x1],
    names: list[str],
    method: Method[Parameters],
    parameters: Parameters,
    task: Task,
) -> tuple[list[PlacedCodons], Result]:
    """The rows with their codons in the columns that `method` gives to the amino acids."""
    texts = [_LETTERS[each[each >= 0]].tobytes().decode() for each in proteins]
    sequences = Alignment.from_sequences(texts, names, alphabet=Alphabet.PROTEIN)
    result = run_method(sequences, method, parameters, task)
    placed = []
    for number, (row, protein) in enumerate(zip(rows, proteins, strict=True)):
        columns = np.full(len(protein), -1)
        columns[protein >= 0] = result.alignment.columns_of(number)
        placed.append(PlacedCodons(row.codons, columns))
    return placed, result


def _run_with_codons(
    rows: Sequence[PlacedCodons],
    proteins: Sequence[I64x1],
    code: int,
    sequences: Alignment,
    _options: Options,
    task: Task,
) -> Result:
    from aligndesk.core.msa.codons.evidence import UNKNOWN_CODON, align_with_codons

    numbers = {}
    for row_id, ((codons, _), protein) in enumerate(zip(rows, proteins, strict=True)):
        bases = np.append(base_indexes(codons.letters), [4, 4])[codons.starts[:, None] + range(3)]
        known = (codons.sizes == 3) & (bases < 4).all(axis=1)
        numbers[row_id] = np.where(known, bases @ (16, 4, 1), UNKNOWN_CODON)[protein >= 0]
    aligned = align_with_codons(sequences, numbers, code, task)
    return Result(aligned, f"Aligned {len(sequences):,} sequences by codons.")


def _protein(row: PlacedCodons, fillers: I64x1, code: int) -> I64x1:
    """The amino acid of each codon, or -1 to leave it out.

    A codon that has lost a base stands in as its column's commonest amino acid.
    """
    acids = np.where(row.codons.sizes == 3, row.codons.acids(code).astype(np.int64), -1)
    mended = (acids < 0) & (row.columns >= 0)
    mended[:1] = mended[-1:] = False
    acids[mended] = fillers[row.columns[mended]]
    return acids


def _refined(
    rows: Sequence[PlacedCodons], width: int, code: int, turn: bool, task: Task
) -> tuple[list[PlacedCodons], CodonProfile]:
    """Each row aligned to the others in turn. The doubtful ones go first, lest they mislead."""
    task.report(0, "Finding frameshifts")
    refined, profile = list(rows), CodonProfile(width, code)
    for row in rows:
        profile.count(row, 1)
    doubts = [(-row.codons.faults(code), -int((row.codons.sizes < 3).sum())) for row in rows]
    for done, number in enumerate(sorted(range(len(rows)), key=doubts.__getitem__)):
        task.report(done / len(rows))
        if len(rows[number].columns):
            profile.count(rows[number], -1)
            refined[number] = _best_fit(rows[number], profile.scores(), code, turn)
            profile.count(refined[number], 1)
    return refined, profile


def _best_fit(row: PlacedCodons, scores: ColumnScores, code: int, turn: bool) -> PlacedCodons:
    best, score = realigned_nearby(row, scores, code)
    if score < _POOR_FIT * len(row.columns):
        letters, reverse, sizes = row.codons
        others = [row.codons, Codons(other_strand(letters), not reverse, sizes)][: 1 + turn]
        for codons in others:
            found = realigned_anywhere(codons, scores, code)
            if found and found[1] > score + 2 * OTHER_STRAND * (codons.reverse != reverse):
                best, score = found
    return best


def _listed(marks: Sequence[Feature], aligned: Alignment) -> dict[str, dict[str, list[int]]]:
    names = dict(zip(aligned.row_ids, aligned.names, strict=True))
    found: dict[str, dict[str, list[int]]] = {f"{kind}s": {} for kind in MARK_COLOURS}
    for mark in marks:
        row_id, start, _ = mark.spans[0]
        found[f"{mark.type}s"].setdefault(names[row_id], []).append(start + 1)
    return found


def _warn(report: dict[str, Any], task: Task) -> None:
    if report["reversed"]:
        task.warn(f"Reverse-complemented {listed(report['reversed'])}.")
    for kind in MARK_COLOURS:
        if rows := report[f"{kind}s"]:
            total = counted(sum(map(len, rows.values())), kind.replace("_", " "))
            places = [
                f"{name} (base {listed([f'{n:,}' for n in at], 3)})" for name, at in rows.items()
            ]
            task.warn(f"Found {total}, in {listed(places)}.")
