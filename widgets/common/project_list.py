"""A two-level list of projects and their items, above the details of the chosen one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QPoint, QSignalBlocker, QSize, Qt, Signal
from PySide6.QtWidgets import (
    QFrame,
    QSizePolicy,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from aligndesk.widgets.common.icons import icon
from aligndesk.widgets.common.layouts import flush_column
from aligndesk.widgets.common.text import plain_label, plain_tooltip


@dataclass(frozen=True)
class Node:
    """One line of the panel. `subject` is the caller's own object, which the signals pass back."""

    subject: object
    title: str
    icon: str
    details: str
    children: Sequence[Node] = ()


class WorkspacePanel(QWidget):
    selected = Signal(object)
    activated = Signal(object)
    menu_requested = Signal(QPoint)

    def __init__(self) -> None:
        super().__init__()
        self.tree = QTreeWidget()
        self.tree.setHeaderHidden(True)
        self.tree.setIndentation(14)
        self.tree.setAccessibleName("Projects")
        self.tree.setFrameShape(QFrame.Shape.NoFrame)
        self.tree.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.details = plain_label(wrap=True, muted=True)
        self.details.setMargin(8)
        self.details.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        layout = flush_column(self)
        layout.addWidget(self.tree, 1)
        layout.addWidget(self.details)
        self._nodes: dict[QTreeWidgetItem, Node] = {}
        self.tree.currentItemChanged.connect(self._select)
        self.tree.itemClicked.connect(self._activate)
        self.tree.itemActivated.connect(self._activate)
        self.tree.customContextMenuRequested.connect(self._request_menu)

    def sizeHint(self) -> QSize:
        return QSize(210, 400)

    def show_nodes(self, nodes: Sequence[Node], current: object) -> None:
        """Replace the list, keeping what was folded and how far it was scrolled."""
        folded = [node.subject for item, node in self._nodes.items() if _is_folded(item)]
        scrolled = self.tree.verticalScrollBar().value()
        self.details.setText("" if nodes else "Open files and projects are listed here.")
        with QSignalBlocker(self.tree):
            self._nodes.clear()
            self.tree.clear()
            for node in nodes:
                item = self._add(node, self.tree.invisibleRootItem(), current)
                item.setExpanded(node.subject not in folded)
        self.tree.verticalScrollBar().setValue(scrolled)

    def _add(self, node: Node, parent: QTreeWidgetItem, current: object) -> QTreeWidgetItem:
        item = QTreeWidgetItem(parent, [node.title])
        item.setIcon(0, icon(node.icon))
        item.setToolTip(0, plain_tooltip(f"{node.title}\n{node.details}"))
        self._nodes[item] = node
        if node.subject is current:
            self.tree.setCurrentItem(item)
            self.details.setText(node.details)
        for child in node.children:
            self._add(child, item, current)
        return item

    def _select(self, item: QTreeWidgetItem) -> None:
        if node := self._nodes.get(item):
            self.details.setText(node.details)
            self.selected.emit(node.subject)

    def _activate(self, item: QTreeWidgetItem) -> None:
        if node := self._nodes.get(item):
            self.activated.emit(node.subject)

    def _request_menu(self, position: QPoint) -> None:
        self.menu_requested.emit(self.tree.viewport().mapToGlobal(position))


def _is_folded(item: QTreeWidgetItem) -> bool:
    return item.childCount() > 0 and not item.isExpanded()
