"""Drawing meshes without a graphics card.

Triangles are rasterised into a depth buffer, in parallel projection, and each covered pixel is
then lit once. Outlines where the depth jumps, shade behind whatever lies in front (Luft, Colditz
and Deussen 2006) and fog make the depth readable. Time grows with triangles plus pixels.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aligndesk.core.runtime.arrays import F32x2, F32x3, F64x1, F64x2, I32x2, U8x2, U8x3
from aligndesk.core.runtime.jit import inline, kernel
from aligndesk.core.runtime.task import Task
from aligndesk.core.structure.meshes import Mesh

NOTHING = -1

_FAR = -1e6
_EDGE_JUMP = 1.1  # ångströms in depth between neighbouring pixels that make an outline
_SHADE_CELL, _SHADE_DEPTH = 0.9, 7.0  # ångströms: the grid of the blurred depths, and full shade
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
    parts: I32x2  # at each sample, the index in the palette or NOTHING


class _Buffers(NamedTuple):
    depths: F32x2  # in ångströms; nearer is greater
    normals: F32x3
    parts: I32x2


class _Lighting(NamedTuple):
    fog: Colour
    outline: Colour  # of marked parts
    depth: float
    line: int  # the width of outlines in samples
    cell: int  # the side of a cell of `nearby`, in samples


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
    buffers = _Buffers(
        np.full((height, width), _FAR, np.float32),
        np.empty((height, width, 3), np.float32),
        np.full((height, width), NOTHING, np.int32),
    )
    for mesh, transform, first_part in bodies:
        task.check()
        view = camera.rotation @ transform
        view[:, 3] -= camera.rotation @ camera.centre
        _rasterise(mesh, view, scale, first_part, buffers)
    line = max(1, round(min(0.075 * scale, min(width, height) / 450)))
    cell = max(2, round(_SHADE_CELL * scale))
    lighting = _Lighting(_floats(fog), _floats(outline), camera.depth, line, cell)
    nearby = _blurred_depths(buffers.depths, cell)
    pixels = np.zeros((size[1], size[0], 4), np.uint8)
    for top in range(0, size[1], 128):
        task.check()
        _light(buffers, nearby, palette, lighting, samples, top, pixels[top : top + 128])
    return Picture(pixels, buffers.parts)


def _floats(colour: Colour) -> Colour:
    return float(colour[0]), float(colour[1]), float(colour[2])


@kernel
def _rasterise(mesh: Mesh, view: F64x2, scale: float, first_part: int, buffers: _Buffers) -> None:
    vertices, normals, triangles, parts = mesh
    depths, facing, owners = buffers
    height, width = depths.shape
    seen = np.empty((len(vertices), 3), np.float32)  # x and y in samples, and z in ångströms
    for k in range(len(vertices)):
        x, y, z = _rotated(view, vertices[k, 0], vertices[k, 1], vertices[k, 2])
        seen[k, 0] = (width - 1) / 2 + scale * (x + view[0, 3])
        seen[k, 1] = (height - 1) / 2 - scale * (y + view[1, 3])
        seen[k, 2] = z + view[2, 3]
    for t in range(len(triangles)):
        a, b, c = np.uint32(triangles[t, 0]), np.uint32(triangles[t, 1]), np.uint32(triangles[t, 2])
        x0, y0 = seen[a, 0], seen[a, 1]
        x1, y1, x2, y2 = seen[b, 0] - x0, seen[b, 1] - y0, seen[c, 0] - x0, seen[c, 1] - y0
        area = x1 * y2 - x2 * y1
        if not area < -1e-9:  # it faces away
            continue
        left = max(math.ceil(x0 + min(0, x1, x2)), 0)
        right = min(math.floor(x0 + max(0, x1, x2)), width - 1)
        top = max(math.ceil(y0 + min(0, y1, y2)), 0)
        bottom = min(math.floor(y0 + max(0, y1, y2)), height - 1)
        inverse = 1 / area
        for row in range(top, bottom + 1):
            for column in range(left, right + 1):
                u = ((column - x0) * y2 - x2 * (row - y0)) * inverse
                v = (x1 * (row - y0) - (column - x0) * y1) * inverse
                w = 1 - u - v
                if min(u, v, w) < -1e-4:
                    continue
                z = w * seen[a, 2] + u * seen[b, 2] + v * seen[c, 2]
                if z > depths[row, column]:
                    depths[row, column], owners[row, column] = z, first_part + parts[t]
                    normal = _rotated(
                        view,
                        w * normals[a, 0] + u * normals[b, 0] + v * normals[c, 0],
                        w * normals[a, 1] + u * normals[b, 1] + v * normals[c, 1],
                        w * normals[a, 2] + u * normals[b, 2] + v * normals[c, 2],
                    )
                    for axis in range(3):
                        facing[row, column, axis] = normal[axis]


@inline
def _rotated(view: F64x2, x: float, y: float, z: float) -> tuple[float, float, float]:
    return (
        view[0, 0] * x + view[0, 1] * y + view[0, 2] * z,
        view[1, 0] * x + view[1, 1] * y + view[1, 2] * z,
        view[2, 0] * x + view[2, 1] * y + view[2, 2] * z,
    )


@kernel
def _blurred_depths(depths: F32x2, cell: int) -> F32x3:
    """On a coarse grid with a border: the covered share around each cell, and that times depth."""
    height, width = depths.shape
    grid = np.zeros((height // cell + 3, width // cell + 3, 2), np.float32)
    share = np.float32(1 / cell**2)
    for row in range(height):
        for block in range(width // cell + 1):
            covered = total = np.float32(0)
            for column in range(block * cell, min(block * cell + cell, width)):
                if depths[row, column] > _FAR:
                    covered, total = covered + share, total + share * depths[row, column]
            grid[row // cell + 1, block + 1, 0] += covered
            grid[row // cell + 1, block + 1, 1] += total
    other, rows, columns = np.empty_like(grid), grid.shape[0], grid.shape[1]
    for turn in range(6):
        down, across = 1 - turn % 2, turn % 2
        for row in range(rows):
            for column in range(columns):
                for channel in range(2):
                    other[row, column, channel] = (
                        grid[max(row - down, 0), max(column - across, 0), channel]
                        + grid[row, column, channel]
                        + grid[
                            min(row + down, rows - 1), min(column + across, columns - 1), channel
                        ]
                    ) / 3
        grid, other = other, grid
    return grid


@kernel
def _light(
    buffers: _Buffers,
    nearby: F32x3,
    palette: U8x2,
    lighting: _Lighting,
    samples: int,
    top: int,
    pixels: U8x3,
) -> None:
    """Fill in `pixels`, which are the picture's rows from `top` on."""
    parts = buffers.parts
    for y in range(pixels.shape[0]):
        for x in range(pixels.shape[1]):
            red = green = blue = 0.0
            covered = 0
            for row in range((top + y) * samples, (top + y + 1) * samples):
                for column in range(x * samples, (x + 1) * samples):
                    if parts[row, column] != NOTHING:
                        r, g, b = _lit(buffers, nearby, palette, lighting, row, column)
                        red, green, blue, covered = red + r, green + g, blue + b, covered + 1
            if covered:
                for channel, total in enumerate((red, green, blue, 255.0 * covered)):
                    pixels[y, x, channel] = total / samples**2


@inline
def _lit(
    buffers: _Buffers, nearby: F32x3, palette: U8x2, lighting: _Lighting, row: int, column: int
) -> Colour:
    depths, normals, parts = buffers
    part, z = parts[row, column], depths[row, column]
    marked = palette[part, 3] != 0
    reach, edge = lighting.line * (2 if marked else 1), False
    for down, across in ((reach, 0), (-reach, 0), (0, reach), (0, -reach)):
        y = min(max(row + down, 0), depths.shape[0] - 1)
        x = min(max(column + across, 0), depths.shape[1] - 1)
        edge |= z - depths[y, x] > _EDGE_JUMP
    if edge and marked:
        return lighting.outline
    nx, ny, nz = normals[row, column, 0], normals[row, column, 1], normals[row, column, 2]
    inverse = 1 / math.sqrt(nx * nx + ny * ny + nz * nz + 1e-12)
    key = (nx * _KEY_LIGHT[0] + ny * _KEY_LIGHT[1] + nz * _KEY_LIGHT[2]) * inverse
    gloss = max((nx * _HALFWAY[0] + ny * _HALFWAY[1] + nz * _HALFWAY[2]) * inverse, 0.0) ** 40
    exposed = 1 - 0.5 * _shade(nearby, row / lighting.cell + 0.5, column / lighting.cell + 0.5, z)
    light = exposed * (0.44 + 0.43 * max(key, 0.0) + 0.24 * abs(nz) * inverse)
    shine = 0.0 if edge else 70 * gloss * exposed
    light = 0.38 if edge else light
    fog = 0.6 * min(max(0.2 - 0.85 * z / lighting.depth, 0.0), 1.0)
    return (
        min(palette[part, 0] * light + shine, 255.0) * (1 - fog) + lighting.fog[0] * fog,
        min(palette[part, 1] * light + shine, 255.0) * (1 - fog) + lighting.fog[1] * fog,
        min(palette[part, 2] * light + shine, 255.0) * (1 - fog) + lighting.fog[2] * fog,
    )


@inline
def _shade(nearby: F32x3, row: float, column: float, z: float) -> float:
    """From 0 to 1: how much, and how far in front of depth `z`, something lies around here."""
    top, left, ahead = int(row), int(column), 0.0
    for y, vertical in ((top, 1 + top - row), (top + 1, row - top)):
        for x, horizontal in ((left, 1 + left - column), (left + 1, column - left)):
            ahead += vertical * horizontal * (nearby[y, x, 1] - z * nearby[y, x, 0])
    ahead = max(ahead, 0.0)
    return ahead / (ahead + _SHADE_DEPTH / 2)
