"""Users' own colour schemes, each kept as a file in the settings folder."""

from __future__ import annotations

import itertools
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMenu

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action, Submenu, mark_as_choice
from aligndesk.app.shell.settings import settings_folder
from aligndesk.core.io.colour_schemes import OwnColours, read_colours, write_colours
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.atomic import safe_stem
from aligndesk.core.runtime.files.decoding import reason_for
from aligndesk.widgets.common.text import abridged, without_mnemonic
from aligndesk.widgets.editor.colours_dialog import ColoursDialog
from aligndesk.widgets.editor.palettes import OwnScheme, editable_copy
from aligndesk.widgets.editor.view import View

_KINDS = {"Colour scheme": ["json"]}
_REPLACE, _DELETE = "Replace", "Delete"


class OwnSchemes:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench, self._appearance = workbench, workbench.appearance
        self._folder = settings_folder() / "colours"
        self._files: dict[str, Path] = {}  # by the scheme's name
        for path in sorted(self._folder.glob("*.json")):
            try:
                self._register(read_colours(path), path)
            except AlignDeskError as error:
                workbench.notify_all(f"A colour scheme was left out. {error}")

    def fill(self, menu: QMenu) -> None:
        view = self._workbench.view if self._workbench.has_document() else None
        for name in self._files:
            scheme = self._appearance.schemes[name]
            entry = menu.addAction(without_mnemonic(abridged(scheme.title, 50)))
            entry.setCheckable(True)
            mark_as_choice(entry)
            entry.setEnabled(view is not None and view.alignment.alphabet in scheme.alphabets)
            entry.setChecked(view is not None and view.scheme is scheme)
            entry.triggered.connect(
                lambda _=False, name=name: self._choose(self._workbench.view, name)
            )
        if not self._files:
            menu.addAction("Edit Colours makes one").setEnabled(False)

    def edit(self) -> None:
        """Change the scheme in use if it is the user's, or else start one from it."""
        view = self._workbench.view
        before, scheme = view.own_scheme, view.appearance.scheme_for(view.alignment.alphabet)
        dialog = ColoursDialog(
            self._workbench.window, editable_copy(scheme, view.alignment.alphabet)
        )
        dialog.changed.connect(lambda colours: view.restyle(own_scheme=OwnScheme(colours)))
        dialog.importing.clicked.connect(partial(self._import, dialog))
        dialog.exporting.clicked.connect(partial(self._export, dialog))
        dialog.deleting.setEnabled(scheme.name in self._files)
        dialog.deleting.clicked.connect(partial(self._delete, dialog, scheme.name))
        view.restyle(own_scheme=OwnScheme(dialog.colours()))
        try:
            while dialog.exec():
                if name := self._save(dialog, scheme.name):
                    before = None
                    self._choose(view, name)
                    break
        finally:
            view.restyle(own_scheme=before)
            dialog.deleteLater()

    def _register(self, colours: OwnColours, path: Path) -> str:
        scheme = OwnScheme(colours)
        self._appearance.schemes[scheme.name], self._files[scheme.name] = scheme, path
        return scheme.name

    def _choose(self, view: View, name: str) -> None:
        view.restyle(own_scheme=None)
        self._appearance.choose_scheme(name, self._appearance.schemes[name].alphabets[0])

    def _save(self, dialog: ColoursDialog, edited: str) -> str:
        """The scheme's name, or nothing if the dialog must open again."""
        try:
            colours = dialog.colours()
            name = OwnScheme(colours).name
            question = f"There is already a scheme called {colours.title}."
            if (
                name != edited
                and name in self._files
                and not self._workbench.prompts.ask(question, _REPLACE)
            ):
                return ""
            stem = safe_stem(colours.title)
            paths = (self._folder / f"{stem}{f'-{n}' * (n > 1)}.json" for n in itertools.count(1))
            path = self._files.get(name) or next(each for each in paths if not each.exists())
            self._folder.mkdir(parents=True, exist_ok=True)
            write_colours(colours, path)
        except OSError as error:
            dialog.complain(f"{self._folder} cannot be made: {reason_for(error)}.")
        except AlignDeskError as error:
            dialog.complain(str(error))
        else:
            return self._register(colours, path)
        return ""

    def _import(self, dialog: ColoursDialog) -> None:
        for path in self._workbench.prompts.files_to_open("Import Colours", _KINDS):
            try:
                dialog.show_colours(read_colours(path))
            except AlignDeskError as error:
                dialog.complain(str(error))

    def _export(self, dialog: ColoursDialog) -> None:
        colours = dialog.colours()
        if chosen := self._workbench.prompts.file_to_save("Export Colours", colours.title, _KINDS):
            try:
                write_colours(colours, chosen[0])
            except AlignDeskError as error:
                dialog.complain(str(error))

    def _delete(self, dialog: ColoursDialog, name: str) -> None:
        title = self._appearance.schemes[name].title
        if not self._workbench.prompts.ask(f"Delete the colour scheme {title}?", _DELETE):
            return
        try:
            self._files[name].unlink(missing_ok=True)
        except OSError as error:
            dialog.complain(f"{self._files[name]} cannot be deleted: {reason_for(error)}.")
            return
        del self._files[name], self._appearance.schemes[name]
        self._appearance.changed.emit()
        dialog.reject()


def install(workbench: Workbench) -> None:
    schemes = OwnSchemes(workbench)
    workbench.actions.add(
        Submenu("&Own Schemes", schemes.fill, menu="View/Colours", order=209.5),
        Action(
            "colours.edit",
            "&Edit Colours…",
            schemes.edit,
            menu="View/Colours",
            order=211,
            tip="Make a colour scheme of your own from this one, or change one that you made",
            enabled=workbench.has_document,
        ),
    )
