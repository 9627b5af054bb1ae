"""What the 3D view shows, as a snapshot that a worker thread can draw."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from PySide6.QtGui import QColor, QImage

from aligndesk.core.io.structures.writing import PosedChain
from aligndesk.core.runtime.arrays import Boolx1, F64x1, F64x2, I64x1, U8x1, U8x2
from aligndesk.core.runtime.task import Task
from aligndesk.core.structure import meshes
from aligndesk.core.structure.chain import Chain
from aligndesk.core.structure.meshes import COARSE, FINE, MEDIUM, Detail, Mesh
from aligndesk.core.structure.rendering import NOTHING, Body, Camera, Picture, render
from aligndesk.core.structure.superposition import transformed
from aligndesk.widgets.common.theme import Theme
from aligndesk.widgets.editor.schemes import Swatch

_ELEMENT_COLOURS = ("#b4b8bf", "#4a6fe8", "#ea4a3c", "#ecc93a", "#f08c32", "#a877d1")  # as ELEMENTS
_MARK = "#ff2e9a"  # a colour that no scheme uses
_FADED = 0.85  # how far what is not selected fades to grey
_MOST_SIDE_CHAINS = 150
_FEW_RESIDUES, _MANY_RESIDUES = 2_500, 12_000  # more residues than these get coarser meshes

_MESHES: WeakKeyDictionary[Chain, dict[Detail, tuple[Mesh, Mesh]]] = WeakKeyDictionary()


class ShownChain(NamedTuple):
    """A posed chain, and for each residue its column (or -1) and whether it is selected."""

    posed: PosedChain
    row: int
    columns: I64x1
    selected: Boolx1


class Residue(NamedTuple):
    shown: ShownChain
    number: int  # in the chain, from 0

    @property
    def position(self) -> F64x1:
        posed = self.shown.posed
        point = meshes.ribbon_path(posed.chain)[[self.number]]
        return np.asarray(transformed(point, posed.transform)[0])

    @property
    def label(self) -> str:
        return f"{self.shown.posed.name}: {self.shown.posed.chain.label(self.number)}"


class Drawing(NamedTuple):
    """A scene from one camera, with the part of the scene that each sample shows."""

    scene: StructureScene
    camera: Camera
    image: QImage
    picture: Picture

    def residue_at(self, x: float, y: float, reach: float) -> Residue | None:
        """The residue nearest to a point. All three are given as shares of the picture's width."""
        column, row, near = (
            round(each * self.picture.fragments.shape[1]) for each in (x, y, reach)
        )
        top, left = max(row - near, 0), max(column - near, 0)
        patch = self.picture.parts(
            slice(top, max(row + near + 1, 0)), slice(left, max(column + near + 1, 0))
        )
        rows, columns = np.nonzero(patch != NOTHING)
        if not len(rows):
            return None
        nearest = np.hypot(rows + top - row, columns + left - column).argmin()
        return self.scene.residue_of(int(patch[rows[nearest], columns[nearest]]))


@dataclass(frozen=True, eq=False)
class StructureScene:
    chains: Sequence[ShownChain]
    legend: Sequence[Swatch] = ()
    cursor: tuple[int, int] | None = None  # the editor's row and column

    @property
    def points(self) -> F64x2:
        """All Cα atoms, where they are shown."""
        posed = (each.posed for each in self.chains)
        return np.concatenate([transformed(each.chain.trace, each.transform) for each in posed])

    @cached_property
    def cursor_residue(self) -> Residue | None:
        for each in self.chains if self.cursor else ():
            if self.cursor and each.row == self.cursor[0] and self.cursor[1] in each.columns:
                return Residue(each, int(np.argmax(each.columns == self.cursor[1])))
        return None

    def residue_of(self, part: int) -> Residue | None:
        index = int(np.searchsorted(self._first_parts, part, "right")) - 1
        shown, number = self.chains[index], part - self._first_parts[index]
        return Residue(shown, number) if number < len(shown.columns) else None

    def draw(
        self, camera: Camera, size: tuple[int, int], samples: int, theme: Theme, task: Task
    ) -> Drawing:
        """One sample for each pixel asks for speed: coarser meshes, and not all of a crowd."""
        residues = self._first_parts[-1]
        level = (samples == 1) + (residues > _FEW_RESIDUES) + (residues > _MANY_RESIDUES)
        detail = (FINE, MEDIUM, COARSE, COARSE)[level]
        every = residues // _MANY_RESIDUES + 1 if samples == 1 else 1
        bodies = []
        chains = zip(self.chains, self._first_parts, self._side_chains, strict=False)
        for (posed, *_), first, sticks in list(chains)[::every]:
            task.check()
            parts = (*_meshes_of(posed.chain, detail), *sticks)
            bodies += [Body(mesh, posed.transform, first) for mesh in parts]
        paper = rgb(theme.paper)
        picture = render(
            bodies,
            self._palette(paper),
            camera,
            size,
            task,
            samples=samples,
            fog=tuple(paper),
            outline=tuple(rgb(_MARK)),
        )
        image = QImage(picture.pixels.data, *size, QImage.Format.Format_RGBA8888_Premultiplied)
        image = image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)
        return Drawing(self, camera, image, picture)

    @cached_property
    def _first_parts(self) -> list[int]:
        sizes = (len(each.columns) + len(_ELEMENT_COLOURS) for each in self.chains)
        return list(map(int, np.cumsum([0, *sizes])))

    @cached_property
    def _side_chains(self) -> list[list[Mesh]]:
        """Those in the cursor's column, and the selected ones unless they would hide the fold."""
        few = sum(each.selected.sum() for each in self.chains) <= _MOST_SIDE_CHAINS
        found = []
        for each in self.chains:
            wanted = each.selected & (few and each.selected.mean() < 0.5) | self._at_cursor(each)
            chain, residues = each.posed.chain, np.flatnonzero(wanted)
            found.append([meshes.side_chains(chain, residues, MEDIUM)] if len(residues) else [])
        return found

    def _at_cursor(self, shown: ShownChain) -> Boolx1:
        return np.asarray(shown.columns == (self.cursor[1] if self.cursor else -2))

    def _palette(self, paper: U8x1) -> U8x2:
        elements = np.array([rgb(colour) for colour in _ELEMENT_COLOURS])
        fading = _FADED * any(each.selected.any() for each in self.chains)
        grey = 0.55 * paper + 90
        palettes, others = [], np.zeros(len(elements), bool)
        for each in self.chains:
            marked = np.append(self._at_cursor(each), others)
            faded = fading * ~(marked | np.append(each.selected, ~others))[:, None]
            colours = np.concatenate([each.posed.colours, elements])
            palettes.append(np.column_stack([colours + faded * (grey - colours), marked]))
        return np.concatenate(palettes).astype(np.uint8)


def rgb(colour: str) -> U8x1:
    parsed = QColor(colour)
    return np.array([parsed.red(), parsed.green(), parsed.blue()], np.uint8)


def _meshes_of(chain: Chain, detail: Detail) -> tuple[Mesh, Mesh]:
    known = _MESHES.setdefault(chain, {})
    if detail not in known:
        known[detail] = meshes.cartoon(chain, detail), meshes.ligands(chain, detail)
    return known[detail]
