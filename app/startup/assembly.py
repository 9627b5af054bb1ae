"""Putting the window together from its plug-ins."""

from __future__ import annotations

from aligndesk.app import plugins
from aligndesk.app.services.appearance import StoredAppearance
from aligndesk.app.services.preferences import set_up_programs
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.services.workspace import Workspace
from aligndesk.app.shell.main_window import MainWindow
from aligndesk.app.startup.toolbar import build_toolbar
from aligndesk.app.startup.welcome import Welcome
from aligndesk.core.runtime.discovery import import_modules


def assemble() -> Workbench:
    """A complete window, not yet shown."""
    window = MainWindow()
    workbench = Workbench(window)
    set_up_programs(workbench)
    workbench.service(StoredAppearance)
    workbench.service(Workspace)
    for plugin in import_modules(plugins):
        plugin.install(workbench)
    # Connected after the plug-ins, so that the actions see what those have made of a change.
    for signal in (workbench.current_changed, workbench.appearance.changed):
        signal.connect(workbench.actions.refresh)
    workbench.selection_changed.connect(workbench.actions.refresh_soon)
    workbench.actions.build_menus(window.menuBar())
    workbench.actions.refresh_icons()
    build_toolbar(workbench)
    window.stack.addWidget(Welcome(workbench))
    window.setWindowTitle("AlignDesk")
    window.restore_layout(workbench.settings)
    workbench.current_changed.emit()
    return workbench
