"""The Project panel, which lists the open projects and files."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any
from weakref import WeakSet

from PySide6.QtCore import QObject, QPoint, Qt, QTimer
from PySide6.QtWidgets import QMenu

from aligndesk.app.plugins.files.menus import PROJECT_MENU
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.services.workspace import Entry, Project, Workspace
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.msa.registry import known_methods
from aligndesk.core.runtime.options import options_of
from aligndesk.widgets.common.project_list import Node, WorkspacePanel

_LONGEST_DETAILS = 400


class ProjectPanel(QObject):
    def __init__(self, workbench: Workbench, workspace: Workspace) -> None:
        super().__init__(workbench)
        self._workbench, self._workspace = workbench, workspace
        self._view = WorkspacePanel()
        area = Qt.DockWidgetArea.LeftDockWidgetArea
        self._dock = workbench.add_dock(
            "project",
            "Project",
            self._view,
            area,
            icon="folder-outline",
            applies=lambda: bool(workspace.projects or workspace.loose.entries),
        )
        self._introduced: WeakSet[Project] = WeakSet()
        # Later, because a click on a line must not delete that line while Qt still uses it.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._refresh)
        for signal in (
            workspace.changed,
            workbench.appearance.changed,
            self._dock.visibilityChanged,
        ):
            signal.connect(self._refresh_soon)
        workspace.edited.connect(self._follow_edit)
        self._view.selected.connect(workspace.select)
        self._view.activated.connect(self._activate)
        self._view.menu_requested.connect(self._show_menu)

    def _refresh_soon(self) -> None:
        self._soon.start()

    def _follow_edit(self, _entry: Entry, change: Change | None) -> None:
        if change is None or change.reshaped:
            self._refresh_soon()

    def _refresh(self) -> None:
        """A hidden panel is emptied, or its lines would keep closed documents in memory."""
        self._introduce_projects()
        nodes = [] if self._dock.isHidden() else list(self._nodes())
        self._view.show_nodes(nodes, self._workspace.selected)

    def _introduce_projects(self) -> None:
        """Open the panel once for each project, but not for one that is just a single tab."""
        for project in self._workspace.projects:
            documents = [entry.document for entry in project.entries]
            is_one_tab = len(documents) == 1 and documents[0] in self._workbench.documents
            if not is_one_tab and project not in self._introduced:
                self._introduced.add(project)
                self._dock.reveal()

    def _nodes(self) -> Iterator[Node]:
        for project in self._workspace.projects:
            title = project.title + " •" * project.modified
            where = str(project.path or "Not saved yet")
            yield Node(project, title, "folder-outline", where, _children(project))
        loose = self._workspace.loose
        if loose.entries:
            yield Node(
                loose, loose.title, "file-multiple-outline", "In no project", _children(loose)
            )

    def _activate(self, subject: object) -> None:
        if isinstance(subject, Entry):
            self._workspace.show(subject)

    def _show_menu(self, position: QPoint) -> None:
        menu = QMenu(self._view)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._workbench.actions.fill_menu(menu, PROJECT_MENU)
        menu.popup(position)


def _children(project: Project) -> list[Node]:
    return [_node(entry) for entry in project.entries]


def _node(entry: Entry) -> Node:
    item = entry.document
    icon, size = item.describe()
    lines = [size]
    if item.method:
        lines.append(_provenance(item.method, item.parameters)[:_LONGEST_DETAILS])
    return Node(entry, item.title + " •" * entry.modified, icon, "\n".join(lines))


def _provenance(name: str, parameters: Mapping[str, Any]) -> str:
    """The method and its parameters, with the labels of its dialog if the method is known."""
    method = known_methods().get(name)
    options = options_of(method.parameters) if method else ()
    labels = {option.name: option.meaning.label for option in options}
    settings = (
        f"{labels.get(key, key.replace('_', ' ').capitalize())}: {_in_words(value)}"
        for key, value in parameters.items()
        if value is not None
    )
    return "\n".join([f"Method: {method.title if method else name}", *settings])


def _in_words(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:g}" if isinstance(value, float) else str(value)
