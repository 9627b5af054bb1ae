"""The reference row, and showing only where rows differ from it or from the consensus."""

from __future__ import annotations

from functools import partial

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action


def install(workbench: Workbench) -> None:
    def shown() -> str:
        if not workbench.has_document():
            return ""
        view = workbench.view
        lost = view.differences == "reference" and view.reference_row is None
        return "" if lost else view.differences

    def has_reference() -> bool:
        return workbench.has_document() and workbench.view.reference_row is not None

    def set_reference() -> None:
        view = workbench.view
        view.restyle(reference=view.alignment.row_ids[view.current_row])

    def toggle(differences: str) -> None:
        if differences == "reference" and not has_reference():
            set_reference()
        workbench.view.restyle(
            differences="" if workbench.view.differences == differences else differences
        )

    action = partial(Action, menu="View/Reference and Differences", enabled=workbench.has_document)
    choice = partial(action, one_of=True)
    workbench.actions.add(
        action(
            "reference.set",
            "&Use This Row as the Reference",
            set_reference,
            order=225,
            tip="Pin this row on top, and number the ruler by its residues",
            shortcut="Ctrl+Alt+R",
            context=("names",),
        ),
        action(
            "reference.clear",
            "&No Reference",
            lambda: workbench.view.restyle(
                reference=None, differences=shown().replace("reference", "")
            ),
            order=226,
            tip="Unpin the reference row, and number the ruler by columns",
            enabled=has_reference,
            context=("names",),
        ),
        choice(
            "differences.none",
            "Show &Every Residue",
            lambda: workbench.view.restyle(differences=""),
            order=230,
            tip="Show letters in place of the dots",
            checked=lambda: not shown(),
        ),
        choice(
            "differences.consensus",
            "Differences From the &Consensus",
            partial(toggle, "consensus"),
            order=231,
            tip="Show a dot for each residue that equals the consensus",
            checked=lambda: shown() == "consensus",
        ),
        choice(
            "differences.row",
            "Differences From the &Reference",
            partial(toggle, "reference"),
            order=232,
            tip="Show a dot for each residue that equals the reference row's. Without a reference, "
            "this row becomes it",
            checked=lambda: shown() == "reference",
            context=("names",),
        ),
    )
