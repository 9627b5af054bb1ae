"""Running any method, with the checks and the special cases that all of them share."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.model.features import Kind
from aligndesk.core.model.requirements import require_alignable, require_two, warn_of_outsized_row
from aligndesk.core.msa.method import Method, Parameters, Result
from aligndesk.core.msa.registry import DEFAULT_METHOD, find_method
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task


def run_method(
    sequences: Alignment, method: Method[Parameters], parameters: Parameters, task: Task
) -> Result:
    """Align `sequences` afresh, ignoring their gaps. Empty sequences become rows of gaps."""
    require_two(len(sequences), "Aligning")
    lengths = sequences.lengths().tolist()
    require_alignable(sequences.names, lengths)
    warn_of_outsized_row(sequences.names, lengths, task)
    plain = sequences.ungapped()
    plain.features = tuple(feature for feature in plain.features if not feature.kind.is_derived)
    if not method.honours_anchors and any(f.kind is Kind.ANCHOR for f in plain.features):
        task.warn(f"{method.title} ignores anchors; the built-in methods keep them.")
    filled = np.flatnonzero(lengths)
    if len(filled) < 2:
        return Result(plain, "Fewer than two sequences have residues, so nothing was aligned.")

    given = plain if len(filled) == len(plain) else plain.take(filled)
    result = method.run(given, parameters, task)
    _check_residues(given, result.alignment, method.title)
    aligned = result.alignment
    if given is not plain:
        matrix = np.full((len(plain), aligned.width), GAP, np.uint8)
        matrix[filled] = aligned.matrix
    else:
        matrix = aligned.matrix
    whole = plain.with_matrix(matrix)
    whole.features += tuple(f for f in aligned.features if f not in plain.features)
    return replace(result, alignment=whole)


def run_default(sequences: Alignment, task: Task) -> Result:
    method = find_method(DEFAULT_METHOD)
    return run_method(sequences, method, method.parameters(), task)


def _check_residues(given: Alignment, aligned: Alignment, title: str) -> None:
    if len(aligned) != len(given):
        raise AlignDeskError(
            f"{title} returned {len(aligned):,} rows for {len(given):,} sequences."
        )
    for row, name in enumerate(given.names):
        if not np.array_equal(given.residues(row), aligned.residues(row)):
            raise AlignDeskError(
                f"{title} changed the residues of {name}, so its result is unusable."
            )
