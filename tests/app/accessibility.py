"""Finding controls that lack a name or a tooltip."""

from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QComboBox,
    QDialogButtonBox,
    QHeaderView,
    QLineEdit,
    QMenuBar,
    QPlainTextEdit,
    QSlider,
    QTabBar,
    QWidget,
)

from aligndesk.widgets.editor.pane import Pane

CONTROLS = (QAbstractButton, QAbstractSpinBox, QComboBox, QLineEdit, QPlainTextEdit, QSlider)
VIEWS = (QAbstractItemView, Pane)  # their tooltips depend on what is pointed at
MADE_OF_QTS_PARTS = (*CONTROLS, QAbstractItemView, QDialogButtonBox, QMenuBar, QTabBar)


def is_ours(widget):
    parent = widget.parentWidget()
    while parent is not None and not isinstance(parent, MADE_OF_QTS_PARTS):
        parent = parent.parentWidget()
    return parent is None and not widget.objectName().startswith("qt_toolbar")


def faults_in(window):
    for widget in window.findChildren(QWidget):
        if isinstance(widget, QHeaderView) or not widget.isVisibleTo(window) or not is_ours(widget):
            continue
        text = widget.text() if isinstance(widget, QAbstractButton) else ""
        name = widget.accessibleName() or text
        where = f"{widget.window().windowTitle()}: {type(widget).__name__} {name!r}"
        if isinstance(widget, CONTROLS + VIEWS) and not name:
            yield f"{where} has no name"
        if isinstance(widget, CONTROLS) and not widget.toolTip():
            yield f"{where} has no tooltip"
