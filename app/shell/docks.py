"""A panel at the side of the window."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QDockWidget, QMainWindow, QWidget


class Dock(QDockWidget):
    """The stored layout refers to it by `name`.

    An open panel steps aside when `applies` turns false, and returns when it turns true again.
    """

    def __init__(
        self,
        window: QMainWindow,
        name: str,
        title: str,
        widget: QWidget,
        applies: Callable[[], bool],
    ) -> None:
        super().__init__(title, window)
        self._window, self._applies, self._applied = window, applies, True
        self.is_aside = False
        self.setObjectName(name)
        self.setWidget(widget)
        own = Qt.FindChildOption.FindDirectChildrenOnly
        for button in self.findChildren(QAbstractButton, options=own):
            button.setToolTip(f"{button.accessibleName()} this panel")

    def is_tabbed(self) -> bool:
        return bool(self._window.tabifiedDockWidgets(self))

    def follow_contents(self) -> None:
        """Only a change counts, so that the user can still open a panel that is empty."""
        if (applies := self._applies()) == self._applied:
            return
        self._applied = applies
        if not applies:
            self.is_aside |= not self.isHidden()
            self.hide()
        elif self.is_aside:
            self.reveal()

    def reveal(self) -> None:
        self.is_aside = False
        self.show()
        self.raise_()

    def toggle(self) -> None:
        """Hide it if it can be seen; otherwise, as behind another panel's tab, bring it forward."""
        if self.isHidden() or (self.is_tabbed() and self.visibleRegion().isEmpty()):
            self.reveal()
        else:
            self.hide()

    def take_whole_height(self) -> None:
        """Become a tab beside the panel above or below, so that both have the full height."""
        window = self._window
        for other in window.findChildren(QDockWidget):
            beside = window.dockWidgetArea(other) == window.dockWidgetArea(self)
            docked = not other.isFloating() and not self.isFloating()
            if other is not self and beside and docked and other.isVisible():
                window.tabifyDockWidget(other, self)
                self.raise_()
                return
