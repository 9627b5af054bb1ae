"""Working with DNA."""

from aligndesk.app.plugins.dna import traces, translating
from aligndesk.app.services.workbench import Workbench


def install(workbench: Workbench) -> None:
    translating.install(workbench)
    traces.install(workbench)
