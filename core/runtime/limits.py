"""How much AlignDesk is willing to hold. Readers check these before they allocate."""

from aligndesk.core.runtime.errors import AlignDeskError

MAX_CELLS = 2_000_000_000
MAX_ROWS = 10_000_000
MAX_BYTES = 3_000_000_000
MAX_METADATA = 250_000_000  # bytes in one JSON or Newick member of a project


def check_shape(rows: int, columns: int, origin: str) -> None:
    if rows > MAX_ROWS:
        raise AlignDeskError(f"{origin}: {rows:,} rows are more than the limit of {MAX_ROWS:,}.")
    if rows * columns > MAX_CELLS:
        raise AlignDeskError(
            f"{origin}: {rows:,} rows of {columns:,} columns are more than the limit of "
            f"{MAX_CELLS:,} cells."
        )


def check_size(size: int, origin: str, limit: int = MAX_BYTES) -> None:
    if size > limit:
        raise AlignDeskError(f"{origin} holds more than the limit of {limit // 10**6:,} MB.")
