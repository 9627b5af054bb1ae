"""Judging an alignment: its cost and reliability, comparisons, pairs and trimming."""

from aligndesk.app.plugins.quality import compare, costs, pair, reliability, trimming
from aligndesk.app.services.workbench import Workbench


def install(workbench: Workbench) -> None:
    for part in (compare, costs, pair, reliability, trimming):
        part.install(workbench)
