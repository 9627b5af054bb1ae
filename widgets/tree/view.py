"""The tree on screen."""

from __future__ import annotations

import math

import numpy as np
from PySide6.QtCore import QMarginsF, QPoint, QPointF, QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QMouseEvent, QResizeEvent

from aligndesk.core.phylo.layout.continuity import NEW, RESIZED
from aligndesk.core.phylo.splits import count_below, leaf_keys
from aligndesk.core.runtime.arrays import Boolx1, U64x1
from aligndesk.core.runtime.wording import counted, listed
from aligndesk.widgets.common.text import clipped
from aligndesk.widgets.common.theme import Theme, current_theme
from aligndesk.widgets.plots import lettering
from aligndesk.widgets.plots.legends import LegendLayout
from aligndesk.widgets.plots.strokes import Surface
from aligndesk.widgets.plots.zooming import ZoomingView
from aligndesk.widgets.tree.colouring import NAME_FIELD
from aligndesk.widgets.tree.drawing import TreeDrawing
from aligndesk.widgets.tree.figure import ROW, side_margins
from aligndesk.widgets.tree.geometry import fit
from aligndesk.widgets.tree.scene import Scene
from aligndesk.widgets.tree.surroundings import Surroundings, footer_height, header_height

_READABLE_ROW = 12.0
_MOST_SCROLLED_ROWS = 300  # a larger tree is first shown whole, without names
_MOST_DESCRIBED = 12  # columns in a tooltip
_LEGEND_SHARE = 0.3  # of the view's width or height
_CHANGES = {NEW: "New since the last edit", RESIZED: "Its length changed in the last edit"}


class TreeView(ZoomingView):
    """A click selects a clade. The titles, the axis and the legend stay in view as it scrolls."""

    picked = Signal()  # the user changed the selection here
    node_double_clicked = Signal(int)
    menu_requested = Signal(QPoint)

    def __init__(self, scene: Scene | None = None) -> None:
        super().__init__()
        self.scene: Scene | None = None
        self._selection: U64x1 = np.empty(0, np.uint64)  # leaf keys, which outlast rearranging
        self._selected: Boolx1 = np.empty(0, bool)
        self._drawing: TreeDrawing | None = None
        self._legend: tuple[LegendLayout, QRectF] | None = None
        self.setAccessibleName("Tree")
        self.present(scene)

    def present(self, scene: Scene | None, *, afresh: bool = False) -> None:
        """Keep the zoom, unless this is another shape or a tree to show `afresh`."""
        if afresh or not (scene and self.scene) or scene.style.shape != self.scene.style.shape:
            self._zoom = None
        self.scene, self._legend = scene, None
        self._select(self._selection)
        self.relayout()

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

    def show_leaf(self, leaf: int) -> None:
        """Zoom in until names can be read, and scroll to the leaf at this place."""
        assert self.scene is not None
        while not self.drawing().geometry.font >= 10 and self.zoom < self.most_zoom():
            self.zoom_by(1.3)
        tip = np.searchsorted(self.scene.layout.tips, self.scene.tree.leaves[leaf], "right") - 1
        middle = QRectF(self.viewport().rect()).center()
        self.scroll_to(QPointF(*self.drawing().geometry.anchors[tip]) - middle)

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
        leaves = np.zeros(len(tree.leaves), bool) if node is None else tree.clade(node)
        if modifiers & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier):
            again = node is not None and self._selected[node]
            leaves = self.selected_leaves() ^ leaves if again else self.selected_leaves() | leaves
        self.select_leaves(leaves)
        self.picked.emit()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.scene and (node := self.drawing().node_at(self.in_picture(event.position()))):
            self.node_double_clicked.emit(node)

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
            area = QRectF(QPointF(), self.canvas(self.zoom)).marginsRemoved(self._margins())
            area.setSize(area.size().expandedTo(QSizeF(20, 20)))
            self._drawing = TreeDrawing(self.scene, fit(self.scene, area))
        return self._drawing

    def relayout(self) -> None:
        self._drawing = None
        super().relayout()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._legend = None
        super().resizeEvent(event)

    def _legend_and_box(self) -> tuple[LegendLayout, QRectF]:
        """At the right of a wide view and at the foot of a narrow one, shrunk if need be."""
        assert self.scene is not None
        if self._legend is None:
            keys, view = self.scene.legend_keys(), QSizeF(self.viewport().size())
            legend = LegendLayout(keys, 0, self.scene.face)
            size = legend.size.grownBy(QMarginsF(10, 10, 10, 10))
            if not keys:
                box = QRectF(0, view.height(), 0, 0)
            elif (
                size.width() < _LEGEND_SHARE * view.width() and size.height() < 1.4 * view.height()
            ):
                box = QRectF(view.width() - size.width(), 0, size.width(), view.height())
            else:
                legend = LegendLayout(keys, view.width() - 20, self.scene.face)
                if legend.size.height() > _LEGEND_SHARE * view.height():
                    legend = LegendLayout(keys, 1.4 * (view.width() - 20), self.scene.face)
                height = min(legend.size.height() + 20, _LEGEND_SHARE * view.height())
                box = QRectF(0, view.height() - height, view.width(), height)
            self._legend = legend, box
        return self._legend

    def _margins(self) -> QMarginsF:
        if self.scene is None:
            return QMarginsF()
        (left, right), box = side_margins(self.scene), self._legend_and_box()[1]
        beside, below = (box.width(), 0.0) if box.left() else (0.0, box.height())
        top, bottom = header_height(self.scene) or 10, 6 + footer_height(self.scene)
        return QMarginsF(left, top, right + beside, bottom + below)

    def _is_rectangular(self) -> bool:
        return self.scene is None or self.scene.style.shape == "rectangular"

    def canvas(self, zoom: float) -> QSizeF:
        """A rectangular tree grows only taller, so that its names stay in view."""
        view = QSizeF(self.viewport().size()).expandedTo(QSizeF(1, 1))
        if self._is_rectangular():
            return QSizeF(view.width(), zoom * view.height())
        room = view.shrunkBy(self._margins())
        side = zoom * max(min(room.width(), room.height()), 1)
        return view.expandedTo(QSizeF(side, side).grownBy(self._margins()) * (zoom > 1))

    def natural_zoom(self) -> float:
        if self.scene is None or not self._is_rectangular() or not self.scene.style.names:
            return 1.0
        rows = self.scene.layout.rows
        return self._zoom_for(_READABLE_ROW * rows) if rows <= _MOST_SCROLLED_ROWS else 1.0

    def most_zoom(self) -> float:
        rows = self.scene.layout.rows if self.scene else 0
        if self._is_rectangular():
            return self._zoom_for(2 * ROW * rows)
        room = self.canvas(1).shrunkBy(self._margins())
        return max(2 * ROW * rows / math.pi, 3000) / max(min(room.width(), room.height()), 20)

    def _zoom_for(self, height: float) -> float:
        margins = self._margins()
        return max(1.0, (height + margins.top() + margins.bottom()) / self.canvas(1).height())

    def draw(self, surface: Surface) -> None:
        if self.scene is None:
            return
        scene, theme, drawing = self.scene, current_theme(), self.drawing()
        painter, visible, margins = surface.painter, surface.visible, self._margins()
        drawing.paint(surface, theme, self._selected)
        surroundings = Surroundings(scene, drawing.geometry, surface, theme)
        if header := header_height(scene):
            painter.fillRect(
                QRectF(visible.topLeft(), QSizeF(visible.width() + 1, header)), theme.paper
            )
            first_row = drawing.geometry.grid.first_row if drawing.geometry.grid else 0
            surroundings.paint_header(max(visible.top() + header, first_row))
        foot = visible.adjusted(0, visible.height() - margins.bottom() + 6, 1, 1)
        painter.fillRect(foot, theme.paper)  # a pixel more, as a view may end in the middle of one
        foot.setHeight(footer_height(scene))
        surroundings.paint_footer(foot.adjusted(14, 0, -margins.right(), 0))
        self._draw_legend(surface, theme)
        if (scene.notes or len(scene.supported)) and not drawing.shows_supports():
            painter.setPen(QColor(theme.muted))
            corner = (visible.left() + 6, visible.top() + 12)
            lettering.write_runs(painter, [("Zoom in to see the supports", scene.face)], 11, corner)

    def _draw_legend(self, surface: Surface, theme: Theme) -> None:
        legend, box = self._legend_and_box()
        if not box.isEmpty():
            painter, box = surface.painter, box.translated(surface.visible.topLeft())
            painter.fillRect(box.adjusted(0, 0, 1, 1), theme.paper)
            room, size = box.size() - QSizeF(20, 20), legend.size
            scale = max(min(1, room.width() / size.width(), room.height() / size.height()), 0.2)
            painter.translate(box.topLeft() + QPointF(10, 10))
            painter.scale(scale, scale)
            legend.paint(surface, theme, QPointF())
            painter.scale(1 / scale, 1 / scale)
            painter.translate(-box.topLeft() - QPointF(10, 10))

    def describe(self, position: QPointF) -> str:
        if self.scene is None or (node := self.drawing().node_at(position)) is None:
            return ""
        scene, tree = self.scene, self.scene.tree
        names = [tree.labels[leaf] for leaf in tree.leaves[tree.clade(node)].tolist()]
        lines = [tree.labels[node]]
        if len(names) > 1:
            lines.append(f"{counted(len(names), 'leaf', 'leaves')}: {listed(names, 3)}")
        if not math.isnan(tree.lengths[node]):
            lines.append(f"Length {tree.lengths[node]:.4g}")
        for name, values in tree.named_supports.items():
            if not math.isnan(values[node]):
                stale = " (stale)" * scene.shown.stale
                lines.append(f"{name[:1].upper()}{name[1:]} {values[node]:.4g}{stale}")
        columns = {**scene.columns, **tree.annotations}
        titles = sorted(columns, key=lambda title: title not in scene.style.used_columns)
        told = [t for t in titles if columns[t][node] and not t.startswith(("!", NAME_FIELD))]
        lines += [clipped(f"{t}: {columns[t][node]}", 100) for t in told[:_MOST_DESCRIBED]]
        lines.append(_CHANGES.get(int(scene.changes[node]), ""))
        return "\n".join(filter(None, lines))
