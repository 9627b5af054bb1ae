"""Exporting a figure through the dialog with a preview, for any plug-in that draws one."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.prompts import busy
from aligndesk.core.runtime.wording import counted, listed
from aligndesk.widgets.plots.export import Printout, export_pages, page_paths
from aligndesk.widgets.plots.export_dialog import ExportDialog
from aligndesk.widgets.plots.figure_formats import FIGURE_FORMATS, PageOptions

Sized = TypeVar("Sized", bound=PageOptions)

_KINDS = {FIGURE_FORMATS[extension]: [extension] for extension in ("pdf", "svg", "png")}


def export_with_preview(
    workbench: Workbench,
    title: str,
    stem: str,
    options: type[Sized],
    key: str,
    lay_out: Callable[[Sized], Printout],
    *,
    with_height: bool = False,
) -> None:
    """Ask for the size and the file, and write it. The settings keep the choices under `key`."""
    last = workbench.settings.options(key, options)
    chosen = ExportDialog(workbench.window, title, last, lay_out, with_height=with_height).ask()
    if chosen is None:
        return
    values, printout = chosen
    workbench.settings.set_options(key, values)
    if (target := workbench.prompts.file_to_save(title, stem, _KINDS)) is None:
        return
    paths = page_paths(target[0], len(printout.pages))
    if taken := [path.name for path in paths if path != target[0] and path.exists()]:
        question = f"Each page becomes a file. Replace {listed(taken)}?"
        if workbench.prompts.ask(question, "Replace") is None:
            return
    with busy():
        export_pages(printout.pages, target[0], values.dpi)
    more = f" and {counted(len(paths) - 1, 'more page')}" * (len(paths) > 1)
    workbench.status(f"Exported {paths[0].name}{more}.")
