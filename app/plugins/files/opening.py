"""Opening files of every kind, pasted text, and a file's version on disk."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtGui import QGuiApplication

from aligndesk.app.services import recent
from aligndesk.app.services.trees import Trees, trees_to_show
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.services.workspace import (
    Entry,
    Project,
    Stamp,
    Workspace,
    stamp_of,
)
from aligndesk.core.io.alignments.files import Loaded, load, parse
from aligndesk.core.io.alignments.registry import FORMATS
from aligndesk.core.io.project.contents import EXTENSION, Item
from aligndesk.core.io.project.reader import is_project, read_project
from aligndesk.core.io.source import OnlyTrees
from aligndesk.core.io.structures.reading import is_structure_name, read_chains
from aligndesk.core.io.traces.chromatograms import is_trace_name, read_traces
from aligndesk.core.io.trees.files import TREE_EXTENSIONS, is_xml_or_json_tree
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits.changes import Replace
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.code_pages import CODE_PAGES
from aligndesk.core.runtime.files.decoding import ReadOptions
from aligndesk.core.runtime.task import Task
from aligndesk.core.structure.mapping import as_rows
from aligndesk.widgets.common.document import Document

_Found = Loaded | list[Item] | tuple[Tree, ...]

# What a warning tells users of the command line. The window has buttons and menus for it.
_FOR_COMMANDS = re.compile(r" \(--[a-z]+\)| To read another, name it as .*?#2\.")
_FAMILIES: tuple[
    tuple[str, Callable[[Path], bool], Callable[[list[Path], Task], Alignment]], ...
] = (
    ("structures", is_structure_name, lambda paths, task: as_rows(read_chains(paths, task))),
    ("traces", is_trace_name, read_traces),
)


class Opener(QObject):
    def __init__(self, workbench: Workbench, workspace: Workspace) -> None:
        super().__init__(workbench)
        self._workbench, self._workspace = workbench, workspace
        self._encodings: dict[Path | None, str] = {}  # those that the user has chosen

    def choose(self) -> None:
        extensions = dict.fromkeys(e for each in FORMATS.values() for e in each.extensions)
        kinds: dict[str, Sequence[str]] = {
            "All files": [],  # formats are detected by content, and many files have no extension
            "Sequences and alignments": [*extensions, ".gz"],
            "AlignDesk projects": [EXTENSION],
            "Trees": TREE_EXTENSIONS,
        }
        self.open_all(self._workbench.prompts.files_to_open("Open", kinds, many=True))

    def open_all(self, paths: Sequence[Path]) -> None:
        """Read the files in one job, so that their tabs keep their order.

        Several structure files share a tab, and so do several traces.
        """
        wanted = [path if str(path) == "-" else path.absolute() for path in paths]
        for kind, belongs, read in _FAMILIES:
            if len(family := [path for path in wanted if belongs(path)]) > 1:
                wanted = [path for path in wanted if path not in family]
                show = partial(self._show_family, family[0].parent.name)
                self._workbench.jobs.start(
                    f"Opening {len(family)} {kind}", partial(read, family), show
                )
        new = [path for path in wanted if not self._bring_forward(path)]
        if new:
            title = f"Opening {new[0].name}" if len(new) == 1 else f"Opening {len(new)} files"
            self._workbench.jobs.start(title, partial(_read_all, new), self._show_all)

    def paste(self) -> None:
        clipboard = QGuiApplication.clipboard().mimeData()
        if clipboard and (files := [url for url in clipboard.urls() if url.isLocalFile()]):
            self.open_all([Path(url.toLocalFile()) for url in files])
            return
        data = QGuiApplication.clipboard().text().encode(errors="replace")
        self._workbench.jobs.start(
            "Reading the clipboard", lambda _: parse(data, "The clipboard"), self._show_pasted
        )

    def revert(self) -> None:
        self.reload(self._workspace.entry_of(self._workbench.document))

    def reload(self, entry: Entry) -> None:
        """Read a document's file again, as one step that can be undone."""
        document = entry.document
        if not isinstance(document, Document) or document.path is None:
            return
        path = document.path

        def apply(result: tuple[Stamp, Loaded]) -> None:
            if document.path == path and document in self._workbench.documents:
                entry.stamp, loaded = result
                document.apply("Revert", Replace(loaded.alignment), made_by=("", {}))
                document.format, entry.dropped = loaded.format, loaded.dropped
                entry.lacking = None
                document.mark_saved()
                self._warn(document, loaded)
                self._workbench.status(
                    f"{path.name} was read again. Undo brings your version back."
                )

        read = partial(self._load, path, self._encodings.get(path))
        title = f"Opening {path.name}"
        self._workbench.jobs.start(title, lambda task: (stamp_of(path), read(task)), apply)

    def _bring_forward(self, path: Path) -> bool:
        """Show the file if it is open already."""
        owner = self._workspace.owner_of(path)
        if isinstance(owner, Entry):
            self._workspace.show(owner)
        elif owner is not None:
            self._workspace.show_as_before(owner)
        return owner is not None

    def _show_all(self, results: list[tuple[Path, Stamp, _Found | AlignDeskError]]) -> None:
        errors = []
        for path, stamp, found in results:
            if isinstance(found, AlignDeskError):
                errors.append(str(found))
            elif not self._bring_forward(path):
                self._show(path, stamp, found)
            if stamp and not isinstance(found, AlignDeskError):
                recent.remember(self._workbench, path)
        if errors:
            self._workbench.prompts.error("\n\n".join(errors[:10]))

    def _show(self, path: Path, stamp: Stamp, found: _Found) -> None:
        if isinstance(found, tuple):
            self._workbench.service(Trees).show_file(path, found)
        elif isinstance(found, list):
            project = Project(path.stem, path, stamp, list(map(self._workspace.entry_for, found)))
            self._workspace.show_as_before(self._workspace.add_project(project))
        elif str(path) == "-":
            self._show_pasted(found, "Standard input")
        else:
            self._warn(self._workspace.show_file(path, stamp, found), found)

    def _show_family(self, title: str, rows: Alignment) -> None:
        self._workbench.show(Document(rows, title))

    def _show_pasted(self, loaded: Loaded, title: str = "Pasted sequences") -> None:
        self._warn(self._workbench.show_result(loaded.alignment, title), loaded)

    def _warn(self, document: Document, loaded: Loaded) -> None:
        """Show the reader's warnings, with a button for each that another reading would settle."""
        path, offers, warnings = document.path, {}, loaded.warnings[:10]
        if path and loaded.titles:
            offers["Open Another…"] = partial(self._open_another, path, loaded.titles)
        if path and loaded.encoding:
            offers["Choose Encoding…"] = partial(self.choose_encoding, document)
        if warnings:
            text, encoding = _FOR_COMMANDS.sub("", " ".join(warnings)), self._encodings.get(path)
            self._workbench.notify(
                f"{document.title}: {text}",
                offers,
                about=document,
                lasts=lambda: self._encodings.get(path) == encoding,
            )

    def _open_another(self, path: Path, titles: list[str]) -> None:
        """It has no file of its own, since saving it would replace all the others."""
        choices = [title.partition(": ")[2] or f"Alignment {title}" for title in titles]
        number = 1 + self._workbench.prompts.choice("Open Another", f"Of {path.name}:", choices)
        if number:
            title = f"{path.name} ({choices[number - 1]})"
            self._workbench.jobs.start(
                f"Opening {title}",
                partial(self._load, f"{path}#{number}", self._encodings.get(path)),
                lambda loaded: self._show_pasted(loaded, title),
            )

    def choose_encoding(self, document: Document) -> None:
        """Read the document's file again in a code page that the user chooses."""
        path, titles = document.path, list(CODE_PAGES.values())
        chosen = self._workbench.prompts.choice("Choose Encoding", "The file's text is in:", titles)
        if path and chosen >= 0:
            self._encodings[path] = list(CODE_PAGES)[chosen]
            self.reload(self._workspace.entry_of(document))

    @staticmethod
    def _load(path: str | Path, encoding: str | None, task: Task) -> Loaded:
        with ReadOptions(encoding).applied():
            return load(path, task=task)


def _read_all(paths: list[Path], task: Task) -> list[tuple[Path, Stamp, _Found | AlignDeskError]]:
    results: list[tuple[Path, Stamp, _Found | AlignDeskError]] = []
    for done, path in enumerate(paths):
        stamp = stamp_of(path)  # first, so that a change during the reading is noticed
        try:
            found = _read(path, task.step(done, len(paths)))
            results.append((path, stamp, found))
        except AlignDeskError as error:
            results.append((path, stamp, error))
    return results


def _read(path: Path, task: Task) -> _Found:
    if path.suffix.lower() == EXTENSION or (path.is_file() and is_project(path)):
        return read_project(path, task)
    if is_xml_or_json_tree(path):
        return trees_to_show(path, task)
    try:
        loaded = load(str(path), task=task)
    except OnlyTrees:
        return trees_to_show(path, task)
    # A document makes this room, which means a copy; here that does not hold up the window.
    loaded.alignment.reserve(loaded.alignment.width + 1)
    return loaded
