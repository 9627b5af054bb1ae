"""The controls of a tree's style, beside the tree, which shows each change at once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QColor, QFontDatabase
from PySide6.QtWidgets import (
    QAbstractItemView,
    QAbstractSpinBox,
    QCheckBox,
    QColorDialog,
    QComboBox,
    QFormLayout,
    QFrame,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QMenu,
    QPushButton,
    QScrollArea,
    QWidget,
)

from aligndesk.core.phylo.style import (
    STRIP_KINDS,
    StripChoice,
    TreeStyle,
    colours_text,
    strips_text,
)
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.options import Option, options_of
from aligndesk.widgets.common.chooser import Chooser
from aligndesk.widgets.common.fields import Field, field_for
from aligndesk.widgets.common.text import explain, plain_label, without_mnemonic
from aligndesk.widgets.tree.mark_dialog import swatch_icon
from aligndesk.widgets.tree.scene import Scene

WIDTH = 262

_SECTIONS = {
    "Tree": ("shape", "cladogram", "line_width"),
    "Colours": (
        "colour_by",
        "colour_tips",
        "colour_branches",
        "colour_names",
        "symbol_by",
        "legend",
        "colours",
    ),
    "Beside the leaves": ("strips", "columns", "differences"),
    "Names": ("names", "label_by", "italics", "aligned", "font"),
    "Supports": ("supports", "support_kind", "min_support"),
    "Time": ("axis", "last_date", "intervals"),
}
# The fields that choose from what the tree has, with the words for no choice.
_LISTS = {
    "colour_by": "Nothing",
    "symbol_by": "Nothing",
    "label_by": "Name",
    "support_kind": "All",
    "font": "Default",
    "columns": "",
}
_KIND = Qt.ItemDataRole.UserRole


class StylePane(QScrollArea):
    restyled = Signal(TreeStyle, str)  # with the label of the field that changed
    refused = Signal(str)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFixedWidth(WIDTH)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setAccessibleName("Tree style")
        self.fields: dict[str, Field] = {}
        self._scene: Scene | None = None
        self._filling = False
        self._options = {option.name: option for option in options_of(TreeStyle)}

    def show_scene(self, scene: Scene | None) -> None:
        self._scene = scene
        self.setEnabled(scene is not None)
        if scene is None or self.isHidden():
            return
        self._filling = True
        if not self.fields:
            self._build()
        columns = list(scene.columns)
        for name in ("colour_by", "symbol_by", "label_by"):
            self._offer(name, columns)
        self._offer("support_kind", list(scene.tree.named_supports))
        self._offer_strips(columns, scene.colouring.strip_choices)
        for name, value in asdict(scene.style).items():
            if name in self.fields and self.fields[name].get() != value:
                self.fields[name].set(value)
        self._colours.setEnabled(bool(self._legend_entries()))
        self._filling = False

    def set_open(self, is_open: bool) -> None:
        self.setVisible(is_open)
        self.show_scene(self._scene)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The wheel scrolls the pane. It would change each list that passed under the pointer."""
        if event.type() == QEvent.Type.Wheel and watched in [
            f.widget for f in self.fields.values()
        ]:
            event.ignore()
            return True
        return super().eventFilter(watched, event)

    def _build(self) -> None:
        """When it is first opened, since listing the fonts takes a while."""
        self.setWidget(body := QWidget())
        form = QFormLayout(body)
        form.setContentsMargins(10, 2, 8, 10)
        form.setVerticalSpacing(4)
        for title, names in _SECTIONS.items():
            heading = plain_label(title)
            heading.setStyleSheet("font-weight: bold; padding-top: 8px")
            form.addRow(heading)
            for name in names:
                self._add(form, self._options[name])
        self._offer("font", QFontDatabase.families())
        body.show()

    def _add(self, form: QFormLayout, option: Option) -> None:
        name, label, changed = (
            option.name,
            option.meaning.label,
            partial(self._announce, option.name),
        )
        if name == "colours":
            self._colours = QPushButton("Change a Colour")
            explain(self._colours, label, "Give one of the legend's values another colour")
            self._colours.setMenu(menu := QMenu(self._colours))
            menu.aboutToShow.connect(partial(self._list_colours, menu))
            form.addRow(self._colours)
            return
        if name == "strips":
            self._add_strips(form)
            return
        field = self.fields[name] = (
            self._list(name) if name in _LISTS else field_for(option, changed)
        )
        control = field.widget
        explain(control, label, option.meaning.help)
        if isinstance(control, QAbstractSpinBox):
            control.setKeyboardTracking(False)
        control.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        control.setMinimumWidth(60)
        control.installEventFilter(self)
        if isinstance(control, QCheckBox):
            control.setText(label)
            form.addRow(control)
        else:
            form.addRow(label, control)

    def _list(self, name: str) -> Field:
        box = Chooser(name, "")
        if name == "columns":
            box.setEditable(True)
            box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
            box.addItems(["", "all", "variable"])
            line = box.lineEdit()
            assert isinstance(line, QLineEdit)
            line.setPlaceholderText("none, or as 5,10-40")
            line.editingFinished.connect(partial(self._announce, name))
            box.activated.connect(partial(self._announce, name))
            return Field(box, lambda: box.currentText().strip(), box.setEditText)

        def choose(value: str) -> None:
            if box.findData(value) < 0:
                box.addItem(f"{value} (missing)", value)
            box.setCurrentIndex(box.findData(value))

        box.currentIndexChanged.connect(partial(self._announce, name))
        return Field(box, box.currentData, choose)

    def _offer(self, name: str, choices: Sequence[str]) -> None:
        box = self.fields[name].widget
        assert isinstance(box, QComboBox)
        if [box.itemData(n) for n in range(box.count())] != ["", *choices]:
            box.clear()
            box.addItem(_LISTS[name], "")
            for choice in choices:
                box.addItem(choice, choice)

    # Strips

    def _add_strips(self, form: QFormLayout) -> None:
        self.strips, self.strip_kind = (
            QListWidget(),
            Chooser("Kind of strip", "How the column that is highlighted above is drawn"),
        )
        explain(self.strips, "Strips", "Tick the columns to show beside the tips; drag to reorder")
        self.strips.setFixedHeight(112)
        self.strips.setDragDropMode(QAbstractItemView.DragDropMode.InternalMove)
        self.strips.itemChanged.connect(self._announce_strips)
        self.strips.model().rowsMoved.connect(self._announce_strips)
        self.strips.currentItemChanged.connect(self._show_kind)
        for kind, title in STRIP_KINDS.items():
            self.strip_kind.addItem(title, kind)
        self.strip_kind.activated.connect(self._set_kind)
        self._no_columns = plain_label(
            "Import metadata to colour the tree, or to add strips.", wrap=True, muted=True
        )
        form.addRow(self._no_columns)
        form.addRow(self.strips)
        form.addRow("Drawn as", self.strip_kind)

    def _items(self) -> list[QListWidgetItem]:
        return [self.strips.item(row) for row in range(self.strips.count())]

    def _ticked(self) -> list[StripChoice]:
        ticked = (item for item in self._items() if item.checkState() == Qt.CheckState.Checked)
        return [StripChoice(item.text(), item.data(_KIND)) for item in ticked]

    def _offer_strips(self, columns: list[str], chosen: list[StripChoice]) -> None:
        self._no_columns.setHidden(bool(columns))
        self.strips.setHidden(not columns)
        if chosen != self._ticked() or {item.text() for item in self._items()} != set(columns):
            self.strips.clear()
            titles = {strip.column for strip in chosen}
            for strip in [*chosen, *(StripChoice(each) for each in columns if each not in titles)]:
                item = QListWidgetItem(strip.column, self.strips)
                item.setData(_KIND, strip.kind)
                item.setCheckState(
                    Qt.CheckState.Checked if strip in chosen else Qt.CheckState.Unchecked
                )
        self._show_kind()

    def _show_kind(self, *_: object) -> None:
        item = self.strips.currentItem()
        self.strip_kind.setEnabled(item is not None)
        self.strip_kind.setCurrentIndex(self.strip_kind.findData(item.data(_KIND)) if item else 0)

    def _set_kind(self) -> None:
        if item := self.strips.currentItem():
            self._filling = True
            item.setData(_KIND, self.strip_kind.currentData())
            item.setCheckState(Qt.CheckState.Checked)
            self._filling = False
            self._announce_strips()

    def _announce_strips(self, *_: object) -> None:
        self._change("strips", strips_text(self._ticked()))

    # Colours

    def _legend_entries(self) -> dict[str, str]:
        keys = self._scene.colouring.scale_keys if self._scene else []
        return {label: c for key in keys for label, c in zip(key.labels, key.colours, strict=False)}

    def _list_colours(self, menu: QMenu) -> None:
        menu.clear()
        for label, colour in self._legend_entries().items():
            ask = partial(self._ask_for_colour, label, colour)
            menu.addAction(swatch_icon(colour), without_mnemonic(label), ask)
        menu.addSeparator()
        menu.addAction("Restore All", partial(self._change, "colours", ""))

    def _ask_for_colour(self, label: str, colour: str) -> None:
        chosen = QColorDialog.getColor(QColor(colour), self, label)
        if chosen.isValid() and self._scene is not None:
            colours = self._scene.style.chosen_colours | {label: chosen.name()}
            self._change("colours", colours_text(colours))

    def _announce(self, name: str, *_: object) -> None:
        if not self._filling:
            self._change(name, self.fields[name].get())

    def _change(self, name: str, value: Any) -> None:
        if self._filling or self._scene is None or getattr(self._scene.style, name) == value:
            return
        try:
            style = replace(self._scene.style, **{name: value})
        except AlignDeskError as error:
            self.refused.emit(str(error))
        else:
            self.restyled.emit(style, self._options[name].meaning.label)
