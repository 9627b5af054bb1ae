"""Compiled kernels on disk.

Numba's own cache sits beside the source, which may be read-only, and misses changes to a callee
in another file. This one is in the user's cache folder, and names each file after everything that
went into it, so a stale file is never loaded and processes cannot race. Each file begins with
a checksum, because damaged machine code would crash every run that loads it.
"""

from __future__ import annotations

import contextlib
import hashlib
import os
import shutil
import sys
import tempfile
import time
import zlib
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numba
import numpy as np
import platformdirs

from aligndesk.core.runtime.jit import precompiled

# Other versions of a kernel are deleted at this age. Until then, another installation may use them.
_STALE_SECONDS = 30 * 24 * 3600
_CHECKSUM_SIZE = 8


def cache_folder() -> Path:
    chosen = os.environ.get("ALIGNDESK_CACHE")
    return Path(chosen or platformdirs.user_cache_dir("aligndesk", appauthor=False)) / "kernels"


@cache
def source_of(module: str) -> bytes:
    return Path(str(sys.modules[module].__file__)).read_bytes()


@cache
def processor() -> tuple[str, str]:
    """The name and the features of the processor that Numba compiles for."""
    name, features = numba.config.CPU_NAME, numba.config.CPU_FEATURES
    if features is None:
        try:
            present = llvm.get_host_cpu_features()
        except RuntimeError:  # LLVM cannot tell on every system
            present = {}
        allowed = (each for each in present if numba.config.ENABLE_AVX or "avx" not in each)
        features = ",".join(f"+{each}" for each in sorted(allowed) if present[each])
    return name or llvm.get_host_cpu_name(), features


def _checksum(payload: bytes) -> bytes:
    return zlib.crc32(payload).to_bytes(4) + len(payload).to_bytes(4)


class CacheEntry:
    """The place of one kernel in the cache: a file, or a folder that Numba fills itself."""

    def __init__(self, function: Callable[..., Any], modules: Iterable[str], *, ours: bool) -> None:
        toolchain = (sys.hexversion, numba.__version__, np.__version__, numba.config.BOUNDSCHECK)
        digest = hashlib.sha256(repr((processor(), toolchain, ours)).encode())
        for module in sorted(modules):
            digest.update(source_of(module))
        self._name = f"{function.__module__.removeprefix('aligndesk.core.')}.{function.__name__}"
        self._ours = ours
        self.path = cache_folder() / f"{self._name}-{digest.hexdigest()[:20]}"

    def is_missing(self) -> bool:
        """Whether the kernel is not in the cache, though it could be."""
        present = self.read() is not None if self._ours else any(self.path.glob("*/*.nbc"))
        return not present and self.is_writable()

    def is_writable(self) -> bool:
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
        except OSError:
            return False
        return os.access(self.path.parent, os.W_OK)

    def read(self) -> bytes | None:
        """The stored kernel, or None if its file is absent or damaged."""
        with contextlib.suppress(OSError):
            data = precompiled.read(self.path.name) or self.path.read_bytes()
            if data[:_CHECKSUM_SIZE] == _checksum(data[_CHECKSUM_SIZE:]):
                return data[_CHECKSUM_SIZE:]
        return None

    def write(self, payload: bytes) -> None:
        with contextlib.suppress(OSError):  # without a cache, the next start compiles again
            with tempfile.NamedTemporaryFile(dir=self.path.parent, delete=False) as draft:
                draft.write(_checksum(payload) + payload)
            Path(draft.name).replace(self.path)

    def remove_stale_versions(self) -> None:
        with contextlib.suppress(OSError):
            for other in self.path.parent.glob(f"{self._name}-*"):
                if other.stat().st_mtime < time.time() - _STALE_SECONDS:
                    (shutil.rmtree if other.is_dir() else os.unlink)(other)
