"""The Preferences dialog: general options, and where other programs are."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QFileDialog, QGridLayout, QLineEdit, QTabWidget, QWidget

from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.options import Chosen
from aligndesk.core.runtime.programs import Executable, Setup
from aligndesk.widgets.common.icon_button import IconButton
from aligndesk.widgets.common.layouts import within_screen
from aligndesk.widgets.common.options_dialog import FormArea, OptionsDialog
from aligndesk.widgets.common.text import explain, plain_label

_MARGIN = 12


class _ProgramFields(NamedTuple):
    path: QLineEdit
    arguments: QLineEdit

    @property
    def setup(self) -> Setup:
        return Setup(self.path.text().strip(), self.arguments.text().strip())


class PreferencesDialog(OptionsDialog[Chosen]):
    def __init__(
        self,
        parent: QWidget,
        values: Chosen,
        programs: Sequence[Executable],
        setups: Mapping[str, Setup],
    ) -> None:
        super().__init__(parent, "Preferences", values)
        self._programs, self._before = programs, setups
        self.rows: dict[str, _ProgramFields] = {}
        self.programs_page = FormArea()
        self.programs_page.setWidget(self._table())
        self.form.setContentsMargins(*[_MARGIN] * 4)
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("Pages")
        self.tabs.addTab(self.area, "General")
        self.tabs.addTab(self.programs_page, "Other Programs")
        self.body.addWidget(self.tabs, 1)

    @property
    def setups(self) -> dict[str, Setup]:
        return {name: row.setup for name, row in self.rows.items() if any(row.setup)}

    def fit(self) -> None:
        super().fit()
        self.resize(within_screen(self, self.size() + QSize(0, 2 * _MARGIN)))

    def check(self) -> None:
        """Only what was changed is checked, since a program may be on a disk that is away."""
        super().check()
        for program in self._programs:
            setup = self.rows[program.name].setup
            if setup != self._before.get(program.name):
                program.extra_arguments(setup)
                if setup.path and not program.locate(setup):
                    raise AlignDeskError(
                        f"{program.title} cannot be run from {setup.path}. Give the program's "
                        "file or its folder, or leave the field empty."
                    )

    def restore_defaults(self) -> None:
        if self.tabs.currentWidget() is not self.programs_page:
            super().restore_defaults()
            return
        for row in self.rows.values():
            row.path.clear()
            row.arguments.clear()

    def _table(self) -> QWidget:
        table = QWidget()
        grid = QGridLayout(table)
        grid.setContentsMargins(*[_MARGIN] * 4)
        intro = (
            "Give a location for a program that was not found, or to use another version. "
            "Extra arguments are added to every run."
        )
        grid.addWidget(plain_label(intro, wrap=True), 0, 0, 1, 4)
        grid.addWidget(plain_label("Location", muted=True), 1, 1)
        grid.addWidget(plain_label("Extra arguments", muted=True), 1, 3)
        for line, program in enumerate(self._programs, 2):
            setup, title = self._before.get(program.name, Setup()), program.title
            row = self.rows[program.name] = _ProgramFields(
                QLineEdit(setup.path), QLineEdit(setup.arguments)
            )
            row.path.setPlaceholderText(program.locate(Setup()) or "not found")
            explain(
                row.path,
                f"Location of {title}",
                f"The file {program.executables[0]}, or its folder",
            )
            explain(
                row.arguments, f"Arguments for {title}", "As on a command line; quotes group words"
            )
            browse = IconButton("folder-open-outline", f"Choose the file of {title}")
            browse.clicked.connect(partial(self._browse, title, row.path))
            for column, widget in enumerate((plain_label(title), row.path, browse, row.arguments)):
                grid.addWidget(widget, line, column)
        grid.setColumnStretch(1, 3)
        grid.setColumnStretch(3, 2)
        grid.setRowStretch(grid.rowCount(), 1)
        return table

    def _browse(self, title: str, path: QLineEdit, _checked: bool = False) -> None:
        chosen, _ = QFileDialog.getOpenFileName(self, f"Where Is {title}?", path.text())
        path.setText(chosen or path.text())
