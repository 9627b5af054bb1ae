"""Exporting and printing the alignment as it is shown."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from PySide6.QtCore import QMarginsF
from PySide6.QtGui import QPageLayout

from aligndesk.app.services.figures import export_with_preview
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.core.model.selection import Block
from aligndesk.widgets.editor.figure import AlignmentFigure, print_alignment
from aligndesk.widgets.editor.figure_options import PrintOptions
from aligndesk.widgets.plots.export import print_pages

_MARGIN_MM = 15


def install(workbench: Workbench) -> None:
    def export(*, selected: bool) -> None:
        view, stem = workbench.view, Path(workbench.document.title).stem
        if all(guard(view) for guard in workbench.figure_guards):
            block = view.target.hull if selected else Block(view.rows, 0, view.alignment.width)
            lay_out = partial(print_alignment, view, block)
            export_with_preview(
                workbench, "Export Figure", stem, PrintOptions, "figure/page", lay_out
            )

    def print_figure() -> None:
        from PySide6.QtPrintSupport import QPrintDialog, QPrinter

        intro = "The pages have the colours, tracks, annotations and matches that the editor shows."
        view = workbench.view
        if options := workbench.prepare_figure("Print", intro, view):
            figure = AlignmentFigure(view, Block(view.rows, 0, view.alignment.width), options)
            printer = QPrinter(QPrinter.PrinterMode.HighResolution)
            printer.setDocName(workbench.document.title)
            printer.setPageMargins(QMarginsF(*[_MARGIN_MM] * 4), QPageLayout.Unit.Millimeter)
            dialog = QPrintDialog(printer, workbench.window)
            dialog.setOption(QPrintDialog.PrintDialogOption.PrintPageRange, False)
            if dialog.exec():
                print_pages(figure.pages(printer.height() / printer.width()), printer)
            dialog.deleteLater()

    action = partial(Action, menu="File", enabled=workbench.has_document)
    workbench.actions.add(
        action(
            "file.export_figure",
            "&Export Figure…",
            partial(export, selected=False),
            order=600,
            tip="Draw the whole alignment as SVG, PDF or PNG",
            shortcut="Ctrl+Shift+E",
            icon="image-outline",
        ),
        action(
            "file.export_selection",
            "Export &Figure of Selection…",
            partial(export, selected=True),
            order=601,
            tip="Draw the selected block as SVG, PDF or PNG",
            enabled=workbench.has_selection,
            context=("cells",),
        ),
        action(
            "file.print",
            "&Print…",
            print_figure,
            order=602,
            tip="Print the alignment, wrapped over as many pages as it needs",
            shortcut="Ctrl+P",
            icon="printer-outline",
        ),
    )
