import os
import subprocess
import sys

import pytest

# A stand-in for a method's module: the first kernel is small, and the second is called later.
METHOD = """
from aligndesk.core.runtime.jit import kernel

@kernel
def first(number: int) -> int:
    return number + 1

@kernel
def second(number: int) -> int:
    return number * number + number
"""
PROGRAM = """
import sys
import aligndesk
aligndesk.__path__.append(sys.argv[1])
from numba.core import event
from aligndesk import stand_in
from aligndesk.app.startup import compile_ahead, compile_child
from aligndesk.core.runtime import jit

child = f"import aligndesk; aligndesk.__path__.append({sys.argv[1]!r}); " + (
    "from aligndesk.app.startup.compile_child import *; compile_kernels([ON_REQUEST])"
)
commands = {"working": [sys.executable, "-c", child], "dying": [sys.executable, "-c", ""]}
compile_child.compile_command = lambda which: commands.get(sys.argv[2], ["no such program"])
ahead = compile_ahead.CompileAhead(int(sys.argv[3]))
jit.before_compiling.append(ahead.claim)
with event.install_recorder("numba:compile") as compiled:
    print(stand_in.second(stand_in.first(2)))
ahead.stop()
print(*(e.data["dispatcher"].__name__ for _, e in compiled.buffer if e.is_start))
"""


@pytest.mark.parametrize(
    ("child", "cores", "compiled_here"),
    [
        ("working", 2, "first"),
        ("working", 1, "first second"),
        ("dying", 2, "first second"),
        ("absent", 2, "first second"),
    ],
)
def test_a_spare_core_compiles_the_next_kernel_if_it_can(tmp_path, child, cores, compiled_here):
    (tmp_path / "stand_in.py").write_text(METHOD)
    command = [sys.executable, "-c", PROGRAM, tmp_path, child, str(cores)]
    environment = os.environ | {"ALIGNDESK_CACHE": str(tmp_path / "cache")}
    printed = subprocess.check_output(command, env=environment, text=True, timeout=200)
    assert printed.splitlines() == ["12", compiled_here]
