"""Judging an alignment: its identity, cost and reliability, comparisons, pairs and trimming."""

from aligndesk.app.plugins.quality import compare, costs, identity, pair, reliability, trimming
from aligndesk.app.services.workbench import Workbench


def install(workbench: Workbench) -> None:
    for part in (compare, costs, identity, pair, reliability, trimming):
        part.install(workbench)
