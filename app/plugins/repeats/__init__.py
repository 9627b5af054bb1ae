"""Marking repeats, and typing tandem repeats."""

from aligndesk.app.plugins.repeats import marking, typing_menu
from aligndesk.app.services.workbench import Workbench


def install(workbench: Workbench) -> None:
    for part in (marking, typing_menu):
        part.install(workbench)
