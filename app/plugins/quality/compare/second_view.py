"""The lower half of a page: a second view of its document, or another document."""

from __future__ import annotations

from collections.abc import Iterable

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.pages import Page
from aligndesk.widgets.common.document import Document
from aligndesk.widgets.common.layouts import flush_column
from aligndesk.widgets.compare.bar import ComparisonBar


class SecondView(QWidget):
    closing = Signal()

    def __init__(
        self, workbench: Workbench, page: Page, document: Document, buttons: Iterable[str]
    ) -> None:
        super().__init__()
        self._workbench, self.page = workbench, page
        self.editors = upper, lower = page.editor, workbench.new_editor(document)
        self.bar = ComparisonBar(workbench.actions[action_id] for action_id in buttons)
        self.column = flush_column(self)
        self.column.addWidget(lower, 1)
        self.column.addWidget(self.bar)
        page.addWidget(self)
        page.setHandleWidth(3)
        lower.setSizes(upper.sizes())
        lower.view.zoom_to(upper.view.across.wanted, upper.view.down.wanted)
        for editor in self.editors:
            editor.splitterMoved.connect(self._match_names)

    def share_height(self) -> None:
        """Make the two editors equally high."""
        strips = self.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly)
        around = sum(
            max(w.sizeHint().height(), w.minimumHeight()) for w in strips if w not in self.editors
        )
        each = max((self.page.height() - around) // 2, 1)
        self.page.setSizes([each, each + around])

    def dismiss(self) -> None:
        self.closing.emit()
        self.page.active = self.page.editor
        self._workbench.activate(self.page.editor)
        if self._workbench.has_document():
            self._workbench.editor.setFocus()
        self.hide()
        self.deleteLater()

    def _match_names(self) -> None:
        moved, other = self.editors if self.sender() is self.editors[0] else self.editors[::-1]
        other.setSizes(moved.sizes())
