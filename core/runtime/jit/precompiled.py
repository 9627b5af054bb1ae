"""The kernels that come compiled with a bundle.

They are compiled for the instructions that nearly all processors of the last ten years have. On an
older processor the bundle compiles its own, as any other installation does.
"""

from __future__ import annotations

import os
import platform
import sys
import zlib
from pathlib import Path

FOLDER = Path(__file__).parent / "kernels"


def environment() -> dict[str, str]:
    """The variables that make Numba compile for a bundle's processor."""
    if _is_intel():
        name, features = "x86-64-v3", "+avx,+avx2,+fma"
    else:
        name, features = "apple-m1" if sys.platform == "darwin" else "generic", "+neon"
    return {"NUMBA_CPU_NAME": name, "NUMBA_CPU_FEATURES": features}


def choose_processor() -> None:
    """Make the precompiled kernels fit, if there are any. Numba must not have been imported."""
    if FOLDER.is_dir() and "NUMBA_CPU_NAME" not in os.environ and can_run_them():
        os.environ.update(environment())


def are_used() -> bool:
    return FOLDER.is_dir() and environment().items() <= os.environ.items()


def pack(cache: Path, folder: Path) -> None:
    """Make a bundle's `FOLDER` from the kernels in a cache."""
    folder.mkdir(parents=True)
    for kernel in cache.iterdir():
        (folder / kernel.name).write_bytes(zlib.compress(kernel.read_bytes()))


def read(name: str) -> bytes:
    """The content of the cache's file of this name. It is empty if the bundle lacks that."""
    try:
        return zlib.decompress((FOLDER / name).read_bytes())
    except (OSError, zlib.error):
        return b""


def _is_intel() -> bool:
    return platform.machine().lower() in ("x86_64", "amd64")


def can_run_them() -> bool:
    import numpy as np

    extensions = np.show_config(mode="dicts")["SIMD Extensions"]
    present = {*extensions.get("baseline", ()), *extensions.get("found", ())}
    return not _is_intel() or "X86_V3" in present or {"AVX2", "FMA3"} <= present
