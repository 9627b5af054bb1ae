import os
import subprocess
import sys
from typing import NamedTuple

import numpy as np
import pytest

from aligndesk.core.runtime.arrays import F32x1, I32x2
from aligndesk.core.runtime.jit import inline, kernel, precompiled
from aligndesk.core.runtime.jit.compiler import numba_internals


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
{}

@jit.kernel
def add(number: int) -> int:
    return number + offset()

jit.before_compiling.append(lambda kernel: print("compiling", end=" "))
print(add(1))
"""
CALLEE = """
from aligndesk.core.runtime.jit import inline

@inline
def offset():
    return {}
"""


NUMBAS = {
    "as installed": 'assert "numba" not in sys.modules',
    "newer": "import numba; numba.version_info = numba.version_info._replace(short=(1, 0))",
    "without a private name": """
from aligndesk.core.runtime.jit import internals
internals.JITCodeLibrary = object
""",
    "without a private module": 'sys.modules["aligndesk.core.runtime.jit.internals"] = None',
}


def run_caller(folder, cache, offset, prelude=NUMBAS["as installed"]):
    if not (folder / "caller.py").exists():  # Numba's own cache goes by the file's date
        (folder / "caller.py").write_text(CALLER.format(prelude))
    (folder / "callee.py").write_text(CALLEE.format(offset))
    environment = os.environ | {"ALIGNDESK_CACHE": str(cache)}
    command = [sys.executable, "-B", folder / "caller.py"]
    return subprocess.check_output(command, env=environment, text=True).strip()


def files_in(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("numba", NUMBAS)
def test_the_cache_is_used_until_a_callee_in_another_file_changes(tmp_path, numba):
    cache = tmp_path / "cache"
    assert run_caller(tmp_path, cache, 10, NUMBAS[numba]) == "compiling 11"
    written = files_in(cache)
    assert run_caller(tmp_path, cache, 10, NUMBAS[numba]) == "11"
    assert files_in(cache) == written
    assert run_caller(tmp_path, cache, 20, NUMBAS[numba]) == "compiling 21"
    is_public = any(path.suffix == ".nbc" for path in written)
    assert is_public == (numba != "as installed" or not numba_internals())
    assert not list(tmp_path.glob("__pycache__/*"))


with_internals = pytest.mark.skipif(not numba_internals(), reason="this Numba is not yet tested")


@with_internals
def test_a_bundle_loads_the_kernels_that_came_with_it(tmp_path, monkeypatch):
    if not precompiled.can_run_them():
        pytest.skip("this processor is older than those that bundles are compiled for")
    bundled = """
import pathlib
jit.precompiled.FOLDER = pathlib.Path(__file__).parent / "bundle" / "kernels"
jit.precompiled.choose_processor()
"""
    with monkeypatch.context() as building:
        for name, value in precompiled.environment().items():
            building.setenv(name, value)
        assert run_caller(tmp_path, tmp_path / "build", 10, bundled) == "compiling 11"
    precompiled.pack(tmp_path / "build" / "kernels", tmp_path / "bundle" / "kernels")
    assert run_caller(tmp_path, tmp_path / "cache", 10, bundled) == "11"
    assert not list(tmp_path.glob("cache/kernels/*"))


@with_internals
def test_a_damaged_kernel_is_compiled_again(tmp_path):
    cache = tmp_path / "cache"
    run_caller(tmp_path, cache, 10)
    (stored,) = cache.glob("kernels/*")
    data = stored.read_bytes()
    stored.write_bytes(data[:512] + bytes(1024) + data[1536:])
    assert run_caller(tmp_path, cache, 10) == "compiling 11"
    assert run_caller(tmp_path, cache, 10) == "11"


@pytest.mark.parametrize("numba", ["as installed", "newer"])
def test_kernels_run_without_a_writable_cache(tmp_path, numba):
    (tmp_path / "file").touch()
    assert run_caller(tmp_path, tmp_path / "file" / "cache", 10, NUMBAS[numba]) == "11"


@kernel
def builtins_at_work(small: np.int32, large: int, real: float) -> tuple[int, float, float, int]:
    table = np.zeros((small, large), np.uint8)
    table[1, 2] = 7
    lengths = len(np.empty(small)) + table.shape[1] + int(table.sum())
    return min(large, small, 9), max(small, real), min(real, large, 3.5, small), lengths + int(real)


@pytest.mark.parametrize("real", [-2.5, 7.75, 0.5])
def test_compiled_builtins_give_what_python_gives(real):
    assert builtins_at_work(np.int32(2), 5, real) == builtins_at_work.function(2, 5, real)


def test_a_negative_size_is_an_error():
    with pytest.raises(ValueError, match="negative"):
        builtins_at_work(np.int32(2), -5, 0.0)


def test_a_users_own_numba_functions_are_left_alone():
    import numba

    total.load()
    assert numba.njit(lambda size: max(np.zeros(size).sum(), 1.5))(3) == 1.5
