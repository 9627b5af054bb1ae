import os
import subprocess
import sys
from typing import NamedTuple

import numpy as np
import pytest

from aligndesk.core.runtime.arrays import F32x1, I32x2
from aligndesk.core.runtime.jit import inline, kernel


class Scaled(NamedTuple):
    values: F32x1
    factor: float


@inline
def twice(value):
    return 2 * value


@kernel
def total(scaled: Scaled, table: I32x2, corner: tuple[int, int]) -> float:
    return twice(scaled.values.sum()) * scaled.factor + table[corner]


def test_annotations_are_the_only_signature():
    scaled = Scaled(np.ones(3, np.float32), 0.5)
    assert total(scaled, np.full((2, 2), 4, np.int32), (1, 1)) == 7
    with pytest.raises(TypeError):
        total(scaled, np.zeros((2, 2), np.int64), (1, 1))


CALLER = """
import sys
from aligndesk.core.runtime import jit
from callee import offset

@jit.kernel
def add(number: int) -> int:
    return number + offset()

assert "numba" not in sys.modules
jit.before_compiling.append(lambda kernel: print("compiling", end=" "))
print(add(1))
"""
CALLEE = """
from aligndesk.core.runtime.jit import inline

@inline
def offset():
    return {}
"""


def run_caller(folder, cache, offset):
    (folder / "caller.py").write_text(CALLER)
    (folder / "callee.py").write_text(CALLEE.format(offset))
    environment = os.environ | {"ALIGNDESK_CACHE": str(cache)}
    command = [sys.executable, "-B", folder / "caller.py"]
    return subprocess.check_output(command, env=environment, text=True).strip()


def test_the_cache_is_used_until_a_callee_in_another_file_changes(tmp_path):
    cache = tmp_path / "cache"
    assert run_caller(tmp_path, cache, 10) == "compiling 11"
    assert run_caller(tmp_path, cache, 10) == "11"
    assert run_caller(tmp_path, cache, 20) == "compiling 21"


def test_a_damaged_kernel_is_compiled_again(tmp_path):
    cache = tmp_path / "cache"
    run_caller(tmp_path, cache, 10)
    (stored,) = cache.glob("kernels/*")
    data = stored.read_bytes()
    stored.write_bytes(data[:512] + bytes(1024) + data[1536:])
    assert run_caller(tmp_path, cache, 10) == "compiling 11"
    assert run_caller(tmp_path, cache, 10) == "11"


def test_kernels_run_without_a_writable_cache(tmp_path):
    (tmp_path / "file").touch()
    assert run_caller(tmp_path, tmp_path / "file" / "cache", 10).endswith("11")
