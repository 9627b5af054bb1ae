"""Cubic plane graphs as arrays of darts, that is, of edges seen from one of their ends.

Vertex v has the darts 4v, 4v + 1 and 4v + 2, in clockwise order; the fourth number is unused, so
that a shift finds a dart's vertex. `twin[dart]` is the same edge seen from its other end. A walk
that arrives at a vertex by one dart turns left if it leaves by the clockwise next one.
"""

from __future__ import annotations

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from aligndesk.core.runtime.jit import inline

Darts = Annotated[NDArray[np.uint16], 1]
Graphs = Annotated[NDArray[np.uint16], 2]
"""The `twin` arrays of several graphs of one size."""

OPEN = 0xFFFF
"""The twin of a stub: a dart whose other end has not been made yet."""


@inline
def left(dart: int) -> int:
    return dart ^ (0b10_11_01 >> 2 * (dart & 3) & 3)


@inline
def right(dart: int) -> int:
    return dart ^ (0b11_01_10 >> 2 * (dart & 3) & 3)


@inline
def join(twin: Darts, first: int, second: int) -> None:
    twin[first], twin[second] = second, first
