"""What surrounds each residue of a chain, described so that no superposition is needed.

Each residue has axes of its own, from its Cα atom and those of its two neighbours. Its environment
is the density of the other Cα atoms on a grid in those axes, with earlier and later residues kept
apart. This is the view from a residue that SSAP compares (Taylor and Orengo 1989), smoothed so
that two views can be compared by one dot product. Time grows with the number of close pairs.
"""

from __future__ import annotations

import math
from itertools import product
from typing import NamedTuple

import numpy as np

from aligndesk.core.runtime.arrays import Boolx1, F32x1, F32x2, F64x1, F64x2, F64x3, I64x1, I64x2
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.structure.chain import Chain
from aligndesk.core.structure.secondary import COIL
from aligndesk.core.structure.superposition import unit_vectors

_SPACING, _BLUR = 4.5, 2.6  # ångströms: between grid points, and the width of an atom's density
_GRID = np.array([p for p in product(range(-2, 3), repeat=3) if 0 < np.dot(p, p) <= 5]) + 2
_SIDE_CHAIN = 2.0  # ångströms from the Cα atom to where a side chain would be
_CONTACT = 9.0  # two side chains this far apart count as half a contact
_DISORDERED, _CONFIDENT = 30.0, 70.0  # pLDDT


class Shape(NamedTuple):
    """The structure at each position of a sequence or profile."""

    trace: F64x2
    direction: F64x2  # of the chain, as unit vectors
    environment: F32x2  # unit vectors
    burial: F32x1  # the number of side chains in contact
    regular: Boolx1  # in a helix or a strand
    beside_break: Boolx1
    trust: F32x1  # from 0, where the structure is unknown, to 1

    def at(self, residues: I64x1, trust: F32x1 | float = 1.0) -> Shape:
        """The shape of some residues. Nothing is known where `residues` is negative."""
        taken = Shape(*(values[residues] for values in self))  # type: ignore[arg-type]
        return taken._replace(trust=(taken.trust * trust * (residues >= 0)).astype(np.float32))


def shape_of(chain: Chain) -> Shape:
    trace, index = chain.trace - chain.trace.mean(axis=0), np.arange(len(chain))
    has_previous, has_next = np.append(False, chain.bonded), np.append(chain.bonded, False)
    index += has_next.astype(int) - has_previous  # an end has no axes, so it takes its neighbour's
    before, middle = trace[index - has_previous[index]], trace[index]
    after = trace[index + has_next[index]]
    direction = unit_vectors(after - before)
    outward = unit_vectors(middle - before) + unit_vectors(middle - after)
    outward = unit_vectors(outward - np.einsum("na,na->n", outward, direction)[:, None] * direction)
    axes = np.stack([direction, outward, np.cross(direction, outward)], axis=1)
    density, burial = _surroundings(trace, axes, chain.neighbours, _GRID)
    trust = np.ones(len(chain))
    if chain.predicted:
        trust = np.interp(chain.b_factors, (_DISORDERED, _CONFIDENT), (0, 1))
    trust[[0, -1]] /= 2  # all first residues look alike, having only later neighbours
    return Shape(
        trace,
        direction,
        unit_vectors(np.sqrt(density)).astype(np.float32),
        burial.astype(np.float32),
        np.array(list(chain.computed_secondary)) != COIL,
        np.append(False, ~chain.bonded) | np.append(~chain.bonded, False),
        trust.astype(np.float32),
    )


@kernel
def _surroundings(trace: F64x2, axes: F64x3, neighbours: I64x2, grid: I64x2) -> tuple[F64x2, F64x1]:
    """Each residue's density of earlier, then of later residues on the grid, and its burial."""
    density, burial = np.zeros((len(trace), 2 * len(grid))), np.zeros(len(trace))
    along = np.empty((3, 5))  # a Gaussian is a product of one factor for each axis
    for pair in range(neighbours.shape[1]):
        i, k = neighbours[0, pair], neighbours[1, pair]
        square = 0.0
        for a in range(3):
            square += (
                trace[k, a] - trace[i, a] + _SIDE_CHAIN * (axes[k, 1, a] - axes[i, 1, a])
            ) ** 2
        burial[i] += 1 / (1 + (square / _CONTACT**2) ** 3)
        if abs(i - k) <= 2:  # these are where the axes put them, whatever the fold
            continue
        for axis in range(3):
            offset = 0.0
            for a in range(3):
                offset += axes[i, axis, a] * (trace[k, a] - trace[i, a])
            for step in range(5):
                along[axis, step] = math.exp(-((((step - 2) * _SPACING - offset) / _BLUR) ** 2) / 2)
        first = len(grid) * (k > i)
        for point in range(len(grid)):
            x, y, z = grid[point, 0], grid[point, 1], grid[point, 2]
            density[i, first + point] += along[0, x] * along[1, y] * along[2, z]
    return density, burial
