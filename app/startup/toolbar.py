"""The toolbar: a choice of the actions, and the zoom slider."""

from __future__ import annotations

import math

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtWidgets import QMenu, QSizePolicy, QSlider, QToolBar, QToolButton, QWidget

from aligndesk.app.services.workbench import Workbench
from aligndesk.widgets.common.keys import with_native_keys
from aligndesk.widgets.editor.editor import Editor

# Groups of action ids; a word after the id is shown beside the icon.
_GROUPS = (
    ("file.open", "file.save"),
    ("edit.undo", "edit.redo", "edit.overtype"),
    ("align.run Align",),
    ("compare.open Compare", "panel.tree Tree"),
    ("view.legend Colours", "view.translate"),
    ("view.zoom_fit",),
)
_DROP_DOWNS = {"align.run": "Align", "view.legend": "View/Colours"}
_TICKS = 10  # of the slider, for each doubling


def build_toolbar(workbench: Workbench) -> None:
    bar = QToolBar("Toolbar", workbench.window, movable=False, iconSize=QSize(20, 20))
    bar.setObjectName("toolbar")
    bar.toggleViewAction().setVisible(False)
    workbench.window.addToolBar(bar)
    for group in _GROUPS:
        if bar.actions():
            bar.addSeparator()
        for entry in group:
            _add_button(workbench, bar, *entry.split())
    bar.addWidget(_ZoomSlider(workbench))
    space = QWidget()
    space.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    bar.addWidget(space)
    _add_button(workbench, bar, "select.find", "Find")
    _add_button(workbench, bar, "help.commands", "Commands")


def _add_button(workbench: Workbench, bar: QToolBar, action_id: str, word: str = "") -> None:
    action = workbench.actions[action_id]
    bar.addAction(action)
    button = bar.widgetForAction(action)
    assert isinstance(button, QToolButton)
    button.setAccessibleName(word or action.iconText())
    if word:
        action.setIconText(word)
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    if action_id in _DROP_DOWNS:
        menu = QMenu(button)
        workbench.actions.fill_menu(menu, _DROP_DOWNS[action_id])
        button.setMenu(menu)
        mode = QToolButton.ToolButtonPopupMode
        button.setPopupMode(mode.InstantPopup if action.isCheckable() else mode.MenuButtonPopup)


class _ZoomSlider(QSlider):
    """From the whole alignment on the left to large letters on the right."""

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._workbench = workbench
        self.setFixedWidth(120)
        self.setToolTip(with_native_keys("Zoom (Ctrl+wheel)"))
        self.setAccessibleName("Zoom")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.valueChanged.connect(self._zoom)
        workbench.current_changed.connect(self._follow)
        workbench.editor_created.connect(self._watch)

    def _watch(self, editor: Editor) -> None:
        editor.view.moved.connect(self._follow)

    def _follow(self) -> None:
        self.setEnabled(self._workbench.has_document())
        if self._workbench.has_document():
            view = self._workbench.view
            width, height = view.natural_cell()
            least = min(view.across.fitting / width, view.down.fitting / height, 0.25)
            with QSignalBlocker(self):
                self.setRange(math.floor(_TICKS * math.log2(least)), 2 * _TICKS)
                self.setValue(round(_TICKS * math.log2(view.across.wanted / width)))

    def _zoom(self, ticks: int) -> None:
        view = self._workbench.view
        width, height = view.natural_cell()
        view.zoom_to(width * 2 ** (ticks / _TICKS), height * 2 ** (ticks / _TICKS))
