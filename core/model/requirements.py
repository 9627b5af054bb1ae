"""What many computations need of their input, refused in the same words by all."""

from aligndesk.core.model.alignment import Alignment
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
