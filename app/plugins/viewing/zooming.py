"""Zooming, wrapping, and the overview panel."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Qt

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.widgets.editor.overview import OverviewMap
from aligndesk.widgets.editor.pane import ZOOM_STEP


def install(workbench: Workbench) -> None:
    def zoom(wider: int, taller: int) -> None:
        workbench.view.zoom_by(ZOOM_STEP**wider, ZOOM_STEP**taller)

    action = partial(Action, menu="View/Zoom", enabled=workbench.has_document)
    for order, name, title, powers, shortcut, tip in (
        (100, "in", "&In", (1, 1), ("Ctrl++", "Ctrl+="), "Make the cells larger"),
        (101, "out", "&Out", (-1, -1), ("Ctrl+-",), "Make the cells smaller"),
        (110, "wider", "&Wider", (1, 0), ("Ctrl+Alt+Right",), "Widen the cells"),
        (111, "narrower", "&Narrower", (-1, 0), ("Ctrl+Alt+Left",), "Narrow the cells"),
        (112, "taller", "&Taller", (0, 1), ("Ctrl+Alt+Down",), "Make the rows taller"),
        (113, "shorter", "&Shorter", (0, -1), ("Ctrl+Alt+Up",), "Make the rows shorter"),
    ):
        run = partial(zoom, *powers)
        workbench.actions.add(
            action(f"view.zoom_{name}", title, run, order=order, tip=tip, shortcut=shortcut)
        )
    workbench.actions.add(
        action(
            "view.zoom_normal",
            "Normal Si&ze",
            lambda: workbench.view.zoom_to(*workbench.view.natural_cell()),
            order=102,
            tip="Go back to the usual size of letters",
            shortcut="Ctrl+0",
        ),
        action(
            "view.zoom_fit",
            "Whole &Alignment",
            lambda: workbench.view.zoom_to_fit(),
            order=103,
            tip="Fit the whole alignment into the window",
            shortcut="Ctrl+9",
            icon="fit-to-screen-outline",
        ),
    )

    def wrap() -> None:
        view = workbench.view
        view.restyle(wrapped=not view.wrapped)

    workbench.actions.add(
        Action(
            "view.wrap",
            "&Wrap",
            wrap,
            menu="View",
            order=130,
            tip="Break the alignment into bands that fill the window",
            shortcut="Alt+Z",
            icon="wrap",
            enabled=lambda: workbench.has_document() and not workbench.view.compared,
            checked=lambda: workbench.has_document() and workbench.view.viewport.wrapped,
        )
    )

    overview = OverviewMap()
    area = Qt.DockWidgetArea.RightDockWidgetArea
    workbench.add_dock("overview", "Overview", overview, area, shortcut="Ctrl+Shift+M")
    workbench.current_changed.connect(
        lambda: overview.show_view(workbench.view if workbench.has_document() else None)
    )
