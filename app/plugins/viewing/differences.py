"""Showing only where rows differ from the consensus or from one row."""

from __future__ import annotations

from functools import partial

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.widgets.editor.view import CONSENSUS


def install(workbench: Workbench) -> None:
    def reference() -> int | None:
        return workbench.view.reference if workbench.has_document() else None

    def from_consensus() -> None:
        workbench.view.restyle(reference=None if reference() == CONSENSUS else CONSENSUS)

    def from_row() -> None:
        view = workbench.view
        row_id = view.alignment.row_ids[view.cursor.row]
        view.restyle(reference=None if reference() == row_id else row_id)

    action = partial(Action, menu="View/Differences", enabled=workbench.has_document, one_of=True)
    workbench.actions.add(
        action(
            "differences.none",
            "&Off",
            lambda: workbench.view.restyle(reference=None),
            order=230,
            tip="Show every residue",
            checked=lambda: reference() is None,
        ),
        action(
            "differences.consensus",
            "From the &Consensus",
            from_consensus,
            order=231,
            tip="Show a dot for each residue that equals the consensus",
            checked=lambda: reference() == CONSENSUS,
        ),
        action(
            "differences.row",
            "From This &Row",
            from_row,
            order=232,
            tip="Show a dot for each residue that equals the one in the cursor's row",
            checked=lambda: reference() not in (None, CONSENSUS),
            context=("names",),
        ),
    )
