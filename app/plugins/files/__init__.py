"""Opening, saving, watching and recovering files and projects; examples, figures and Help."""

from __future__ import annotations

from aligndesk.app.plugins.files import application, examples, figures, import_features, memory
from aligndesk.app.plugins.files.menus import add_actions
from aligndesk.app.plugins.files.opening import Opener
from aligndesk.app.plugins.files.panel import ProjectPanel
from aligndesk.app.plugins.files.projects import Projects
from aligndesk.app.plugins.files.recovery import Recovery
from aligndesk.app.plugins.files.saving import Saver
from aligndesk.app.plugins.files.watching import Watcher
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.services.workspace import Workspace


def install(workbench: Workbench) -> None:
    workspace = workbench.service(Workspace)
    opener, saver = Opener(workbench, workspace), Saver(workbench, workspace)
    add_actions(workbench, workspace, opener, saver, Projects(workbench, workspace, saver))
    ProjectPanel(workbench, workspace)
    Watcher(workbench, workspace, opener, saver)
    Recovery(workbench, workspace)
    workbench.open_requested.connect(opener.open_all)
    workbench.paste_requested.connect(opener.paste)
    workbench.close_guards.append(saver.may_close)
    workbench.quit_guards.append(saver.may_quit)
    for part in (application, examples, figures, import_features, memory):
        part.install(workbench)
