"""How an alignment is shown: colours, tracks, zoom and the status bar."""

from aligndesk.app.plugins.viewing import colouring, differences, status, zooming
from aligndesk.app.services.workbench import Workbench


def install(workbench: Workbench) -> None:
    for part in (colouring, differences, status, zooming):
        part.install(workbench)
