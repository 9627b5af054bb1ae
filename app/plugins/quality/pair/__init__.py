"""The pair panel and its commands."""

from functools import partial

from aligndesk.app.plugins.quality.pair.controller import PairController
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action


def install(workbench: Workbench) -> None:
    controller = workbench.service(PairController)
    action = partial(Action, menu="Analyse/Pair", enabled=controller.has_plot)
    workbench.actions.add(
        action(
            "pair.examine",
            "E&xamine Two Rows",
            controller.examine_selected,
            menu="Analyse/Pair",
            order=220,
            tip="Show the match probabilities and the stochastic alignments of two rows",
            shortcut="Ctrl+Shift+P",
            icon="chart-scatter-plot",
            enabled=lambda: workbench.has_document() and len(workbench.view.rows) > 1,
            context=("names",),
        ),
        action(
            "pair.whole",
            "Show the &Whole Dot Plot",
            partial(controller.panel.view.zoom_by, 0),
            order=230,
            tip="Show the whole dot plot; the wheel zooms in, and a drag moves it",
            icon="fit-to-screen-outline",
        ),
        action(
            "pair.open",
            "&Open Alignment",
            controller.open_alignment,
            order=231,
            tip="Open the selected sample, or else the optimal alignment, in a new tab",
            icon="open-in-new",
        ),
        action(
            "pair.export",
            "&Export Dot Plot…",
            controller.export,
            order=232,
            tip="Draw the dot plot and the histogram as SVG, PDF or PNG",
            icon="image-outline",
        ),
    )
    for name in ("whole", "open", "export"):
        controller.panel.add_button(workbench.actions[f"pair.{name}"])
