"""DNA: translation, alignment to a reference, mutations and Sanger traces."""

from aligndesk.app.plugins.dna import mutations, traces, translating
from aligndesk.app.services.workbench import Workbench


def install(workbench: Workbench) -> None:
    translating.install(workbench)
    mutations.install(workbench)
    traces.install(workbench)
