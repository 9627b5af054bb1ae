"""The entries of the File menu that deal with files and projects."""

from __future__ import annotations

from functools import partial

from aligndesk.app.plugins.files.opening import Opener
from aligndesk.app.plugins.files.projects import Projects
from aligndesk.app.plugins.files.saving import Saver
from aligndesk.app.services import recent
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.services.workspace import Workspace
from aligndesk.app.shell.actions import Action, Submenu, always

PROJECT_MENU = "File/Project"


def add_actions(
    workbench: Workbench, workspace: Workspace, opener: Opener, saver: Saver, projects: Projects
) -> None:
    workbench.actions.add(
        *_opening(workbench, opener),
        *_saving(workbench, opener, saver, projects),
        *_projects(workspace, projects),
        *_items(workspace, projects),
    )


def _opening(workbench: Workbench, opener: Opener) -> list[Action | Submenu]:
    return [
        Action(
            "file.open",
            "&Open…",
            opener.choose,
            menu="File",
            order=100,
            shortcut="Ctrl+O",
            tip="Open sequences, alignments, trees or projects",
            icon="folder-open-outline",
        ),
        Submenu("Open &Recent", partial(recent.fill_menu, workbench), menu="File", order=110),
        Action(
            "file.paste",
            "Open from &Clipboard",
            opener.paste,
            menu="File",
            order=120,
            shortcut="Ctrl+Shift+V",
            tip="Open copied text, in any format, in a new tab",
            icon="content-paste",
        ),
    ]


def _saving(workbench: Workbench, opener: Opener, saver: Saver, projects: Projects) -> list[Action]:
    def save() -> None:
        """Of the tab and the tree beside it, save the one that was changed last."""
        in_use = workbench.documents_in_use
        changed = [document for document in in_use if document.modified]
        if changed or workbench.has_document():
            saver.save(changed[0] if changed else workbench.document)
        elif in_use and not projects.has_project():
            saver.save(in_use[0])
        else:
            projects.save()

    in_file = partial(Action, menu="File", enabled=workbench.has_document)
    return [
        in_file(
            "file.save",
            "&Save",
            save,
            order=200,
            shortcut="Ctrl+S",
            tip="Save to the opened file in its format, or save the project",
            icon="content-save-outline",
            enabled=lambda: bool(workbench.documents_in_use) or projects.has_project(),
        ),
        in_file(
            "file.save_as",
            "Save &As…",
            lambda: saver.save_as(workbench.document),
            order=210,
            shortcut="Ctrl+Shift+S",
            tip="Save under another name or in another format",
        ),
        in_file(
            "file.revert",
            "Re&vert",
            opener.revert,
            order=220,
            tip="Read the file again; Undo brings your edits back",
            enabled=lambda: workbench.has_document() and workbench.document.path is not None,
        ),
        in_file(
            "file.close",
            "C&lose",
            lambda: workbench.close([workbench.document]),
            order=890,
            shortcut="Ctrl+W",
            tip="Close this tab",
        ),
    ]


def _projects(workspace: Workspace, projects: Projects) -> list[Action]:
    action = partial(Action, menu=PROJECT_MENU, enabled=projects.has_project)
    return [
        action(
            "project.new",
            "&New Project",
            workspace.new_project,
            order=300,
            shortcut="Ctrl+N",
            tip="Start a project, which keeps alignments and trees in one file",
            icon="folder-plus-outline",
            enabled=always,
        ),
        action(
            "project.save",
            "&Save Project",
            projects.save,
            order=301,
            tip="Save the project with all its items",
        ),
        action(
            "project.save_as",
            "Save Project &As…",
            projects.save_as,
            order=302,
            tip="Save the project under another name",
        ),
        action(
            "project.close",
            "&Close Project",
            projects.close,
            order=303,
            tip="Close the project and its tabs",
        ),
    ]


def _items(workspace: Workspace, projects: Projects) -> list[Action]:
    action = partial(Action, menu=PROJECT_MENU)
    return [
        action(
            "project.add",
            "A&dd to Project",
            projects.add,
            order=310,
            enabled=projects.has_loose_item,
            tip="Move this alignment into the project; its own file stays as it is",
        ),
        action(
            "project.add_all",
            "Add All &Open Files",
            projects.add_all,
            order=311,
            enabled=lambda: bool(workspace.loose.entries),
            tip="Move every open file into the project; their own files stay as they are",
        ),
        action(
            "project.keep_copy",
            "&Keep a Copy…",
            projects.keep_copy,
            order=312,
            enabled=projects.has_item,
            tip="Put a copy of this item into the project, to return to or compare with later",
        ),
        action(
            "project.rename",
            "&Rename Item…",
            projects.rename,
            order=313,
            enabled=projects.has_project_item,
            tip="Give the selected item another title",
        ),
        action(
            "project.remove",
            "Re&move Item…",
            projects.remove,
            order=314,
            enabled=projects.has_project_item,
            tip="Take the selected item out of the project",
        ),
    ]
