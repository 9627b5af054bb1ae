"""How much AlignDesk is willing to hold. Readers check these before they allocate."""

from aligndesk.core.runtime.errors import AlignDeskError

MAX_CELLS = 2_000_000_000
MAX_ROWS = 10_000_000
MAX_BYTES = 3_000_000_000


def check_shape(rows: int, columns: int, origin: str) -> None:
    if rows > MAX_ROWS:
        raise AlignDeskError(f"{origin}: {rows:,} rows are more than the limit of {MAX_ROWS:,}.")
    if rows * columns > MAX_CELLS:
        raise AlignDeskError(
            f"{origin}: {rows:,} rows of {columns:,} columns are more than the limit of "
            f"{MAX_CELLS:,} cells."
        )


def check_size(size: int, origin: str) -> None:
    if size > MAX_BYTES:
        raise AlignDeskError(f"{origin} holds more than the limit of {MAX_BYTES // 10**9} GB.")
