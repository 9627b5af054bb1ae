"""Judging an alignment, and removing its poor columns and redundant rows."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from aligndesk.core.api.inputs import AlignmentLike, as_alignment, options_from, task_for
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.model.requirements import require_aligned, require_two
from aligndesk.core.runtime.arrays import F64x1, F64x2
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import listed

if TYPE_CHECKING:
    from aligndesk.core.analysis.comparison.column_overlaps import Comparison
    from aligndesk.core.analysis.trimming import TrimOptions
    from aligndesk.core.msa.objective import Score


def score(
    alignment: AlignmentLike,
    *,
    bound: bool = True,
    alphabet: Alphabet | str | None = None,
    threads: int | None = None,
    **costs: Any,
) -> Score:
    """The sum-of-pairs cost of an alignment, which `dca` and `exact` minimise.

    Args:
        alignment: The alignment.
        bound: Also compute the lower bound, for which all pairs are aligned.
        alphabet: "protein", "dna" or "rna". It is detected unless given.
        threads: The number of threads; all cores by default.
        costs: The flags of `aligndesk score`, such as `matrix="PAM250"` or `gap_open=8`.

    Returns:
        An object with `cost`, `lower_bound`, and `excess`, the share by which the cost is above it.

    >>> found = score(["MKVLAWIDE", "MKV-AWIDE", "MKVLAW-DE"])
    >>> found.cost >= found.lower_bound
    True
    """
    from aligndesk.core.msa import objective
    from aligndesk.core.scoring.cost import CostOptions

    options, rows = options_from(CostOptions, costs, "score"), as_alignment(alignment, alphabet)
    require_two(len(rows), "A cost")
    require_aligned(rows)
    return objective.score(rows, options, task_for(threads), bound=bound)


def compare(test: AlignmentLike, reference: AlignmentLike, *, core: bool = False) -> Comparison:
    """Score an alignment against another of the same sequences.

    Args:
        test: The alignment to judge.
        reference: The alignment that is taken as right.
        core: Count only the upper-case columns of the reference.

    Returns:
        An object with `sp` and `tc`, the shares of the reference's residue pairs and columns that
        `test` has, and the symmetric `overlap`.

    >>> compare(["ACGTT", "ACG-T"], ["ACGTT", "ACGT-"]).sp
    0.75
    """
    from aligndesk.core.analysis.comparison.scores import compare_alignments

    return compare_alignments(as_alignment(test), as_alignment(reference), core=core, task=Task())


class ReliabilityScores(NamedTuple):
    """Values from 0 to 1. In `residues`, a gap or a residue alone in its column is NaN."""

    columns: F64x1
    residues: F64x2


def reliability(
    alignment: AlignmentLike, *, alphabet: Alphabet | str | None = None, threads: int | None = None
) -> ReliabilityScores:
    """How far each column and residue can be trusted, judged by pairwise match probabilities.

    Args:
        alignment: The alignment, from any program.
        alphabet: "protein", "dna" or "rna". It is detected unless given.
        threads: The number of threads; all cores by default.

    Returns:
        The arrays `columns` and `residues` (rows × columns), with values from 0 to 1.

    >>> good = reliability(["MKWVCHWYDE", "MKWVCHWYDE"]).columns.mean()
    >>> shifted = reliability(["MKWVCHWYDE-", "-MKWVCHWYDE"]).columns.mean()
    >>> bool(good > 0.9 > 0.1 > shifted)
    True
    """
    from aligndesk.core.analysis.columns import NO_VALUE
    from aligndesk.core.analysis.reliability import Assessor

    found = Assessor().assess(as_alignment(alignment, alphabet), task_for(threads))
    cells = np.where(found.percentages == NO_VALUE, np.nan, found.percentages / 100)
    return ReliabilityScores(found.columns, cells)


def trim(
    alignment: AlignmentLike, *, alphabet: Alphabet | str | None = None, **thresholds: Any
) -> Alignment:
    """Remove the columns that are too gappy, too variable or unreliable.

    Args:
        alignment: The alignment.
        alphabet: "protein", "dna" or "rna". It is detected unless given.
        thresholds: The flags of `aligndesk trim`: `max_gaps` (0.5), `min_conservation`, `measure`,
            `min_reliability`, `ends_only` and `codons`.

    Returns:
        A new alignment of the columns that pass.

    >>> list(trim(["ACGT", "A-GT", "A-G-"], max_gaps=0.4))
    ['AGT', 'AGT', 'AG-']
    """
    from aligndesk.core.analysis.trimming import TrimOptions

    rows = as_alignment(alignment, alphabet)
    trim_columns(rows, options_from(TrimOptions, thresholds, "trim"), Task())
    return rows


def trim_columns(alignment: Alignment, options: TrimOptions, task: Task) -> None:
    """Remove the failing columns from `alignment` itself."""
    from aligndesk.core.analysis.trimming import Trimmer
    from aligndesk.core.model.edits.changes import Change
    from aligndesk.core.model.edits.residues import delete_columns

    width, lengths = alignment.width, alignment.lengths()
    failing = Trimmer(alignment).failing_columns(options, task)
    if len(failing) == width:
        raise AlignDeskError("No column passes these thresholds, so nothing would be left.")
    if len(failing):
        delete_columns(alignment, failing).apply(alignment, Change())
    emptied = ((lengths > 0) & (alignment.lengths() == 0)).nonzero()[0]
    if len(emptied):
        task.warn(f"Only gaps are left of {listed([alignment.names[row] for row in emptied])}.")


def nonredundant(
    alignment: AlignmentLike, *, identity: float = 1.0, alphabet: Alphabet | str | None = None
) -> Alignment:
    """Remove each row that a longer or earlier row makes redundant.

    Args:
        alignment: The alignment.
        identity: A row goes if a row that is kept has this share of its residues, from 0 to 1, in
            the same columns. By default only copies and pieces of other rows go.
        alphabet: "protein", "dna" or "rna". It is detected unless given.

    Returns:
        A new alignment of the remaining rows, with all the columns.

    >>> nonredundant({"piece": "-CGT", "whole": "ACGT", "other": "ACGA"}).names
    ['whole', 'other']
    """
    return without_redundant_rows(as_alignment(alignment, alphabet), identity, Task())


def without_redundant_rows(alignment: Alignment, identity: float, task: Task) -> Alignment:
    from aligndesk.core.analysis.identity import redundant_rows

    if not 0 < identity <= 1:
        raise AlignDeskError(f"The identity must be above 0 and at most 1, not {identity:g}.")
    require_aligned(alignment)
    rows = np.arange(len(alignment))
    return alignment.take(np.setdiff1d(rows, redundant_rows(alignment, rows, identity, task)))
