"""How an alignment is shown: colours, tracks, hidden columns, labels, zoom and the status bar."""

from aligndesk.app.plugins.viewing import (
    colouring,
    columns,
    differences,
    labelling,
    own_colours,
    status,
    zooming,
)
from aligndesk.app.services.workbench import Workbench


def install(workbench: Workbench) -> None:
    for part in (colouring, columns, differences, labelling, own_colours, status, zooming):
        part.install(workbench)
