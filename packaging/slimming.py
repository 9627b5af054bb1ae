"""What the bundle leaves out of the libraries that PyInstaller collects."""

from __future__ import annotations

import re
import struct
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

UNUSED_MODULES = [
    *("IPython", "hypothesis", "matplotlib", "mypy", "pygments", "pytest", "rich", "scipy"),
    *("distutils", "pkg_resources", "pydoc_data", "setuptools"),
    *("Bio.PDB", "numpy.f2py", "numpy.fft"),
    *("curses", "readline", "sqlite3", "tkinter"),
    *("_decimal", "_hashlib", "_ssl"),  # decimal and hashlib work without them
    *(f"numba.np.ufunc.{name}" for name in ("omppool", "tbbpool")),
    *(f"PySide6.Qt{name}" for name in ("DBus", "Network", "OpenGL", "OpenGLWidgets", "Test")),
]
_UNUSED_FILES = re.compile(
    r"""
    /translations/ | pyqtgraph/(icons/peegee|colors/maps)/ | opengl32sw
    | libxcb-glx
    | Qt6?(Egl|Network|OpenGL|Pdf|Qml|Quick|VirtualKeyboard)
    | /plugins/(egl\w+|generic|wayland-graphics[\w-]+|xcbglintegrations)/
    | /imageformats/(?!(lib)?qsvg)
    | q(direct2d|eglfs|linuxfb|minimal|vkkhrdisplay|vnc|tvirtualkeyboard)
    """,
    re.VERBOSE,
)
# Every Linux desktop has the other system libraries, and its own copies suit its drivers and fonts.
_RARER_LIBRARIES = ("bz2", "ffi", "mpdec", "xcb-*", "xkbcommon*")
# Of ICU's data, Qt needs the default order of letters, the time zones and the encodings' names.
_USED_ICU_DATA = re.compile(
    r"(coll/)?(root|res_index|pool|ucadata|cnvalias|supplementalData|\w*[zZ]one\w+)\.(res|icu)"
)


def drop_unused_files(analysis: Any) -> None:
    if sys.platform == "linux":
        analysis.exclude_system_libraries([f"lib{name}.so*" for name in _RARER_LIBRARIES])
    for files in (analysis.binaries, analysis.datas):
        files[:] = [each for each in files if not _UNUSED_FILES.search(Path(each[0]).as_posix())]


def shrink_libraries(bundle: Path) -> None:
    """Linux's libraries come with their symbols, and its Qt with ICU's data for every language."""
    for path in bundle.rglob("*.so*"):
        if path.is_symlink() or path.parent.name == "numpy.libs":  # which `strip` would break
            continue
        if path.name.startswith("libicudata"):
            _shrink_icu(path)
        subprocess.run(["strip", "--strip-unneeded", path], check=True)


def _shrink_icu(library: Path) -> None:
    """Link the library anew. It holds nothing but one archive, under one symbol."""
    symbol = f"icudt{library.name.split('.')[2]}_dat"
    with tempfile.TemporaryDirectory() as scratch:
        data = Path(scratch, "data")
        subprocess.run(["objcopy", "-Obinary", "-j.rodata", library, data], check=True)
        data.write_bytes(_used_part(data.read_bytes()))
        source = f'.section .rodata\n.balign 16\n.globl {symbol}\n{symbol}: .incbin "data"\n'
        source += f".type {symbol}, %object\n"
        subprocess.run(["as", "-o", "data.o"], input=source, text=True, cwd=scratch, check=True)
        link = ["ld", "-shared", "-znoexecstack", "-soname", library.name, "-o", str(library)]
        subprocess.run([*link, Path(scratch, "data.o")], check=True)


def _used_part(archive: bytes) -> bytes:
    """An ICU archive is a header, a count, the offsets of each name and item, and then those."""
    (header_size,) = struct.unpack_from("=H", archive)
    body = archive[header_size:]
    (count,) = struct.unpack_from("=I", body)
    table = list(struct.iter_unpack("=II", body[4 : 4 + 8 * count]))
    ends = [start for _, start in table[1:]] + [len(body)]
    items = {}
    for (name_at, start), end in zip(table, ends, strict=True):
        name = body[name_at : body.index(0, name_at) + 1]
        if _USED_ICU_DATA.fullmatch(name[:-1].decode().partition("/")[2]):
            items[name] = body[start:end]

    kept = bytearray(struct.pack("=I", len(items)) + bytes(8 * len(items)))
    for field, parts in ((4, items.keys()), (8, items.values())):
        for index, part in enumerate(parts):
            kept += bytes(-len(kept) % 16)
            struct.pack_into("=I", kept, field + 8 * index, len(kept))
            kept += part
    return archive[:header_size] + kept
