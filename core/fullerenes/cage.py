"""One fullerene, with its Schlegel diagram and its shape in space."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from aligndesk.core.fullerenes.spirals import wind_up
from aligndesk.core.runtime.arrays import F64x2, I64x2

_BOND = 1.43  # ångströms, the mean in C60
_SIDE, _MARGIN = 400, 12  # of the SVG, in pixels


@dataclass(frozen=True)
class Fullerene:
    """An isomer, named by the places of the pentagons in its canonical face spiral.

    `symmetry` is the order of its symmetry group, reflections included. A `chiral` isomer differs
    from its mirror image, and `mirrored` says which of the two this is.
    """

    atoms: int
    spiral: tuple[int, ...]
    symmetry: int
    chiral: bool
    mirrored: bool = False

    @cached_property
    def faces(self) -> list[list[int]]:
        """The atoms of each face, counted from 0, anticlockwise as seen from outside."""
        return [face[:: -1 if self.mirrored else 1] for face in wind_up(self.atoms, self.spiral)]

    def coordinates(self) -> F64x2:
        """The atoms' positions in ångströms, good for a picture or to start an optimisation.

        Distances in the graph give a first shape. Springs between the atoms of each face then make
        the faces nearly regular, while a fading pressure keeps the cage from denting.
        """
        count = self.atoms
        centred = np.eye(count) - 1 / count
        values, axes = np.linalg.eigh(-0.5 * centred @ self._steps_between_atoms() ** 2 @ centred)
        points: F64x2 = axes[:, :-4:-1] * np.sqrt(values[:-4:-1])
        if self._normals(points).ravel() @ points.ravel() < 0:
            points[:, 2] *= -1
        springs = [
            (face[a], face[b], np.sin(np.pi * (b - a) / len(face)) / np.sin(np.pi / len(face)))
            for face in self.faces
            for a, b in combinations(range(len(face)), 2)
        ]
        first, second = np.array([spring[:2] for spring in springs]).T
        lengths = _BOND * np.array([spring[2] for spring in springs])[:, None]
        ends = np.eye(count)[first] - np.eye(count)[second]
        stiffness = (_BOND / lengths) ** 4
        solve = np.linalg.pinv(ends.T @ (stiffness * ends))
        pull = solve @ (stiffness * ends).T
        for pressure in np.maximum(np.linspace(0.03, -0.03, 200), 0):
            along = points[first] - points[second]
            along *= lengths / np.linalg.norm(along, axis=1, keepdims=True)
            points = pull @ along + pressure * solve @ self._normals(points)
        return points

    def schlegel(self) -> F64x2:
        """The atoms' places in a flat drawing within the unit circle, with no bonds crossing.

        The last face of the spiral is the outside. Every other atom lies at a weighted mean of its
        neighbours (Tutte 1963), and the bonds of large faces are given more weight to shrink them.
        """
        outer = np.array(self.faces[-1])
        inner = np.setdiff1d(np.arange(self.atoms), outer)
        points = np.zeros((self.atoms, 2))
        angles = 2 * np.pi * np.arange(len(outer)) / len(outer)
        points[outer] = np.column_stack([np.sin(angles), np.cos(angles)])
        start, end, face = self._sides.T
        pulls = np.ones(len(self.faces))
        for _ in range(50):
            weights = np.zeros((self.atoms, self.atoms))
            weights[start, end] = pulls[face] * (face < len(self.faces) - 1)
            weights += weights.T
            laplacian = np.diag(weights.sum(axis=1)) - weights
            fixed: F64x2 = weights[np.ix_(inner, outer)] @ points[outer]
            points[inner] = np.linalg.solve(laplacian[np.ix_(inner, inner)], fixed)
            (x, y), (next_x, next_y) = points[start].T, points[end].T
            areas = abs(np.bincount(face, x * next_y - y * next_x))
            pulls = pulls**0.95 * (areas / areas.mean()) ** 0.25
        return points

    def svg(self) -> str:
        """The Schlegel diagram as SVG, with the pentagons shaded."""
        places = _SIDE / 2 + self.schlegel() * (_SIDE / 2 - _MARGIN) * [1, -1]
        polygons = "".join(
            '<polygon points="{}"{}/>\n'.format(
                " ".join(f"{x:.2f},{y:.2f}" for x, y in places[face]),
                ' fill="#f2b66d"' if len(face) == 5 else "",
            )
            for face in self.faces[:-1]
        )
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{_SIDE}" height="{_SIDE}" '
            f'viewBox="0 0 {_SIDE} {_SIDE}">\n<title>{self}</title>\n'
            '<g fill="#ffffff" stroke="#22303c" stroke-width="1.3" stroke-linejoin="round">\n'
            f"{polygons}</g>\n</svg>\n"
        )

    def xyz(self) -> str:
        """The coordinates in the XYZ format."""
        lines = (f"C {x:10.5f} {y:10.5f} {z:10.5f}\n" for x, y, z in self.coordinates())
        return f"{self.atoms}\n{self}\n{''.join(lines)}"

    def __str__(self) -> str:
        return (
            f"C{self.atoms}, spiral {' '.join(map(str, self.spiral))}, "
            f"symmetry order {self.symmetry}{', mirror image' if self.mirrored else ''}"
        )

    @cached_property
    def _sides(self) -> I64x2:
        """Each side of each face: its first atom, its second, and the face."""
        return np.array(
            [
                (face[side - 1], atom, number)
                for number, face in enumerate(self.faces)
                for side, atom in enumerate(face)
            ]
        )

    def _steps_between_atoms(self) -> F64x2:
        steps = np.where(np.eye(self.atoms), 0, np.inf)
        steps[self._sides[:, 0], self._sides[:, 1]] = 1
        for via in range(self.atoms):
            steps = np.minimum(steps, steps[:, via, None] + steps[via])
        return steps

    def _normals(self, points: F64x2) -> F64x2:
        """For each atom, the mean of its faces' areas, as vectors that point outwards."""
        start, end, face = self._sides.T
        areas, normals = np.zeros((len(self.faces), 3)), np.zeros_like(points)
        np.add.at(areas, face, np.cross(points[start], points[end]) / 2)
        np.add.at(normals, start, areas[face] / 3)
        return normals
