"""The table of metadata: importing and editing it, and arranging rows by its columns."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMenu

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action, Submenu, mark_as_choice
from aligndesk.core.io.tables.metadata import (
    TABLE_EXTENSIONS,
    MatchedTable,
    metadata_text,
    parse_metadata,
    read_metadata,
)
from aligndesk.core.model import name_fields
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.colour_scales import NO_SHADE, ColourScales, natural_scale
from aligndesk.core.model.column_types import iso_dates, typed_column
from aligndesk.core.model.edits.changes import Assign, Change, Edit
from aligndesk.core.model.edits.rows import sort_rows
from aligndesk.core.model.labels import METADATA
from aligndesk.core.model.metadata import Metadata, unused_title
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.atomic import write_atomic
from aligndesk.core.runtime.wording import counted, listed
from aligndesk.widgets.common.document import Document
from aligndesk.widgets.common.text import abridged, without_mnemonic
from aligndesk.widgets.metadata.panel import MetadataPanel, TableCommand
from aligndesk.widgets.plots.legends import LegendKey

_COLOUR_BY = "colour_rows_by"  # among a view's extras, which projects keep


class MetadataController:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench, self._prompts = workbench, workbench.prompts
        self.panel = MetadataPanel()
        area = Qt.DockWidgetArea.LeftDockWidgetArea
        self._dock = workbench.add_dock("metadata", "Metadata", self.panel, area)
        self.panel.add_commands(*self._commands())
        self.panel.shown.connect(self.refresh)
        self.panel.cells.entered.connect(self._enter)
        self.panel.table.pasted.connect(lambda: self._reporting(self.paste))
        self.panel.table.verticalHeader().sectionClicked.connect(self._select_lines)
        workbench.current_changed.connect(self.refresh)
        # A project restores a view's choices only after it has shown the view.
        workbench.current_changed.connect(lambda: QTimer.singleShot(0, self.panel, self.refresh))
        workbench.edited.connect(self._follow)

    # Filling the table

    def import_table(self) -> None:
        document = self._workbench.document
        paths = self._prompts.files_to_open("Import Metadata", {"Tables": TABLE_EXTENSIONS})
        if paths:
            rows = document.alignment
            names, descriptions, ids = list(rows.names), list(rows.descriptions), list(rows.row_ids)
            self._workbench.jobs.start(
                f"Reading {paths[0].name}",
                lambda _: read_metadata(paths[0], names, descriptions),
                partial(self._take, document, ids, paths[0].name),
            )

    def paste(self) -> None:
        """Cells with a column of names are matched by name. Others go where the selection is."""
        document, text = self._workbench.document, QGuiApplication.clipboard().text()
        rows = document.alignment
        if not text.strip():
            raise AlignDeskError("The clipboard holds no cells; copy some in a spreadsheet first.")
        table = self.panel.table
        try:
            found = parse_metadata(text, "the clipboard", rows.names, rows.descriptions)
        except AlignDeskError:
            if not table.selectedIndexes():
                raise
            table.paste_cells(text)
        else:
            self._take(document, rows.row_ids, "The clipboard", found)

    def cut_fields(self) -> None:
        document = self._workbench.document
        rows, offers = document.alignment, {}
        if described := name_fields.described_fields(rows):
            offers[f"Descriptions: {listed(list(described.columns))}"] = described, list[int]()
        for what, texts in (("Names", rows.names), ("Descriptions", rows.descriptions)):
            for mark in name_fields.separators_in(texts):
                example = "  ·  ".join(next(text for text in texts if mark in text).split(mark))
                offers[f"{what} at {'spaces' if mark == ' ' else mark}   {example}"] = (
                    name_fields.split_fields(texts, rows.row_ids, mark),
                    name_fields.uneven_rows(texts, mark),
                )
        if not offers:
            raise AlignDeskError("The names and descriptions have no fields, such as in a|b|c.")
        names = list(rows.names)
        chosen = self._prompts.choice("Cut Fields", "Make a column of each field in:", [*offers])
        if chosen < 0:
            return
        fields, uneven = list(offers.values())[chosen]
        columns = dict(document.alignment.metadata.columns)
        for title, cells in fields.columns.items():
            if cells not in columns.values():
                columns[unused_title(title, columns)] = cells
        self._set(document, "Cut fields", Metadata(columns))
        if uneven:
            self._workbench.notify(
                f"{counted(len(uneven), 'row has', 'rows have')} another number of fields than the "
                f"rest, so check {listed([names[row] for row in uneven], 3)} in the table.",
                about=document,
            )
        self._point_out_doubts(document)

    def _take(self, document: Document, ids: list[int], source: str, found: MatchedTable) -> None:
        if document not in self._workbench.documents:
            return
        new = found.metadata.renumbered(dict(enumerate(ids)))
        self._set(document, "Import metadata", document.alignment.metadata.updated(new))
        self._workbench.status(
            f"{source} gave {counted(len(new.columns), 'column')} for {found.matched:,} of "
            f"{counted(len(ids), 'row')}."
        )
        if mismatches := [text for text in found.warnings if text not in found.doubts]:
            self._workbench.notify(" ".join(mismatches), about=document)
        self._point_out_doubts(document)

    def _point_out_doubts(self, document: Document) -> None:
        """A banner for each ambiguous column, which lasts until its cells change."""
        table, ids = document.alignment.metadata, document.alignment.row_ids
        for title, cells in table.columns.items():
            column = typed_column(table.values(title, ids), title)
            if column.doubt:
                orders = (
                    {"Day First": True, "Month First": False} if column.needs_date_order else {}
                )
                self._workbench.notify(
                    column.doubt,
                    {
                        text: partial(self._settle, document, title, first)
                        for text, first in orders.items()
                    },
                    about=document,
                    lasts=partial(_has_column, document, title, dict(cells)),
                )
        if not self._workbench.is_late:
            self._dock.reveal()

    def _settle(self, document: Document, title: str, day_first: bool) -> None:
        table = document.alignment.metadata
        cells = table.columns[title]
        dates = dict(zip(cells, iso_dates(list(cells.values()), day_first), strict=True))
        self._set(document, "Rewrite dates", table.updated(Metadata({title: dates})))

    # Editing it

    def _set(self, document: Document, text: str, table: Metadata) -> None:
        if table != document.alignment.metadata:
            document.apply(text, Assign("metadata", table))

    def _enter(self, cells: Metadata) -> None:
        document = self._workbench.document
        self._set(document, "Edit metadata", document.alignment.metadata.updated(cells))

    def add_column(self) -> None:
        document = self._workbench.document
        if title := (self._prompts.text("Add Column", "Title:") or "").strip():
            table = document.alignment.metadata
            new = Metadata({unused_title(title, table.columns): {}})
            self._set(document, "Add column", table.updated(new))

    def rename_column(self) -> None:
        view, old = self._workbench.view, self.panel.title
        new = (self._prompts.text("Rename Column", "Title:", old) or "").strip()
        columns = view.alignment.metadata.columns
        if new and new != old:
            new = unused_title(new, columns)
            if view.extras.get(_COLOUR_BY) == old:
                view.extras[_COLOUR_BY] = new
            renamed = {new if title == old else title: cells for title, cells in columns.items()}
            self._set(view.document, "Rename column", Metadata(renamed))
            if view.label == METADATA + old:
                view.restyle(label=METADATA + new)

    def remove_column(self) -> None:
        document = self._workbench.document
        columns = document.alignment.metadata.columns
        kept = {title: cells for title, cells in columns.items() if title != self.panel.title}
        self._set(document, "Remove column", Metadata(kept))

    def export(self) -> None:
        document = self._workbench.document
        kinds = {"CSV": [".csv"], "Tab-separated values": [".tsv"]}
        stem = document.path.stem if document.path else document.title
        if chosen := self._prompts.file_to_save("Export Metadata", stem, kinds):
            # The byte-order mark makes Excel read the file as UTF-8.
            write_atomic(
                chosen[0], metadata_text(document.alignment, chosen[0]).encode("utf-8-sig")
            )
            self._workbench.status(f"Saved {chosen[0]}.")

    # Using a column

    def sort_by(self, title: str) -> None:
        """Sort rising, or falling if the rows are in rising order already."""

        def build(rows: Alignment) -> Edit:
            column = typed_column(rows.metadata.values(title, rows.row_ids))
            order = column.order(descending=column.order() == list(range(len(rows))))
            return sort_rows(np.argsort(order).tolist())

        self._workbench.edit(self._workbench.document, f"Sort by {title}", build)

    def select_alike(self) -> None:
        """Select the rows that have any of the selected cells' values in the current column."""
        cells, column = self.panel.cells, self.panel.table.currentIndex().column()
        chosen = self.panel.table.selected_cells()
        wanted = {cells.text(line, column) for line, each in chosen if each == column}
        rows = [row for line, row in enumerate(cells.rows) if cells.text(line, column) in wanted]
        if rows:
            self._workbench.view.select_rows(np.array(rows))
            values = listed(sorted(text or "empty" for text in wanted))
            self._workbench.status(f"{counted(len(rows), 'row')} with {self.panel.title} {values}.")

    def _select_lines(self) -> None:
        lines = sorted({line for line, _ in self.panel.table.selected_cells()})
        if lines:
            self._workbench.view.select_rows(np.array(self.panel.cells.rows)[lines])

    def is_coloured_by(self, title: str) -> bool:
        return bool(self._workbench.view.extras.get(_COLOUR_BY) == title)

    def colour_by(self, title: str) -> None:
        """Colour the rows by this column, or stop doing so."""
        self._workbench.view.extras[_COLOUR_BY] = "" if self.is_coloured_by(title) else title
        self.refresh()
        self.panel.table.fit_columns()

    def _labels_by(self, title: str) -> bool:
        return self._workbench.view.label == METADATA + title

    def label_by(self, title: str) -> None:
        self._workbench.view.restyle(label="name" if self._labels_by(title) else METADATA + title)

    # Keeping the panel and the menus current

    def _follow(self, change: Change) -> None:
        if change.relabelled:
            self.refresh()

    def refresh(self) -> None:
        view = self._workbench.view if self._workbench.has_document() else None
        title = str(view.extras.get(_COLOUR_BY, "")) if view else ""
        if view is not None:
            colours, legend = _row_colours(view.alignment, title)
            if (colours, legend) != (view.row_colours, view.row_legend):
                view.restyle(row_colours=colours, row_legend=legend)
        self.panel.cells.show(view if self.panel.isVisible() else None, title)
        self.panel.refresh()

    def list_columns(
        self, run: Callable[[str], None], is_chosen: Callable[[str], bool] | None, menu: QMenu
    ) -> None:
        has_document = self._workbench.has_document()
        titles = self._workbench.view.alignment.metadata.columns if has_document else {}
        for title in titles:
            entry = menu.addAction(without_mnemonic(abridged(title, 50)), partial(run, title))
            if is_chosen:
                entry.setCheckable(True)
                entry.setChecked(is_chosen(title))
                mark_as_choice(entry)
        if not titles:
            menu.addAction("No metadata is imported").setEnabled(False)

    def _reporting(self, run: Callable[[], object]) -> None:
        try:
            run()
        except AlignDeskError as error:
            self._prompts.error(str(error))

    def _commands(self) -> list[list[TableCommand]]:
        panel, has_document = self.panel, self._workbench.has_document

        def of_table(title: str, run: Callable[[], object], icon: str = "") -> TableCommand:
            return TableCommand(title, partial(self._reporting, run), has_document, icon)

        def of_column(
            title: str,
            run: Callable[[str], object],
            icon: str = "",
            checked: Callable[[str], bool] | None = None,
        ) -> TableCommand:
            is_checked = None if checked is None else lambda: checked(panel.title)
            return TableCommand(
                title, lambda: run(panel.title), lambda: bool(panel.title), icon, is_checked
            )

        def dates(title: str, day_first: bool) -> TableCommand:
            return TableCommand(
                title,
                lambda: self._settle(self._workbench.document, panel.title, day_first),
                lambda: bool(panel.title) and panel.cells.typed(panel.title).needs_date_order,
            )

        return [
            [
                of_table("Import a Table…", self.import_table, "table-arrow-left"),
                of_table("Paste Cells", self.paste, "content-paste"),
                of_table("Cut Fields from Names…", self.cut_fields, "content-cut"),
                of_table("Add a Column…", self.add_column, "table-column-plus-after"),
                of_table("Export the Table…", self.export),
            ],
            [
                of_column("Sort Rows by This Column", self.sort_by, "sort"),
                of_column("Select Rows with This Value", lambda _: self.select_alike(), "select"),
                of_column(
                    "Colour Rows by This Column", self.colour_by, "palette", self.is_coloured_by
                ),
                of_column("Label Rows by This Column", self.label_by, "label", self._labels_by),
            ],
            [
                dates("Read Dates with the Day First", True),
                dates("Read Dates with the Month First", False),
            ],
            [
                of_column("Rename This Column…", lambda _: self.rename_column()),
                of_column("Remove This Column", lambda _: self.remove_column()),
            ],
        ]


def _has_column(document: Document, title: str, cells: dict[int, str]) -> bool:
    return document.alignment.metadata.columns.get(title) == cells


def _row_colours(alignment: Alignment, title: str) -> tuple[dict[int, str], LegendKey | None]:
    """The colours that a tree would give to this column, by row id, and their legend."""
    if title not in alignment.metadata.columns:
        return {}, None
    texts = alignment.metadata.values(title, alignment.row_ids)
    scale, shades = getattr(ColourScales(), natural_scale(texts))(title, texts)
    rows = zip(alignment.row_ids, shades.tolist(), strict=True)
    colours = {row_id: scale.colours[shade] for row_id, shade in rows if shade != NO_SHADE}
    return colours, LegendKey(title, scale.colours, scale.labels, scale.limits)


def install(workbench: Workbench) -> None:
    do = workbench.service(MetadataController)
    workbench.actions.add(
        Action(
            "file.import_metadata",
            "Import &Metadata…",
            do.import_table,
            menu="File",
            order=321,
            tip="Match a table of the samples (CSV, TSV or Excel spreadsheet) to the rows by name",
            enabled=workbench.has_document,
        ),
        Submenu(
            "By Metadata",
            partial(do.list_columns, do.sort_by, None),
            menu="Edit/Rows/Sort",
            order=443,
        ),
        Submenu(
            "Colour Rows by Metadata",
            partial(do.list_columns, do.colour_by, do.is_coloured_by),
            menu="View/Labels",
            order=190,
        ),
    )
