"""What many computations need of their input, refused in the same words by all."""

from collections.abc import Iterable
from functools import cache

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.features import Span
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.wording import counted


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
