"""Drawing meshes without a graphics card.

Triangles are rasterised into a depth buffer, in parallel projection, and each covered pixel is
then lit once. Outlines where the depth jumps, shade behind whatever lies in front (Luft, Colditz
and Deussen 2006) and fog make the depth readable. Time grows with triangles plus pixels.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from aligndesk.core.runtime.arrays import F32x3, F64x1, F64x2, I64x2, U8x2, U8x3
from aligndesk.core.runtime.jit import inline, kernel
from aligndesk.core.runtime.task import Task
from aligndesk.core.structure.meshes import Mesh

NOTHING = -1

# A fragment is what one triangle would show at one sample, packed into an integer: from the top,
# its depth, its part, and the x and y of its normal. The nearest is then the greatest; 0 is none.
_NORMAL_BITS, _PART_SHIFT, _DEPTH_SHIFT = 10, 20, 41
_PART_MASK = (1 << _DEPTH_SHIFT - _PART_SHIFT) - 1
_FARTHEST, _GRAIN = 2048.0, 1024.0  # ångströms from the centre, and steps in each
_UPRIGHT, _TILT = 512.0, 500.0  # a normal's packed component is the first plus it times the second
_MOST_BANDS = 4  # each thread draws one band of rows, but has to look at every triangle
_SAMPLES_PER_CALL = 100_000

_EDGE_JUMP = 1.1  # ångströms in depth between neighbouring pixels that make an outline
_SHADE_CELL, _SHADE_DEPTH = 0.9, 3.5  # ångströms: the grid of the blurred depths, and half shade
_KEY_LIGHT = (-0.40, 0.56, 0.725)
_HALFWAY = (-0.215, 0.301, 0.929)  # between that light and the eye

Colour = tuple[float, float, float]


class Camera(NamedTuple):
    """The eye looks down the z axis after `rotation`, with y upwards."""

    rotation: F64x2
    centre: F64x1
    span: float  # ångströms across the shorter side of the picture
    depth: float  # from the centre to the farthest atom, for the fog

    def scale(self, width: float, height: float) -> float:
        """Pixels for each ångström."""
        return min(width, height) / self.span

    def turned(self, rightward: float, downward: float, clockwise: float = 0.0) -> Camera:
        """With the near side of the scene turned by these angles in radians."""
        angle = math.hypot(rightward, downward, clockwise)
        cross = np.cross(np.eye(3), np.array([downward, rightward, -clockwise]) / (angle or 1))
        turn = np.eye(3) + math.sin(angle) * cross + (1 - math.cos(angle)) * cross @ cross
        return self._replace(rotation=turn @ self.rotation)


class Body(NamedTuple):
    """A mesh in a scene."""

    mesh: Mesh
    transform: F64x2
    first_part: int  # where its parts begin in the scene's palette


class Picture(NamedTuple):
    pixels: U8x3  # red, green, blue and alpha, premultiplied
    fragments: I64x2  # one for each sample

    def parts(self, rows: slice = slice(None), columns: slice = slice(None)) -> I64x2:
        """For some of the samples, the index in the palette, or `NOTHING`."""
        fragments = self.fragments[rows, columns]
        return np.where(fragments, fragments >> _PART_SHIFT & _PART_MASK, NOTHING)


class _Lighting(NamedTuple):
    fog: Colour
    outline: Colour  # of marked parts
    depth: float
    line: int  # the width of outlines in samples
    cell: int  # the side of a cell of the blurred depths, in samples
    samples: int


def framing(points: F64x2, aspect: float = 1.0) -> Camera:
    """A camera that shows all points broadside, in a picture `aspect` times as wide as high."""
    mean = points.mean(axis=0)
    _, axes = np.linalg.eigh(np.einsum("na,nb->ab", points - mean, points - mean))
    rotation = axes.T[[2, 1, 0] if aspect >= 1 else [1, 2, 0]]
    rotation[2] = np.cross(rotation[0], rotation[1])
    seen = np.einsum("ab,nb->na", rotation, points)
    middle, (wide, high, _) = (seen.min(axis=0) + seen.max(axis=0)) / 2, np.ptp(seen, axis=0) + 6
    span = 1.06 * max(wide / max(aspect, 1), high * min(aspect, 1))
    depth = float(np.linalg.norm(seen - middle, axis=1).max()) + 2
    return Camera(rotation, middle @ rotation, float(span), depth)


def render(
    bodies: Sequence[Body],
    palette: U8x2,
    camera: Camera,
    size: tuple[int, int],
    task: Task,
    *,
    samples: int = 1,
    fog: Colour = (255, 255, 255),
    outline: Colour = (0, 0, 0),
) -> Picture:
    """The scene on a clear background, from `samples` × `samples` points for each pixel.

    The `palette` has red, green and blue for each part, and then 1 if the part is marked.
    """
    width, height = size[0] * samples, size[1] * samples
    scale = camera.scale(width, height)
    fragments = np.zeros((height, width), np.int64)

    def draw_band(rows: tuple[int, int]) -> None:
        for mesh, transform, first_part in bodies:
            task.check()
            view = camera.rotation @ transform
            view[:, 3] -= camera.rotation @ camera.centre
            _rasterise(mesh, view, scale, first_part, rows, fragments)

    bands = min(task.threads, _MOST_BANDS)
    task.part(0, 0.7).map(draw_band, pairwise(height * k // bands for k in range(bands + 1)))
    line = max(1, round(min(0.075 * scale, min(width, height) / 450)))
    cell = max(2, round(_SHADE_CELL * scale))
    lighting = _Lighting(_floats(fog), _floats(outline), camera.depth, line, cell, samples)
    nearby = _blurred_depths(fragments, cell)
    pixels = np.zeros((size[1], size[0], 4), np.uint8)
    stride = _SAMPLES_PER_CALL // (width * samples) + 1
    task.part(0.7, 1).map(
        lambda top: _light(fragments, nearby, palette, lighting, top, pixels[top : top + stride]),
        range(0, size[1], stride),
    )
    return Picture(pixels, fragments)


def _floats(colour: Colour) -> Colour:
    return float(colour[0]), float(colour[1]), float(colour[2])


@kernel
def _rasterise(
    mesh: Mesh, view: F64x2, scale: float, first_part: int, rows: tuple[int, int], fragments: I64x2
) -> None:
    """Keep the greatest fragment at each sample, in the rows from `rows[0]` up to `rows[1]`."""
    vertices, normals, triangles, parts = mesh
    (height, width), flat = fragments.shape, fragments.reshape(-1)
    seen = np.empty((len(vertices), 5), np.float32)  # x, y, and the depth and normal as packed
    for k in range(len(vertices)):
        x = y = z = across = up = 0.0
        for axis in range(3):
            x += view[0, axis] * vertices[k, axis]
            y += view[1, axis] * vertices[k, axis]
            z += view[2, axis] * vertices[k, axis]
            across += view[0, axis] * normals[k, axis]
            up += view[1, axis] * normals[k, axis]
        seen[k, 0] = (width - 1) / 2 + scale * (x + view[0, 3])
        seen[k, 1] = (height - 1) / 2 - scale * (y + view[1, 3])
        seen[k, 2] = (min(max(z + view[2, 3], 1 - _FARTHEST), _FARTHEST - 1) + _FARTHEST) * _GRAIN
        seen[k, 3], seen[k, 4] = _UPRIGHT + _TILT * across, _UPRIGHT + _TILT * up
    for t in range(len(triangles)):
        a, b, c = np.uint32(triangles[t, 0]), np.uint32(triangles[t, 1]), np.uint32(triangles[t, 2])
        xa, xb, xc = seen[a, 0], seen[b, 0], seen[c, 0]
        ya, yb, yc = seen[a, 1], seen[b, 1], seen[c, 1]
        area = (xb - xa) * (yc - ya) - (xc - xa) * (yb - ya)
        top = max(math.ceil(min(ya, yb, yc)), rows[0])
        bottom = min(math.floor(max(ya, yb, yc)), rows[1] - 1)
        if (area > -1e-3) | (top > bottom):  # it faces away, or lies between two rows
            continue
        steps = (xb - xa) / area, (yb - ya) / area, (xc - xa) / area, (yc - ya) / area
        depth = _plane(seen[a, 2], seen[b, 2], seen[c, 2], steps)
        normal_x = _plane(seen[a, 3], seen[b, 3], seen[c, 3], steps)
        normal_y = _plane(seen[a, 4], seen[b, 4], seen[c, 4], steps)
        ab, bc, ca = _edge(xa, ya, xb, yb), _edge(xb, yb, xc, yc), _edge(xc, yc, xa, ya)
        part = np.int64(first_part + parts[t]) << _PART_SHIFT
        for row in range(top, bottom + 1):
            left = max(ab[0] + ab[2] * row, bc[0] + bc[2] * row, ca[0] + ca[2] * row, 0.0)
            right = min(ab[1] + ab[2] * row, bc[1] + bc[2] * row, ca[1] + ca[2] * row, width - 1.0)
            column, dy = math.ceil(min(left, width)), np.float64(row) - ya
            while column <= right:
                dx, here = np.float64(column) - xa, np.uint64(row * width + column)
                fragment = (
                    np.int64(depth[0] + depth[1] * dx + depth[2] * dy) << _DEPTH_SHIFT
                    | part
                    | np.int64(normal_x[0] + normal_x[1] * dx + normal_x[2] * dy) << _NORMAL_BITS
                    | np.int64(normal_y[0] + normal_y[1] * dx + normal_y[2] * dy)
                )
                flat[here] = max(flat[here], fragment)
                column += 1


@inline
def _plane(
    at_a: float, at_b: float, at_c: float, steps: tuple[float, float, float, float]
) -> tuple[float, float, float]:
    """A value at a triangle's first corner, and how it changes along x and along y."""
    to_b, to_c = at_b - at_a, at_c - at_a
    return at_a, to_b * steps[3] - to_c * steps[1], to_c * steps[0] - to_b * steps[2]


@inline
def _edge(x0: float, y0: float, x1: float, y1: float) -> tuple[float, float, float]:
    """Where an edge limits row 0 on the left and on the right, and how far that moves each row."""
    rise = np.float64(y1) - y0
    slope = (np.float64(x1) - x0) / rise if rise else 0.0
    start = x0 - slope * y0
    return start - 1e-6 if rise > 0 else -np.inf, start + 1e-6 if rise < 0 else np.inf, slope


@inline
def _depth(fragment: int) -> float:
    """In ångströms from the camera's centre; nearer is greater, and an empty sample is farthest."""
    return (fragment >> _DEPTH_SHIFT) * (1 / _GRAIN) - _FARTHEST


@kernel
def _blurred_depths(fragments: I64x2, cell: int) -> F32x3:
    """On a coarse grid with a border: the covered share around each cell, and that times depth."""
    height, width = fragments.shape
    grid = np.zeros((height // cell + 3, width // cell + 3, 2), np.float32)
    step = max(1, cell // 4)  # a few samples of each cell will do
    share = 1 / math.ceil(cell / step) ** 2
    for row in range(1, grid.shape[0] - 1):
        for column in range(1, grid.shape[1] - 1):
            covered = total = 0.0
            for y in range((row - 1) * cell, min(row * cell, height), step):
                for x in range((column - 1) * cell, min(column * cell, width), step):
                    weight = share * (fragments[y, x] != 0)
                    covered, total = covered + weight, total + weight * _depth(fragments[y, x])
            grid[row, column, 0], grid[row, column, 1] = covered, total
    flat, other = grid.reshape(-1), np.zeros(grid.size, np.float32)
    for turn in range(6):  # three box filters each way; an even number ends in `grid`
        apart = 2 * grid.shape[1] if turn % 2 else 2
        for k in range(apart, len(flat) - apart):
            other[k] = (flat[k - apart] + flat[k] + flat[k + apart]) * np.float32(1 / 3)
        flat, other = other, flat
    return grid


@kernel
def _light(
    fragments: I64x2, nearby: F32x3, palette: U8x2, lighting: _Lighting, top: int, pixels: U8x3
) -> None:
    """Fill in `pixels`, which are the picture's rows from `top` on."""
    fog, outline, depth, line, cell, samples = lighting
    last_row, last_column = len(fragments) - 1, fragments.shape[1] - 1
    sums = np.zeros((pixels.shape[1], 4), np.float32)
    per_cell, per_pixel, per_depth = 1 / cell, 1 / samples, 1 / depth
    for row in range(top * samples, (top + len(pixels)) * samples):
        i = int(row * per_cell + 0.5)
        lower = row * per_cell + 0.5 - i
        for column in range(last_column + 1):
            fragment = fragments[row, np.uint64(column)]
            if not fragment:
                continue
            part, z = fragment >> _PART_SHIFT & _PART_MASK, _depth(fragment)
            marked = palette[part, 3] != 0
            reach = 2 * line if marked else line
            behind = min(
                fragments[max(row - reach, 0), column],
                fragments[min(row + reach, last_row), column],
                fragments[row, max(column - reach, 0)],
                fragments[row, min(column + reach, last_column)],
            )
            on_edge = z - _depth(behind) > _EDGE_JUMP
            j = int(column * per_cell + 0.5)
            right, ahead = column * per_cell + 0.5 - j, 0.0
            for down in range(2):  # how much lies in front around here, interpolated
                for across in range(2):
                    weight = (lower if down else 1 - lower) * (right if across else 1 - right)
                    y, x = np.uint64(i + down), np.uint64(j + across)
                    ahead += weight * (nearby[y, x, 1] - z * nearby[y, x, 0])
            diffuse, shine = _reflected(fragment, max(ahead, 0.0), on_edge)
            haze = 0.6 * min(max(0.2 - 0.85 * z * per_depth, 0.0), 1.0)
            pixel = np.uint64((column + 0.5) * per_pixel)
            for channel in range(3):
                lit = min(palette[part, channel] * diffuse + shine, 255.0)
                lit += haze * (fog[channel] - lit)
                sums[pixel, channel] += outline[channel] if on_edge and marked else lit
            sums[pixel, 3] += 255
        if row % samples == samples - 1:
            line_of_pixels, totals = pixels[row // samples - top].reshape(-1), sums.reshape(-1)
            for k in range(len(totals)):
                line_of_pixels[k], totals[k] = totals[k] * np.float32(per_pixel**2) + 0.25, 0


@inline
def _reflected(fragment: int, ahead: float, on_edge: bool) -> tuple[float, float]:
    """The share of its own colour that a sample reflects, and the white of its highlight."""
    mask = (1 << _NORMAL_BITS) - 1
    x = ((fragment >> _NORMAL_BITS & mask) - _UPRIGHT) * (1 / _TILT)
    y = ((fragment & mask) - _UPRIGHT) * (1 / _TILT)
    z = math.sqrt(max(1 - x * x - y * y, 0.0))
    key = max(x * _KEY_LIGHT[0] + y * _KEY_LIGHT[1] + z * _KEY_LIGHT[2], 0.0)
    gloss = max(x * _HALFWAY[0] + y * _HALFWAY[1] + z * _HALFWAY[2], 0.3)
    for _ in range(5):
        gloss *= gloss
    exposed = 1 - 0.5 * ahead / (ahead + _SHADE_DEPTH)
    if on_edge:
        return 0.38, 0.0
    return exposed * (0.44 + 0.43 * key + 0.24 * z), 62 * gloss * exposed
