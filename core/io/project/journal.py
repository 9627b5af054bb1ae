"""Edits since a saved copy, so that keeping the copy current costs only as much as the edits.

A journal is a series of entries. Each is a line of JSON that gives the alignment's width, the
places of some patches and a checksum, followed by the patches' cells.
"""

from __future__ import annotations

import json
import os
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits.changes import Patch
from aligndesk.core.runtime.arrays import U8x2


def append_entry(path: Path, patches: Sequence[Patch], width: int) -> None:
    places = [(patch.rows.tolist(), int(patch.start), int(patch.stop)) for patch in patches]
    cells = b"".join(patch.after.tobytes() for patch in patches)
    head = {"width": int(width), "places": places, "crc": zlib.crc32(cells)}
    with path.open("ab") as file:
        file.writelines([json.dumps(head).encode(), b"\n", cells])
        file.flush()
        os.fsync(file.fileno())


def replay(path: Path, alignment: Alignment) -> None:
    """Apply the entries that are whole; a crash may have cut the last one short or zeroed it."""
    if not path.exists():
        return
    with path.open("rb") as file:
        while entry := _next_entry(file):
            width, patches = entry
            for rows, start, cells in patches:
                stop = start + cells.shape[1]
                alignment.resize(max(alignment.width, stop))
                alignment.matrix[rows, start:stop] = cells
            alignment.resize(width)


def _next_entry(file: BinaryIO) -> tuple[int, list[tuple[list[int], int, U8x2]]] | None:
    try:
        head, patches, crc = json.loads(file.readline()), [], 0
        for rows, start, stop in head["places"]:
            data = file.read(len(rows) * (stop - start))
            cells = np.frombuffer(data, np.uint8).reshape(len(rows), stop - start)
            patches.append((rows, start, cells))
            crc = zlib.crc32(data, crc)
        # Release 1.0 wrote no checksum.
        return (head["width"], patches) if head.get("crc", crc) == crc else None
    except (ValueError, TypeError, KeyError):
        return None
