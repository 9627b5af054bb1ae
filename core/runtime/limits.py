"""How much AlignDesk is willing to hold. Readers check these before they allocate."""

import os
import sys
from contextlib import suppress
from pathlib import Path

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


def memory_size() -> int:
    """The bytes of memory that this process can have: the computer's, or its container's."""
    if sys.platform == "win32":
        import ctypes

        status = (ctypes.c_uint64 * 8)(64)  # MEMORYSTATUSEX, which starts with its own size
        ctypes.windll.kernel32.GlobalMemoryStatusEx(status)
        return int(status[1])
    else:  # noqa: RET505 - mypy reads only the branch of its own platform
        import resource

        sizes = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
        sizes.append(resource.getrlimit(resource.RLIMIT_AS)[0])
        with suppress(OSError, ValueError):
            sizes.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
        return min(size for size in sizes if size > 0)


def require_memory(size: int, subject: str, advice: str = "") -> None:
    """Refuse work that needs more than four fifths of the memory. `subject` begins the message."""
    if size > 0.8 * (available := memory_size()):
        raise AlignDeskError(
            f"{subject} needs about {size / 1e9:,.1f} GB of memory, but this computer has "
            f"{available / 1e9:,.1f} GB in all. {advice}".rstrip()
        )
