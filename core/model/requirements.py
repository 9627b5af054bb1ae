"""Checks of their input that many computations share, so that all refuse in the same words."""

from collections.abc import Iterable, Sequence
from functools import cache

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.features import Span
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.limits import require_memory
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted

_LONGEST_ALIGNED = 20_000_000


def require_two(count: int, purpose: str) -> None:
    """`purpose` begins the complaint, as in `A tree`."""
    if count < 2:
        raise AlignDeskError(
            f"{purpose} needs at least two sequences, but the input has "
            f"{counted(count, 'sequence')}."
        )


def require_aligned(alignment: Alignment, origin: str = "") -> None:
    if alignment.looks_unaligned():
        subject = f"The sequences in {origin}" if origin else "These sequences"
        raise AlignDeskError(f"{subject} are not aligned; align them first.")


def require_alignable(names: Sequence[str], lengths: Sequence[int]) -> None:
    """Refuse a sequence that is too long to align. That takes about 500 bytes for each residue."""
    longest = max(range(len(lengths)), key=lengths.__getitem__)
    if lengths[longest] > _LONGEST_ALIGNED:
        raise AlignDeskError(
            f"{names[longest]} has {lengths[longest]:,} residues, but the limit for aligning "
            f"is {_LONGEST_ALIGNED:,}. Remove it, or cut out the part that you need."
        )
    require_memory(
        400 * lengths[longest],
        f"Aligning {names[longest]}, which has {lengths[longest]:,} residues,",
        "Remove it, or cut out the part that you need.",
    )


def warn_of_outsized_row(names: Sequence[str], lengths: Sequence[int], task: Task) -> None:
    """A genome among genes makes the work slow, and is often there by mistake."""
    longest = max(range(len(lengths)), key=lengths.__getitem__)
    usual = max(1, sorted(lengths)[(len(lengths) - 1) // 2])
    if lengths[longest] >= max(500_000, 100 * usual):
        task.warn(
            f"{names[longest]} has {lengths[longest]:,} residues, {lengths[longest] // usual:,} "
            "times as many as most of the others, so this will be slow. To place short sequences "
            "on a genome, align them to it as a reference."
        )


def stray_spans(alignment: Alignment, spans: Iterable[Span]) -> dict[Span, int]:
    """The spans that do not lie within their rows, each with its row's number of residues."""
    rows = alignment.rows_by_id()

    @cache
    def length(row_id: int) -> int:
        return len(alignment.residues(rows[row_id]))

    return {
        span: length(span.row_id)
        for span in spans
        if span.row_id in rows and not 0 <= span.start <= span.stop <= length(span.row_id)
    }
