"""Changing an alignment by hand, selecting and finding."""

from aligndesk.app.plugins.editing import (
    alphabet,
    annotating,
    deriving,
    finding,
    gap_editing,
    history,
    residue_editing,
    row_editing,
    selecting,
)
from aligndesk.app.services.workbench import Workbench


def install(workbench: Workbench) -> None:
    for part in (
        alphabet,
        annotating,
        deriving,
        finding,
        gap_editing,
        history,
        residue_editing,
        row_editing,
        selecting,
    ):
        part.install(workbench)
