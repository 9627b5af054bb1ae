"""What a tree method finds besides the tree: its model, each column's rate, and a methods text."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtWidgets import QApplication

from aligndesk.app.plugins.trees.controller import TreeController
from aligndesk.app.services.appearance import track_action
from aligndesk.app.shell.actions import Action
from aligndesk.core.inference.description import methods_text, root_text
from aligndesk.core.phylo.method import TreeResult
from aligndesk.core.runtime.arrays import F64x1, I64x1
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.widgets.editor.tracks import BarTrack
from aligndesk.widgets.editor.view import View
from aligndesk.widgets.tree.model_dialog import ModelDialog


class RateTrack(BarTrack):
    """A bar is half as high as the track at the mean rate, and nears the top at the fastest."""

    name, title, colour = "rate", "Rate", "#c9683b"

    def __init__(self, controller: TreeController) -> None:
        self._controller = controller

    def _rates(self, view: View) -> F64x1 | None:
        result = self._controller.result_of(view.document)
        return result.column_rates if result else None

    def applies(self, view: View) -> bool:
        return self._rates(view) is not None

    def _at(self, view: View, columns: I64x1) -> F64x1:
        known = self._rates(view)
        rates = np.append([] if known is None else known, np.nan)
        return rates[np.minimum(columns, len(rates) - 1)]

    def values(self, view: View, columns: I64x1) -> F64x1:
        rates = np.nan_to_num(self._at(view, columns))
        return rates / (1 + rates)

    def describe(self, view: View, column: int) -> str:
        rate = self._at(view, np.array([column]))[0]
        return "" if np.isnan(rate) else f"Rate of substitution: {rate:.2f} × the mean"


def actions(controller: TreeController) -> list[Action]:
    workbench, track = controller.workbench, RateTrack(controller)
    workbench.appearance.tracks[track.name] = track

    def repaint() -> None:
        if workbench.has_document() and track.name in workbench.appearance.shown_tracks:
            workbench.view.restyled.emit()

    controller.rates_changed.connect(repaint)

    def result() -> TreeResult | None:
        live = workbench.has_document() and controller.other is None
        return controller.result_of(workbench.document) if live else None

    def has_model() -> bool:
        found = result()
        return found is not None and "partitions" in found.report

    return [
        Action(
            "tree.model",
            "Show Model…",
            partial(_show_model, controller),
            menu="Tree/Method",
            order=210,
            tip="Show the fitted substitution model, and the table of models compared by BIC",
            enabled=has_model,
        ),
        Action(
            "tree.copy_methods",
            "Copy Methods",
            partial(_copy_methods, controller),
            menu="Tree",
            order=406,
            tip="Copy a text for a paper, on the aligner, trimming, model, supports and root",
            enabled=lambda: result() is not None,
        ),
        replace(
            track_action(workbench, track, 245),
            tip="Show each column's rate of substitution, once there is a maximum-likelihood tree",
        ),
    ]


def _show_model(controller: TreeController) -> None:
    assert controller.live.result is not None
    ModelDialog(controller.workbench.window, controller.live.result.report).exec()


def _copy_methods(controller: TreeController) -> None:
    live, document = controller.live, controller.live.document
    if live.outdated or live.published is None:
        raise AlignDeskError("The tree is out of date. Update it first, with Tree → Update Tree.")
    text = methods_text(
        live.published, document.alignment, document.method, document.parameters, live.columns
    )
    QApplication.clipboard().setText(f"{text} {root_text(controller.shown)}".strip())
    controller.workbench.status("Copied the methods. Add any changes that you made by hand.")
