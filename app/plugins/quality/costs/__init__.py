"""The alignment's cost in the status bar, the choice of how it is counted, and sweeps."""

from __future__ import annotations

from functools import partial

from aligndesk.app.plugins.quality.costs.tracker import CostTrackers
from aligndesk.app.plugins.quality.pair.controller import two_rows
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.core.scoring.cost import CostModel
from aligndesk.widgets.common.document import Document
from aligndesk.widgets.common.options_dialog import OptionsDialog
from aligndesk.widgets.common.text import plain_label, plain_tooltip


def install(workbench: Workbench) -> None:
    trackers = workbench.service(CostTrackers)
    label = plain_label()
    label.setObjectName("cost")
    label.setAccessibleName("Cost")
    label.setContentsMargins(6, 0, 6, 0)
    label.hide()
    workbench.add_status(label)

    def refresh() -> None:
        text = details = ""
        if workbench.has_document():
            tracker = trackers.of(workbench.document)
            text, details = tracker.text, tracker.details
        label.setText(text)
        label.setToolTip(plain_tooltip(details))
        label.setVisible(bool(text))

    def follow(document: Document) -> None:
        trackers.of(document).changed.connect(refresh)

    def choose_costs() -> None:
        document = workbench.document
        tracker = trackers.of(document)
        intro = "How the status bar counts this alignment's cost. No residue moves."
        dialog = OptionsDialog(
            workbench.window, "Cost Model", tracker.options, intro=intro, subject=document.alignment
        )
        if (options := dialog.ask()) is not None:
            CostModel.of(options, document.alignment.alphabet)  # refuses an unusable matrix
            tracker.set_options(options)

    def open_sweep() -> None:
        from aligndesk.app.plugins.quality.costs.sweeping import (
            Sweeping,  # pyqtgraph is slow to import
        )

        Sweeping(workbench)

    def plot_cuts() -> None:
        from aligndesk.core.msa.dca.cost_matrix import AdditionalCosts, additional_costs
        from aligndesk.widgets.aligning.cut_plot import CutPlot, CutPlotView
        from aligndesk.widgets.plots.window import PictureWindow

        def show(matrix: AdditionalCosts) -> None:
            plot, stem = CutPlot(matrix), "-".join(matrix.names)
            cuts = (
                "Rings mark DCA's cuts." if matrix.cuts else "Align with DCA to see its cuts here."
            )
            caption = f"How much a cut at two positions adds to the pair's optimal cost. {cuts}"
            export = partial(workbench.prompts.export, "Export Additional Costs", stem, plot)
            PictureWindow(
                workbench.window, "Additional Costs", CutPlotView(plot), caption, export
            ).show()

        view = workbench.view
        pair, options = view.alignment.take(two_rows(view)), trackers.of(view.document).options
        workbench.jobs.start(
            "Computing additional costs",
            partial(additional_costs, pair, options),
            lambda matrix: workbench.when_welcome(
                "The additional costs are ready.", "Show", partial(show, matrix)
            ),
        )

    workbench.opened.connect(follow)
    workbench.closed.connect(trackers.release)
    workbench.current_changed.connect(refresh)
    workbench.actions.add(
        Action(
            "cost.model",
            "Cost &Model…",
            choose_costs,
            menu="Analyse/Costs",
            order=600,
            tip="Choose the matrix and gap costs behind the cost in the status bar",
            icon="sigma",
            enabled=workbench.has_document,
        ),
        Action(
            "cost.additional",
            "A&dditional Costs of Two Rows",
            plot_cuts,
            menu="Analyse/Costs",
            order=600.5,
            tip="Show what cutting two rows at any two places would cost, and where DCA cut them",
            enabled=workbench.has_several_rows,
        ),
        Action(
            "cost.sweep",
            "Parameter S&weep…",
            open_sweep,
            menu="Analyse/Costs",
            order=601,
            tip="Run DCA over a grid of L, W and λ, and plot cost against time",
            icon="chart-scatter-plot",
            enabled=workbench.has_several_rows,
        ),
    )
