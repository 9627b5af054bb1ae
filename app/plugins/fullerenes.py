"""The gallery of fullerenes, in the Help menu. Nothing of it is loaded until it is opened."""

from __future__ import annotations

from functools import cache, partial
from typing import TYPE_CHECKING

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.atomic import write_atomic
from aligndesk.core.runtime.task import Task

if TYPE_CHECKING:
    from aligndesk.core.fullerenes.isomers import Catalogue
    from aligndesk.widgets.fullerenes.gallery import FullereneGallery

_FILE_KINDS = {"Schlegel diagram (SVG)": [".svg"], "Coordinates (XYZ)": [".xyz"]}


def install(workbench: Workbench) -> None:
    gallery = cache(partial(_make_gallery, workbench))

    def show() -> None:
        if gallery().isomer is None:
            gallery().ask()
        gallery().show()
        gallery().raise_()

    workbench.actions.add(
        Action(
            "help.fullerenes",
            "&Fullerenes",
            show,
            menu="Help",
            order=150,
            tip="Page through carbon cages, which divide and conquer can also enumerate",
        )
    )


def _make_gallery(workbench: Workbench) -> FullereneGallery:
    from aligndesk.widgets.fullerenes.gallery import FullereneGallery

    gallery = FullereneGallery(workbench.window)

    def generate(atoms: int, ipr: bool) -> None:
        workbench.jobs.start(
            f"Generating the isomers of C{atoms}",
            partial(_catalogue, atoms, ipr),
            gallery.show_catalogue,
            failed=lambda error: gallery.show_message(str(error)),
            key=gallery,
        )

    gallery.wanted.connect(generate)
    gallery.finished.connect(lambda: workbench.jobs.cancel(gallery))
    gallery.export_requested.connect(partial(_export, workbench, gallery))
    return gallery


def _catalogue(atoms: int, ipr: bool, task: Task) -> Catalogue:
    from aligndesk.core.fullerenes.isomers import Fullerenes

    return Fullerenes(atoms, ipr, False, task).in_spiral_order()


def _export(workbench: Workbench, gallery: FullereneGallery) -> None:
    if (isomer := gallery.isomer) is None:
        return
    stem = f"C{isomer.atoms}-{gallery.number.value()}"
    if chosen := workbench.prompts.file_to_save("Export Fullerene", stem, _FILE_KINDS):
        path = chosen[0]
        text = isomer.xyz() if path.suffix.lower() == ".xyz" else isomer.svg()
        try:
            write_atomic(path, text.encode())
        except AlignDeskError as error:
            workbench.prompts.error(str(error))
