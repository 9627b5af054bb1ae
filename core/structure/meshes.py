"""Triangle meshes of a chain: a ribbon cartoon, and sticks for ligands and side chains.

The ribbon is a cross-section swept along a cubic spline through the Cα atoms (Carson and Bugg
1986): a flat oval in helices, a slab that ends in an arrow in strands, and a thin tube elsewhere.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from aligndesk.core.runtime.arrays import F32x2, F64x2, F64x3, I32x1, I32x2, I64x1
from aligndesk.core.structure.chain import LIGAND, Chain
from aligndesk.core.structure.secondary import COIL, HELIX, STRAND, close_pairs
from aligndesk.core.structure.superposition import unit_vectors

ELEMENTS = (b"C", b"N", b"O", b"S", b"P", b"")
"""A mesh's parts are the chain's residues, and then these. The last stands for all others."""

# Half the width, half the thickness in ångströms, and an exponent: 1 is oval, and less is boxy.
_SECTIONS = {COIL: (0.27, 0.27, 1.0), HELIX: (1.3, 0.3, 0.8), STRAND: (1.05, 0.27, 0.35)}
_ARROW_WIDTH = 1.85
_STICK, _ION, _DOT = 0.23, 0.85, 0.2  # radii
_BOND = 1.95
_LONGEST_DOTTED = 25.0  # a wider break is left empty


class Mesh(NamedTuple):
    vertices: F32x2
    normals: F32x2
    triangles: I32x2  # anticlockwise from outside
    parts: I32x1  # of each triangle, for its colour and for picking


class Detail(NamedTuple):
    steps: int  # along each residue
    sides: int  # of a cross-section


FINE, MEDIUM, COARSE = Detail(10, 16), Detail(4, 8), Detail(2, 4)


def cartoon(chain: Chain, detail: Detail) -> Mesh:
    """The ribbon, with dots across each break."""
    path, states = ribbon_path(chain), np.array(list(chain.secondary))
    meshes = []
    for start, stop in pairwise([0, *(np.flatnonzero(~chain.bonded) + 1).tolist(), len(chain)]):
        if stop - start > 1:
            piece = slice(start, stop)
            meshes.append(_ribbon(path[piece], chain.trace[piece], states[piece], start, detail))
        else:
            meshes.append(_balls(path[start:stop], 2 * _DOT, np.array([start]), detail))
        if start and chain.chain_id(start) == chain.chain_id(start - 1):
            span = float(np.linalg.norm(path[start] - path[start - 1]))
            if span < _LONGEST_DOTTED:
                dots = np.linspace(path[start - 1], path[start], round(span) + 1)[1:-1]
                meshes.append(_balls(dots, _DOT, np.full(len(dots), start), detail))
    return _joined(meshes)


def ligands(chain: Chain, detail: Detail) -> Mesh:
    atoms = chain.atoms[chain.atoms["residue"] == LIGAND]
    return _sticks(atoms["position"].astype(float), _element_parts(chain, atoms), detail, _ION)


def side_chains(chain: Chain, residues: I64x1, detail: Detail) -> Mesh:
    """Sticks that start on the ribbon. Carbon takes the colour of its residue."""
    atoms = chain.atoms[np.isin(chain.atoms["residue"], residues)]
    atoms = atoms[~np.isin(atoms["name"], (b"N", b"C", b"O", b"OXT"))]
    is_alpha, true = atoms["name"] == b"CA", atoms["position"].astype(float)
    drawn = np.where(is_alpha[:, None], ribbon_path(chain)[atoms["residue"]], true)
    parts = np.where(atoms["element"] == b"C", atoms["residue"], _element_parts(chain, atoms))
    knobs = _balls(drawn[is_alpha], 2.2 * _STICK, atoms["residue"][is_alpha], detail)
    return _joined([_sticks(true, parts, detail, _STICK, drawn), knobs])


def ribbon_path(chain: Chain) -> F64x2:
    """Where the ribbon passes each residue: its Cα atom, with the pleats of strands smoothed."""
    states, path = np.array(list(chain.secondary))[1:-1], chain.trace.copy()
    inner = chain.bonded[:-1] & chain.bonded[1:]
    pull = inner * np.select([states == STRAND, states == COIL], [0.5, 0.18])
    path[1:-1] += pull[:, None] * ((path[:-2] + path[2:]) / 2 - path[1:-1])
    return path


def _ribbon(
    path: F64x2, trace: F64x2, states: NDArray[np.str_], first: int, detail: Detail
) -> Mesh:
    """Each residue has rings of its own, so that colours and arrowheads start sharply."""
    count, along = len(path), np.linspace(0, 1, detail.steps + 1)
    times = np.clip(np.arange(count)[:, None] + along - 0.5, 0, count - 1).ravel()
    centres, tangents = _spline(path, _slopes(path, states == HELIX), times)
    guides = _wide_directions(trace, states == STRAND)
    wide, _ = _spline(guides, np.gradient(guides, axis=0), times)
    tangents = unit_vectors(tangents)
    thin = unit_vectors(np.cross(tangents, wide))
    wide = np.cross(thin, tangents)
    sections = _sections(states, along).reshape(-1, 3)
    sections[[0, -1], :2] = 1e-3  # closes both ends
    width, thickness, exponent = sections.T[:, :, None]
    angles = (np.arange(detail.sides) + 0.5) * 2 * np.pi / detail.sides

    def ring(power: F64x2, x: F64x2, y: F64x2) -> F64x3:
        across, up = (np.sign(v) * np.abs(v) ** power for v in (np.cos(angles), np.sin(angles)))
        return (x * across)[..., None] * wide[:, None] + (y * up)[..., None] * thin[:, None]

    vertices = centres[:, None] + ring(exponent, width, thickness)
    normals = unit_vectors(ring(2 - exponent, 1 / width, 1 / thickness).reshape(-1, 3))
    triangles = _tube(len(times), detail.sides)
    residues = first + triangles.max(axis=1) // (detail.sides * len(along))
    return _mesh(vertices, normals, triangles, residues)


def _slopes(path: F64x2, in_helix: NDArray[np.bool_]) -> F64x2:
    """The spline's tangents. Those in a helix are longer, which makes its turns round."""
    slopes = np.gradient(path, axis=0)
    slopes[1:-1] *= 1.15
    rounded = 0.88 * (path[3:-1] - path[1:-3]) - 0.19 * (path[4:] - path[:-4])
    slopes[2:-2][in_helix[2:-2]] = rounded[in_helix[2:-2]]
    return np.asarray(slopes)


def _spline(points: F64x2, slopes: F64x2, times: NDArray[np.float64]) -> tuple[F64x2, F64x2]:
    """A cubic Hermite spline's values and derivatives."""
    index = np.minimum(times.astype(int), len(points) - 2)
    t, step = (times - index)[:, None], points[index + 1] - points[index]
    linear = slopes[index]
    cubic = linear + slopes[index + 1] - 2 * step
    square = step - linear - cubic
    values = points[index] + t * (linear + t * (square + t * cubic))
    return values, linear + t * (2 * square + 3 * t * cubic)


def _wide_directions(trace: F64x2, in_strand: NDArray[np.bool_]) -> F64x2:
    """Across the ribbon at each residue: along the axis of a helix, and in the plane of a sheet."""
    steps = np.diff(trace, axis=0)
    guides = np.empty_like(trace)
    guides[:] = np.cross(steps[0], (0.3, 0.5, 0.8))
    if len(trace) > 2:
        guides[1:-1] = np.cross(steps[:-1], steps[1:])
        guides[0], guides[-1] = guides[1], guides[-2]
    guides = unit_vectors(guides)
    turned = np.einsum("na,na->n", guides[:-1], guides[1:]) < 0
    guides[1:] *= np.cumprod(np.where(turned, -1, 1))[:, None]
    inside = np.flatnonzero(in_strand[1:-1]) + 1
    guides[inside] += (guides[inside - 1] + guides[inside + 1]) / 2
    return unit_vectors(guides)


def _sections(states: NDArray[np.str_], along: NDArray[np.float64]) -> F64x3:
    """The cross-section at each step along each residue."""
    own, tube = np.array([_SECTIONS[state] for state in states.tolist()]), np.array(_SECTIONS[COIL])
    sections = np.repeat(own[:, None], len(along), axis=1)
    changes = states[1:] != states[:-1]
    begins, ends = np.append(True, changes), np.append(changes, True)
    eased = (along**2 * (3 - 2 * along))[:, None]
    for tip, fullness in ((begins, eased), (ends, 1 - eased)):
        tapering = tip & (states == HELIX)
        sections[tapering] = tube + fullness * (sections[tapering] - tube)
    sections[ends & (states == STRAND), :, 0] = _ARROW_WIDTH + along * (tube[0] - _ARROW_WIDTH)
    return sections


def _element_parts(chain: Chain, atoms: NDArray[Any]) -> I64x1:
    known = [atoms["element"] == element for element in ELEMENTS]
    return np.asarray(len(chain) + np.select(known, range(len(ELEMENTS)), len(ELEMENTS) - 1))


def _sticks(
    true: F64x2, parts: I64x1, detail: Detail, lone_radius: float, drawn: F64x2 | None = None
) -> Mesh:
    """Half a stick from each atom towards each that is bonded to it at its `true` position."""
    drawn = true if drawn is None else drawn
    own, other = close_pairs(true, _BOND)
    lone = ~np.isin(np.arange(len(true)), own)
    along = unit_vectors(drawn[other] - drawn[own])
    across = unit_vectors(np.cross(along, (0.31, 0.53, 0.79)))[:, None]
    angles = np.linspace(0, 2 * np.pi, detail.sides, endpoint=False)[:, None]
    ring = np.cos(angles) * across + np.sin(angles) * np.cross(along[:, None], across)
    ends = np.stack([drawn[own], (drawn[own] + drawn[other]) / 2], axis=1)
    normals = np.stack([ring, ring], axis=1)
    tubes = _copies(ends[:, :, None] + _STICK * normals, normals, parts[own])
    joints = _balls(drawn[~lone], _STICK, parts[~lone], detail)
    return _joined([tubes, joints, _balls(drawn[lone], lone_radius, parts[lone], detail)])


def _balls(centres: F64x2, radius: float, parts: I64x1, detail: Detail) -> Mesh:
    polar = np.linspace(np.pi, 0, detail.sides // 2 + 2)[:, None]
    around = np.linspace(0, 2 * np.pi, detail.sides, endpoint=False)
    axes = np.sin(polar) * np.cos(around), np.sin(polar) * np.sin(around), np.cos(polar)
    sphere = np.stack(np.broadcast_arrays(*axes), axis=-1)
    vertices = centres[:, None, None] + radius * sphere
    return _copies(vertices, np.broadcast_to(sphere, vertices.shape), parts)


def _copies(vertices: NDArray[Any], normals: NDArray[Any], parts: I64x1) -> Mesh:
    """One tube for each part, from arrays by part, ring, side and axis."""
    _, rings, sides, _ = vertices.shape
    one = _tube(rings, sides)
    triangles = one + rings * sides * np.arange(len(parts))[:, None, None]
    return _mesh(vertices, normals, triangles, np.repeat(parts, len(one)))


def _tube(rings: int, sides: int) -> NDArray[np.int64]:
    here = np.arange((rings - 1) * sides).reshape(-1, sides)
    beside = np.roll(here, -1, axis=1)
    corners = (here, beside, beside + sides, here, beside + sides, here + sides)
    return np.stack(corners, axis=-1).reshape(-1, 3)


def _mesh(
    vertices: NDArray[Any], normals: NDArray[Any], triangles: NDArray[Any], parts: NDArray[Any]
) -> Mesh:
    return Mesh(
        np.array(vertices.reshape(-1, 3), np.float32, order="C"),
        np.array(normals.reshape(-1, 3), np.float32, order="C"),
        np.array(triangles.reshape(-1, 3), np.int32, order="C"),
        np.array(parts, np.int32),
    )


def _joined(meshes: Sequence[Mesh]) -> Mesh:
    offsets = np.cumsum([0, *(len(mesh.vertices) for mesh in meshes[:-1])])
    shifted = (m._replace(triangles=m.triangles + n) for m, n in zip(meshes, offsets, strict=True))
    return _mesh(*map(np.concatenate, zip(*shifted, strict=True)))
