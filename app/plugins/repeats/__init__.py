"""Marking repeats, and typing tandem repeats."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING

from aligndesk.app.plugins.repeats import marking
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action

if TYPE_CHECKING:
    from aligndesk.app.plugins.repeats.typing import StudyController


def install(workbench: Workbench) -> None:
    @cache
    def controller() -> StudyController:
        from aligndesk.app.plugins.repeats.typing import StudyController  # slow to import

        return StudyController(workbench)

    marking.install(workbench)
    workbench.actions.add(
        Action(
            "tandem.open",
            "Tandem Repeats and spa Types…",
            lambda: controller().ask(),
            menu="Analyse",
            order=800,
            tip="Type spa or other tandem repeats, and compare them allowing for duplications",
            icon="view-week-outline",
        ),
        Action(
            "tandem.example",
            "Tandem Repeats of spa",
            lambda: controller().run_example(),
            menu="File/Open Example",
            order=169,
            tip="Compare five spa types of Staphylococcus aureus ST-254",
        ),
    )
