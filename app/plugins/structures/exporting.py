"""Saving the 3D view as a picture, and the structures for other viewers."""

from __future__ import annotations

from dataclasses import dataclass, replace

from PySide6.QtCore import QBuffer
from PySide6.QtGui import QColor, QImage, QPainter

from aligndesk.app.plugins.structures.controller import StructureController
from aligndesk.app.services.workbench import Workbench
from aligndesk.core.io.structures.writing import write_superposed
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.atomic import safe_stem, write_atomic
from aligndesk.core.runtime.options import Options, option
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted
from aligndesk.widgets.common.theme import LIGHT
from aligndesk.widgets.structure.canvas import StructureCanvas

_MOST_SAMPLES = 40_000_000  # 20 bytes each


@dataclass(frozen=True, kw_only=True)
class PictureOptions(Options):
    width: float = option(
        85.0, "Width (mm)", "One column of a journal is about 85 mm.", minimum=20, maximum=250
    )
    dpi: int = option(600, "Resolution (dpi)", "Pixels for each inch.", minimum=72, maximum=600)
    transparent: bool = option(False, "Transparent background", "Otherwise it is white.")


def export_picture(workbench: Workbench, canvas: StructureCanvas) -> None:
    """The picture has the panel's proportions and selection, but no cursor."""
    title, prompts = "Export Picture", workbench.prompts
    scene, camera, stem = canvas.scene, canvas.camera, _stem(workbench)
    options = prompts.options(title, PictureOptions, "structure_picture", verb="Next")
    target = options and prompts.file_to_save(title, stem, {"PNG image": [".png"]})
    if scene is None or options is None or not target:
        return
    width = round(options.width / 25.4 * options.dpi)
    size = width, max(1, round(width * min(canvas.height() / canvas.width(), 2)))
    samples = max(1, min(3, int((_MOST_SAMPLES / (size[0] * size[1])) ** 0.5)))

    def work(task: Task) -> None:
        image = replace(scene, cursor=None).draw(camera, size, samples, LIGHT, task).image
        if not options.transparent:
            drawn, image = image, QImage(*size, QImage.Format.Format_RGB32)
            image.fill(QColor(LIGHT.paper))
            with QPainter(image) as painter:
                painter.drawImage(0, 0, drawn)
        image.setDotsPerMeterX(round(options.dpi / 0.0254))
        image.setDotsPerMeterY(image.dotsPerMeterX())
        png = QBuffer()
        image.save(png, "PNG")  # type: ignore[call-overload]
        write_atomic(target[0], bytes(png.data().data()))

    said = f"Saved {target[0].name}, {size[0]:,} × {size[1]:,} pixels."
    workbench.jobs.start("Drawing the picture", work, lambda _: workbench.status(said))


def export_superposed(workbench: Workbench, controller: StructureController) -> None:
    structures = controller.current()
    if structures is None or not structures.finish():
        return
    chains = [each.posed for each in controller.scene(structures).chains]
    if not chains:
        raise AlignDeskError("Tick the structures to export in the Structure panel.")
    kinds = {"PyMOL script, with ChimeraX's and the structures beside it": [".pml"]}
    target = workbench.prompts.file_to_save("Export Structures", _stem(workbench), kinds)
    if not target:
        return
    folder, stem = target[0].parent, target[0].stem
    said = f"Saved {stem}.pml, {stem}.cxc and {counted(len(chains), 'superposed structure')}."
    workbench.jobs.start(
        "Exporting structures",
        lambda task: write_superposed(chains, folder, stem, task),
        lambda _: workbench.status(said, seconds=20),
    )


def _stem(workbench: Workbench) -> str:
    return safe_stem(workbench.document.title.partition(".")[0])
