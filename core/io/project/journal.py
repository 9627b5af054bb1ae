"""Edits since a saved copy, so that keeping the copy current costs only as much as the edits.

A journal is a series of entries. Each is a line of JSON that gives the alignment's width and the
places of some patches, followed by the patches' cells.
"""

from __future__ import annotations

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits.changes import Patch
from aligndesk.core.runtime.arrays import U8x2


def append_entry(path: Path, patches: Sequence[Patch], width: int) -> None:
    places = [(patch.rows.tolist(), int(patch.start), int(patch.stop)) for patch in patches]
    with path.open("ab") as file:
        file.write(json.dumps({"width": int(width), "places": places}).encode() + b"\n")
        file.writelines(patch.after.tobytes() for patch in patches)
        file.flush()
        os.fsync(file.fileno())


def replay(path: Path, alignment: Alignment) -> None:
    """Apply the entries that are whole; a crash may have cut the last one short."""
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
        head, patches = json.loads(file.readline()), []
        for rows, start, stop in head["places"]:
            cells = np.frombuffer(file.read(len(rows) * (stop - start)), np.uint8)
            patches.append((rows, start, cells.reshape(len(rows), stop - start)))
    except ValueError:
        return None
    return head["width"], patches
