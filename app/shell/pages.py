"""The tabs in the middle of the window, one for each open document."""

from __future__ import annotations

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QSplitter, QTabBar, QTabWidget, QVBoxLayout, QWidget

from aligndesk.widgets.common.document import Document
from aligndesk.widgets.common.icons import icon
from aligndesk.widgets.common.layouts import flush_column
from aligndesk.widgets.common.notices import NoticeBoard
from aligndesk.widgets.common.text import plain_tooltip, without_mnemonic
from aligndesk.widgets.editor.editor import Editor

_NARROWEST_TAB = 150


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


class _Tab(QWidget):
    """A page under its own banners."""

    def __init__(self, page: Page) -> None:
        super().__init__()
        self.page = page
        strip = QWidget()
        self.banners = flush_column(strip)
        column = flush_column(self)
        column.addWidget(strip)
        column.addWidget(page, 1)


class _TabBar(QTabBar):
    """With many tabs the bar scrolls, before their titles shrink beyond recognition."""

    def minimumTabSizeHint(self, index: int) -> QSize:
        natural = self.tabSizeHint(index)
        return QSize(min(natural.width(), _NARROWEST_TAB), natural.height())


class Pages(QTabWidget):
    def __init__(self, notices: NoticeBoard) -> None:
        super().__init__()
        self.setTabBar(_TabBar())
        self.setDocumentMode(True)
        self.setTabsClosable(True)
        self.setMovable(True)
        self.setUsesScrollButtons(True)
        self._notices = notices
        self.setElideMode(Qt.TextElideMode.ElideMiddle)
        self.setAccessibleName("Open alignments")
        self.tabBar().setFocusPolicy(Qt.FocusPolicy.NoFocus)
        notices.changed.connect(self.retitle)

    @property
    def all(self) -> list[Page]:
        return [tab.page for tab in self._tabs()]

    @property
    def current(self) -> Page | None:
        tab = self.currentWidget()
        return tab.page if isinstance(tab, _Tab) else None

    def of(self, document: Document) -> Page | None:
        return next((page for page in self.all if page.document is document), None)

    def add(self, page: Page) -> None:
        self.addTab(_Tab(page), "")

    def bring_forward(self, page: Page) -> None:
        self.setCurrentIndex(self.all.index(page))

    def remove(self, page: Page) -> None:
        """The page is deleted later, so that plug-ins can still use it when its document closes."""
        tab = self._tabs()[self.all.index(page)]
        for notice in self._notices.within(tab.banners):
            self._notices.remove(notice)
        self.removeTab(self.indexOf(tab))
        tab.deleteLater()

    def banners_of(self, document: Document | None) -> QVBoxLayout | None:
        return next((tab.banners for tab in self._tabs() if tab.page.document is document), None)

    def retitle(self) -> None:
        """A dot marks unsaved work, and an icon a banner on a tab that is out of sight."""
        for index, tab in enumerate(self._tabs()):
            document = tab.page.document
            self.setTabText(index, without_mnemonic(document.title) + " •" * document.modified)
            self.setTabToolTip(index, plain_tooltip(str(document.path or document.title)))
            unseen = index != self.currentIndex() and bool(self._notices.within(tab.banners))
            if unseen == self.tabIcon(index).isNull():
                self.setTabIcon(index, icon("alert-circle-outline") if unseen else QIcon())

    def _tabs(self) -> list[_Tab]:
        return [tab for n in range(self.count()) if isinstance(tab := self.widget(n), _Tab)]
