"""Overriding the detected alphabet."""

from __future__ import annotations

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.model.edits.changes import Assign


def install(workbench: Workbench) -> None:
    for place, alphabet in enumerate(Alphabet):
        workbench.actions.add(_action(workbench, alphabet, 780 + place))


def _action(workbench: Workbench, alphabet: Alphabet, order: int) -> Action:
    def is_chosen() -> bool:
        return workbench.has_document() and workbench.document.alignment.alphabet is alphabet

    def choose() -> None:
        if not is_chosen():
            workbench.document.apply(f"Treat as {alphabet.title}", Assign("alphabet", alphabet))

    return Action(
        f"alphabet.{alphabet.value}",
        alphabet.name if alphabet.is_nucleotide else "Protein",
        choose,
        menu="Edit/Alphabet",
        order=order,
        tip=f"Treat the letters as {alphabet.title}, without changing any of them",
        enabled=workbench.has_document,
        checked=is_chosen,
        one_of=True,
    )
