"""SP, TC and overlap (Sammeth 2005, §2.5)."""

from __future__ import annotations

from aligndesk.core.analysis.comparison.column_overlaps import ColumnOverlaps, Comparison
from aligndesk.core.analysis.comparison.matching import RowMatch, match_rows
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.requirements import require_aligned
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task

_TITLES = ("the test alignment", "the reference")


def compare_alignments(
    test: Alignment, reference: Alignment, *, core: bool = False, task: Task | None = None
) -> Comparison:
    """Score `test` against `reference`, in time about linear in their cells.

    Rows are paired by name, then by sequence. Those on one side only, or with different residues,
    are left out with a warning. With `core`, only residues that are in upper case in the
    reference count.
    """
    task = task or Task()
    match = comparable_rows(test, reference, _TITLES, task)
    for remark in match.remarks(_TITLES):
        task.warn(remark)
    found = ColumnOverlaps.of(test, reference, match, task, core).comparison()
    if found is None:
        residues = "upper-case residues" if core else "residues"
        raise AlignDeskError(f"The reference has no column of two {residues} to compare with.")
    return found


def comparable_rows(
    test: Alignment, reference: Alignment, titles: tuple[str, str], task: Task
) -> RowMatch:
    """Pair the rows, or say why the two cannot be compared."""
    for alignment, title in zip((test, reference), titles, strict=True):
        require_aligned(alignment, title)
    match = match_rows(test, reference, task)
    if len(match) < 2:
        why = f", as {match.changed[0]} has different residues in them" if match.changed else ""
        raise AlignDeskError(
            f"Comparing needs two sequences that are in both {titles[0]} and {titles[1]}, "
            f"but they share {'only one' if len(match) else 'none'}{why}."
        )
    return match
