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
import pickle
import sys
import tempfile
import time
import zlib
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
import platformdirs
from numba.core import serialize
from numba.core.compiler import CompileResult
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys

# Other versions of a kernel are deleted at this age. Until then, another installation may use them.
_STALE_SECONDS = 30 * 24 * 3600
_CHECKSUM_SIZE = 8


def cache_folder() -> Path:
    chosen = os.environ.get("ALIGNDESK_CACHE")
    return Path(chosen or platformdirs.user_cache_dir("aligndesk", appauthor=False)) / "kernels"


@cache
def source_of(module: str) -> bytes:
    return Path(str(sys.modules[module].__file__)).read_bytes()


def _checksum(payload: bytes) -> bytes:
    return zlib.crc32(payload).to_bytes(4) + len(payload).to_bytes(4)


class KernelCache:
    """The cache of one kernel, with the interface that a Numba dispatcher expects."""

    def __init__(self, function: Callable[..., Any], modules: Iterable[str]) -> None:
        processor = cpu_target.target_context.codegen().magic_tuple()
        toolchain = (sys.version, numba.__version__, np.__version__, numba.config.BOUNDSCHECK)
        digest = hashlib.sha256(repr((processor, toolchain, _CHECKSUM_SIZE)).encode())
        for module in sorted(modules):
            digest.update(source_of(module))
        name = f"{function.__module__.removeprefix('aligndesk.core.')}.{function.__name__}"
        self.cache_path = cache_folder()
        self.path = self.cache_path / f"{name}-{digest.hexdigest()[:20]}"

    def is_missing(self) -> bool:
        """Whether the kernel is not in the cache, though it could be."""
        try:
            self.cache_path.mkdir(parents=True, exist_ok=True)
            return self._payload() is None and os.access(self.cache_path, os.W_OK)
        except OSError:
            return False

    def _payload(self) -> bytes | None:
        """The pickled kernel, or None if its file is absent or damaged."""
        try:
            data = self.path.read_bytes()
        except OSError:
            return None
        payload = data[_CHECKSUM_SIZE:]
        return payload if data[:_CHECKSUM_SIZE] == _checksum(payload) else None

    def load_overload(self, _signature: Any, context: Any) -> Any:
        rtsys.initialize(context)  # all that loading needs; `context.refresh()` takes 0.3 s
        payload = self._payload()
        return payload and CompileResult._rebuild(context, *pickle.loads(payload))

    def save_overload(self, _signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # addresses that hold in this process only
            return
        with contextlib.suppress(OSError):  # without a cache, the next start compiles again
            with tempfile.NamedTemporaryFile(dir=self.cache_path, delete=False) as draft:
                payload = serialize.dumps(compiled._reduce())
                draft.write(_checksum(payload) + payload)
            Path(draft.name).replace(self.path)
            for other in self.cache_path.glob(f"{self.path.name.rpartition('-')[0]}-*"):
                if other.stat().st_mtime < time.time() - _STALE_SECONDS:
                    other.unlink()
