"""The tree on screen."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QPoint, QPointF, QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QMouseEvent

from aligndesk.core.phylo.layout.arrangement import Arrangement
from aligndesk.core.phylo.layout.continuity import NEW, RESIZED
from aligndesk.core.phylo.splits import count_below, leaf_keys
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.arrays import Boolx1, U64x1
from aligndesk.core.runtime.wording import counted, listed
from aligndesk.widgets.common.theme import current_theme
from aligndesk.widgets.plots.strokes import Surface
from aligndesk.widgets.plots.zooming import ZoomingView
from aligndesk.widgets.tree.drawing import SCALE_BAR_HEIGHT, TreeDrawing, paint_scale_bar
from aligndesk.widgets.tree.figure import ROW, TreeFigure, margins
from aligndesk.widgets.tree.geometry import fit
from aligndesk.widgets.tree.scene import Scene, TreeStyle

_READABLE_ROW = 12.0
_MOST_SCROLLED_ROWS = 300  # a larger tree is first shown whole, without names
_MARKS = {NEW: "New since the last edit", RESIZED: "Its length changed in the last edit"}


class TreeView(ZoomingView):
    """A click selects a clade, and a double click collapses or expands it."""

    picked = Signal()  # the user changed the selection here
    menu_requested = Signal(QPoint)

    def __init__(self, tree: Tree | None = None) -> None:
        super().__init__()
        self.shown: Arrangement | None = None
        self.scene: Scene | None = None
        self.tree_style = TreeStyle()
        self._selection: U64x1 = np.empty(0, np.uint64)  # leaf keys, which outlast rearranging
        self._selected: Boolx1 = np.empty(0, bool)
        self._drawing: TreeDrawing | None = None
        self.setAccessibleName("Tree")
        self.present(Arrangement.of_inferred(tree) if tree else None)

    def present(self, shown: Arrangement | None) -> None:
        """Draw `shown` as it is now. Another arrangement than before starts at its own zoom."""
        if shown is not self.shown:
            self._zoom = None
        self.shown = shown
        self.scene = Scene.of(shown, self.tree_style, marked=True) if shown else None
        self._select(self._selection)
        self.relayout()

    def is_current(self, shown: Arrangement | None) -> bool:
        """Whether presenting `shown` would change nothing."""
        if shown is None or self.scene is None:
            return shown is self.shown
        return shown is self.shown and shown.tree is self.scene.tree

    def set_style(self, style: TreeStyle) -> None:
        if style.shape != self.tree_style.shape:
            self._zoom = None
        self.tree_style = style
        self.present(self.shown)

    def rearrange(self, change: Callable[[Arrangement], object]) -> None:
        if self.shown is not None:
            change(self.shown)
            self.present(self.shown)

    def figure(self) -> TreeFigure:
        """What is shown, without the selection and the marks of the last edit."""
        assert self.shown is not None
        return TreeFigure(Scene.of(self.shown, self.tree_style))

    # The selection

    def selected_leaves(self) -> Boolx1:
        return self._selected[self.scene.tree.leaves] if self.scene else self._selected

    def selected_node(self) -> int | None:
        """The node whose clade is just the selected leaves."""
        if self.scene is None or not self._selected.any():
            return None
        node = int(self._selected.argmax())
        return None if self._selected[self.scene.tree.ends[node] :].any() else node

    def select_leaves(self, leaves: Boolx1, *, reveal: bool = False) -> None:
        if self.scene is None:
            return
        self._select(leaf_keys(self.scene.tree)[leaves])
        if reveal and leaves.any() and self.zoom > 1:
            points = self.drawing().geometry.points[self.scene.tree.leaves[leaves]]
            visible = self.visible_part()
            seen = (points >= visible.topLeft().toTuple()) & (
                points <= visible.bottomRight().toTuple()
            )
            if not seen.all(axis=1).any():
                self.scroll_to(QPointF(*points[0]) - (visible.center() - visible.topLeft()))

    def _select(self, keys: U64x1) -> None:
        self._selection = keys
        if self.scene is None:
            self._selected = np.empty(0, bool)
        else:
            tree = self.scene.tree
            self._selected = count_below(tree, ~np.isin(leaf_keys(tree), keys)) == 0
        self.viewport().update()

    def click(self, position: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        if self.scene is None:
            return
        tree, node = self.scene.tree, self.drawing().node_at(position)
        leaves = np.zeros(len(tree.leaves), bool)
        if node is not None:
            leaves = (tree.leaves >= node) & (tree.leaves < tree.ends[node])
        if modifiers & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier):
            again = node is not None and self._selected[node]
            leaves = self.selected_leaves() ^ leaves if again else self.selected_leaves() | leaves
        self.select_leaves(leaves)
        self.picked.emit()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.scene and (node := self.drawing().node_at(self.in_picture(event.position()))):
            self.rearrange(lambda shown: shown.toggle_collapsed(node))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        position = self.in_picture(event.pos())
        by_mouse = event.reason() == QContextMenuEvent.Reason.Mouse
        node = self.drawing().node_at(position) if self.scene and by_mouse else None
        several = self.selected_node() is None  # perhaps an outgroup, which the menu can use
        if node is not None and not (several and self._selected[node]):
            self.click(position, Qt.KeyboardModifier.NoModifier)
        self.menu_requested.emit(event.globalPos())

    # The picture

    def drawing(self) -> TreeDrawing:
        assert self.scene is not None
        if self._drawing is None:
            area = QRectF(QPointF(), self.canvas(self.zoom)).marginsRemoved(margins(self.scene))
            area.setSize(area.size().expandedTo(QSizeF(20, 20)))
            self._drawing = TreeDrawing(self.scene, fit(self.scene, area))
        return self._drawing

    def relayout(self) -> None:
        self._drawing = None
        super().relayout()

    def canvas(self, zoom: float) -> QSizeF:
        """A rectangular tree grows only taller, so that its names stay in view."""
        view = QSizeF(self.viewport().size()).expandedTo(QSizeF(1, 1))
        if self.tree_style.shape == "rectangular":
            return QSizeF(view.width(), zoom * view.height())
        side = zoom * min(view.width(), view.height())
        return view.expandedTo(QSizeF(side, side))

    def natural_zoom(self) -> float:
        if self.scene is None or self.tree_style.shape != "rectangular":
            return 1.0
        rows = self.scene.layout.rows
        return self._zoom_for(_READABLE_ROW * rows) if rows <= _MOST_SCROLLED_ROWS else 1.0

    def most_zoom(self) -> float:
        rows = self.scene.layout.rows if self.scene else 0
        if self.tree_style.shape == "rectangular":
            return self._zoom_for(2 * ROW * rows)
        view = self.canvas(1)
        return max(2 * ROW * rows / math.pi, 3000) / min(view.width(), view.height())

    def _zoom_for(self, height: float) -> float:
        return max(1.0, (height + 2 * SCALE_BAR_HEIGHT) / self.canvas(1).height())

    def draw(self, surface: Surface) -> None:
        if self.scene is None:
            return
        theme, drawing, visible = current_theme(), self.drawing(), surface.visible
        drawing.paint(surface, theme, self._selected)
        if self.scene.layout.to_scale:
            strip = visible.adjusted(0, visible.height() - SCALE_BAR_HEIGHT, 0, 0)
            # A pixel more, since a view may end in the middle of one.
            surface.painter.fillRect(strip.adjusted(0, 0, 1, 1), theme.paper)
            paint_scale_bar(surface, theme, drawing.geometry.unit, strip.adjusted(14, 0, 0, 0))

    def describe(self, position: QPointF) -> str:
        if self.scene is None or (node := self.drawing().node_at(position)) is None:
            return ""
        tree = self.scene.tree
        names = [tree.labels[leaf] for leaf in tree.leaves if node <= leaf < tree.ends[node]]
        lines = [tree.labels[node]]
        if len(names) > 1:
            lines.append(f"{counted(len(names), 'leaf', 'leaves')}: {listed(names, 3)}")
        if not math.isnan(tree.lengths[node]):
            lines.append(f"Length {tree.lengths[node]:.4g}")
        if not math.isnan(tree.supports[node]):
            lines.append(f"Support {tree.supports[node]:.4g}" + " (stale)" * self.scene.stale)
        lines.append(_MARKS.get(int(self.scene.marks[node]), ""))
        return "\n".join(filter(None, lines))
