"""The tabs in the middle of the window, one for each open document."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QTabWidget

from aligndesk.widgets.common.document import Document
from aligndesk.widgets.common.text import plain_tooltip, without_mnemonic
from aligndesk.widgets.editor.editor import Editor


class Page(QSplitter):
    """A document's editor, with room below it for a second view."""

    def __init__(self, editor: Editor) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self.editor = editor
        self.active = editor  # whichever editor on this page had the focus last
        self.setChildrenCollapsible(False)
        self.addWidget(editor)

    @property
    def document(self) -> Document:
        return self.editor.document


class Pages(QTabWidget):
    def __init__(self) -> None:
        super().__init__(documentMode=True, tabsClosable=True, movable=True)
        self.setElideMode(Qt.TextElideMode.ElideMiddle)
        self.setAccessibleName("Open alignments")
        self.tabBar().setFocusPolicy(Qt.FocusPolicy.NoFocus)

    @property
    def all(self) -> list[Page]:
        return [page for n in range(self.count()) if isinstance(page := self.widget(n), Page)]

    @property
    def current(self) -> Page | None:
        page = self.currentWidget()
        return page if isinstance(page, Page) else None

    def of(self, document: Document) -> Page | None:
        return next((page for page in self.all if page.document is document), None)

    def retitle(self) -> None:
        for index, page in enumerate(self.all):
            document = page.document
            self.setTabText(index, without_mnemonic(document.title) + " •" * document.modified)
            self.setTabToolTip(index, plain_tooltip(str(document.path or document.title)))
