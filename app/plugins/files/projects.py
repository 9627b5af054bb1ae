"""What the user can do with a project and its items."""

from __future__ import annotations

from dataclasses import replace

from aligndesk.app.plugins.files.saving import Saver
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.services.workspace import Entry, Project, Workspace


class Projects:
    """Commands act on what is selected in the panel, which follows the current tab."""

    def __init__(self, workbench: Workbench, workspace: Workspace, saver: Saver) -> None:
        self._workbench, self._workspace, self._saver = workbench, workspace, saver

    def has_project(self) -> bool:
        return self._workspace.current_project is not None

    def has_item(self) -> bool:
        return isinstance(self._workspace.selected, Entry)

    def has_project_item(self) -> bool:
        return self.has_item() and self._workspace.project_of(self._entry) is not None

    def has_loose_item(self) -> bool:
        return self._workspace.selected in self._workspace.loose.entries

    def save(self) -> None:
        self._saver.save_project(self._project)

    def save_as(self) -> None:
        self._saver.save_project_as(self._project)

    def close(self) -> None:
        project = self._project
        if self._saver.may_close_project(project):
            self._workspace.close_project(project)

    def add(self) -> None:
        entry = self._entry  # before a new project takes the selection
        self._workspace.move(entry, self._project)

    def add_all(self) -> None:
        project = self._project
        for entry in list(self._workspace.loose.entries):
            self._workspace.move(entry, project)

    def keep_copy(self) -> None:
        item = self._entry.item()
        title = self._workbench.prompts.text("Keep a Copy", "Title:", f"{item.title} (copy)")
        if title and title.strip():
            self._workspace.add(
                self._workspace.entry_for(replace(item, title=title.strip(), view={})),
                self._project,
            )

    def rename(self) -> None:
        entry = self._entry
        title = self._workbench.prompts.text("Rename", "Title:", entry.document.title)
        if title and title.strip():
            self._workspace.rename(entry, title.strip())

    def remove(self) -> None:
        entry = self._entry
        question = f"Remove {entry.document.title} from the project? This cannot be undone."
        if self._workbench.prompts.ask(question, "Remove"):
            self._workspace.remove(entry)

    @property
    def _entry(self) -> Entry:
        assert isinstance(self._workspace.selected, Entry)
        return self._workspace.selected

    @property
    def _project(self) -> Project:
        return self._workspace.current_project or self._workspace.new_project()
