"""Files, projects, examples, figures and preferences."""

from aligndesk.app.plugins.files import (
    application,
    examples,
    figures,
    import_features,
    memory,
    preferences,
    workspace,
)
from aligndesk.app.services.workbench import Workbench


def install(workbench: Workbench) -> None:
    for part in (application, examples, figures, import_features, memory, preferences, workspace):
        part.install(workbench)
