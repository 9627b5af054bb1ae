"""Modal dialogs: errors, real questions, and the choice of files and options."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QApplication, QFileDialog, QInputDialog, QLabel, QMessageBox, QWidget

from aligndesk.app.shell.settings import Settings
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.atomic import safe_stem, write_atomic
from aligndesk.core.runtime.options import Chosen
from aligndesk.widgets.common.options_dialog import OptionsDialog
from aligndesk.widgets.common.text import abridged, explain
from aligndesk.widgets.plots.export import Figure, export_figure
from aligndesk.widgets.plots.figure_formats import FIGURE_FORMATS, is_figure

FileKinds = Mapping[str, Sequence[str]]
"""Titles with their extensions, as in `{"Newick": ["nwk", "tre"]}`."""


class Prompts:
    """Everything that stops the user to ask or to tell. Tests answer in the user's place."""

    def __init__(self, window: QWidget, settings: Settings) -> None:
        self._window, self._settings = window, settings

    def error(self, text: str, details: str = "") -> None:
        box = self._box(QMessageBox.Icon.Warning, text)
        box.setDetailedText(details)
        box.addButton(QMessageBox.StandardButton.Ok)
        box.exec()
        box.deleteLater()

    def ask(self, text: str, *answers: str) -> str | None:
        """One of `answers`, of which the first is the default, or None for Cancel."""
        box = self._box(QMessageBox.Icon.Question, text)
        buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
        box.addButton(QMessageBox.StandardButton.Cancel)
        box.setDefaultButton(buttons[0])
        box.exec()
        box.deleteLater()
        clicked = box.clickedButton()
        return next((a for a, b in zip(answers, buttons, strict=True) if b is clicked), None)

    def text(self, title: str, label: str, value: str = "") -> str | None:
        dialog = QInputDialog(self._window)
        dialog.setTextValue(value)
        return dialog.textValue() if _answered(dialog, title, label) else None

    def number(self, title: str, label: str, value: int, least: int, most: int) -> int | None:
        dialog = QInputDialog(self._window)
        dialog.setIntRange(least, most)
        dialog.setIntValue(value)
        return dialog.intValue() if _answered(dialog, title, label) else None

    def choice(self, title: str, label: str, choices: Sequence[str]) -> int:
        """The index of the one that was chosen, or −1."""
        numbered = [f"{number}.  {abridged(text)}" for number, text in enumerate(choices, 1)]
        dialog = QInputDialog(self._window)
        dialog.setComboBoxItems(numbered)
        return numbered.index(dialog.textValue()) if _answered(dialog, title, label) else -1

    def options(
        self, title: str, cls: type[Chosen], key: str, *, intro: str = "", verb: str = "OK"
    ) -> Chosen | None:
        """Ask for options, starting from those last chosen under the settings `key`."""
        last = self._settings.options(key, cls)
        chosen = OptionsDialog(self._window, title, last, intro=intro, verb=verb).ask()
        if chosen is not None:
            self._settings.set_options(key, chosen)
        return chosen

    def files_to_open(self, title: str, kinds: FileKinds, *, many: bool = False) -> list[Path]:
        dialog = self._file_dialog(title, [*_filters(kinds), "All files (*)"])
        mode = QFileDialog.FileMode
        dialog.setFileMode(mode.ExistingFiles if many else mode.ExistingFile)
        return self._chosen_files(dialog)

    def file_to_save(self, title: str, stem: str, kinds: FileKinds) -> tuple[Path, str] | None:
        """A path and the title of the kind chosen for it. A bare name gets the kind's extension.

        A picture's name is refused where no kind is a picture, since no viewer would open it.
        """
        draws = any(is_figure(Path(f"_.{each}")) for kind in kinds.values() for each in kind)
        while (chosen := self._ask_for_name(title, stem, kinds)) and not draws:
            if not is_figure(path := chosen[0]):
                break
            stem = path.stem
            self.error(
                f"{path.name} is the name of a picture, but this file would be {chosen[1]}. "
                "Choose another name, or cancel and export a figure."
            )
        return chosen

    def _ask_for_name(self, title: str, stem: str, kinds: FileKinds) -> tuple[Path, str] | None:
        filters = dict(zip(_filters(kinds), kinds, strict=True))
        dialog = self._file_dialog(title, list(filters))
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)

        def follow(chosen: str) -> None:
            dialog.setDefaultSuffix(kinds[filters[chosen]][0])

        dialog.filterSelected.connect(follow)
        follow(next(iter(filters)))
        dialog.selectFile(f"{safe_stem(stem)}.{dialog.defaultSuffix()}")
        paths = self._chosen_files(dialog)
        return (paths[0], filters[dialog.selectedNameFilter()]) if paths else None

    def export(
        self,
        title: str,
        stem: str,
        figure: Figure,
        text_kinds: FileKinds | None = None,
        as_text: Callable[[str], str] | None = None,
    ) -> Path | None:
        """Ask where to write `figure`, write it, and return that path. A failure is shown.

        The `text_kinds` are offered first; for those, `as_text` gets the file's name.
        """
        figure_kinds = {name: [extension] for extension, name in FIGURE_FORMATS.items()}
        chosen = self.file_to_save(title, stem, {**(text_kinds or {}), **figure_kinds})
        if chosen is None:
            return None
        path = chosen[0]
        try:
            with busy():
                if as_text is None or is_figure(path):
                    export_figure(figure, path)
                else:
                    write_atomic(path, as_text(path.name).encode())
        except AlignDeskError as error:
            self.error(str(error))
            return None
        return path

    def _box(self, icon: QMessageBox.Icon, text: str) -> QMessageBox:
        box = QMessageBox(icon, "AlignDesk", text, parent=self._window)
        box.setTextFormat(Qt.TextFormat.PlainText)
        return box

    def _file_dialog(self, title: str, filters: list[str]) -> QFileDialog:
        dialog = QFileDialog(self._window, title, self._settings.get("folder", ""))
        dialog.setNameFilters(filters)
        dialog.resize(820, 500)  # for Qt's own dialog, where the system has none
        return dialog

    def _chosen_files(self, dialog: QFileDialog) -> list[Path]:
        paths = [Path(name) for name in dialog.selectedFiles()] if dialog.exec() else []
        dialog.deleteLater()
        if paths:
            self._settings.set("folder", str(paths[0].parent))
        return paths


@contextmanager
def busy() -> Iterator[None]:
    QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        yield
    finally:
        QApplication.restoreOverrideCursor()


def _answered(dialog: QInputDialog, title: str, label: str) -> bool:
    dialog.setWindowTitle(title)
    dialog.setLabelText(label)
    dialog.resize(dialog.sizeHint().expandedTo(QSize(380, 0)))
    for caption in dialog.findChildren(QLabel):
        explain(caption.buddy(), title, f"{title}. {label.rstrip(':')}")
    accepted = bool(dialog.exec())
    dialog.deleteLater()
    return accepted


def _filters(kinds: FileKinds) -> list[str]:
    return [
        f"{title} ({' '.join('*.' + extension.lstrip('.') for extension in extensions)})"
        if extensions
        else f"{title} (*)"
        for title, extensions in kinds.items()
    ]
