"""Typing tandem repeats in the window."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING

from aligndesk.app.actions import Action
from aligndesk.app.workbench import Workbench

if TYPE_CHECKING:
    from aligndesk.app.features.tandem.desk import StudyDesk


def install(workbench: Workbench) -> None:
    @cache
    def desk() -> StudyDesk:
        from aligndesk.app.features.tandem.desk import StudyDesk  # kept out of start-up

        return StudyDesk(workbench)

    workbench.actions.add(
        Action(
            "tandem.open",
            "Tandem Repeats and spa Types…",
            lambda: desk().ask_afresh(),
            menu="Analyse",
            order=800,
            tip="Type spa or other tandem repeats, and compare them allowing for duplications",
            icon="view-week-outline",
        ),
        Action(
            "tandem.example",
            "Tandem Repeats Example",
            lambda: desk().run_example(),
            menu="Analyse",
            order=801,
            tip="Compare five spa types of Staphylococcus aureus ST-254",
        ),
    )
