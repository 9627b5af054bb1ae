"""Showing coding DNA as protein, and opening or exporting that protein."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QMenu

from aligndesk.app.services.choices import choose_code, chosen_code
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action, Submenu, mark_as_choice
from aligndesk.core.io.alignments.files import render
from aligndesk.core.io.alignments.registry import FORMATS, format_for
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.codon_columns import CodonColumns, annotated_rows
from aligndesk.core.model.selection import Block, Selection
from aligndesk.core.model.translation import Reading, genetic_codes
from aligndesk.core.runtime.files.atomic import write_atomic
from aligndesk.widgets.common.text import without_mnemonic
from aligndesk.widgets.editor.translated import protein_of, reading_of, translator_of
from aligndesk.widgets.editor.view import Cell


class Translating:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench = workbench

    def shown(self) -> Reading | None:
        return reading_of(self._workbench.view) if self._workbench.has_document() else None

    def reading(self) -> Reading:
        """The one shown, or else the one that would be."""
        return self.shown() or Reading(chosen_code(self._workbench), genes=True)

    def has_genes(self) -> bool:
        workbench = self._workbench
        return workbench.has_nucleotides() and bool(annotated_rows(workbench.view.alignment))

    def shows_frame(self, frame: int) -> bool:
        now = self.shown()
        return now is not None and now.frame == frame and not (now.genes and self.has_genes())

    def toggle(self) -> None:
        self._show(None if self.shown() else self.reading())

    def choose(self, **values: Any) -> None:
        chosen = replace(self.reading(), **values)
        choose_code(self._workbench, chosen.code)
        if self._workbench.has_nucleotides():
            self._show(chosen)
        self._workbench.actions.refresh()

    def list_codes(self, menu: QMenu) -> None:
        for number, name in genetic_codes().items():
            entry = menu.addAction(f"{number}  {name}")
            entry.setCheckable(True)
            mark_as_choice(entry)
            entry.setChecked(number == self.reading().code)
            entry.triggered.connect(lambda _=False, code=number: self.choose(code=code))

    def list_genes(self, menu: QMenu) -> None:
        if not self.has_genes():
            menu.addAction("No row has genes").setEnabled(False)
            return
        translator = translator_of(self._workbench.view, replace(self.reading(), genes=True))
        for gene in translator.parts(translator.guide):
            entry = menu.addAction(without_mnemonic(gene.name))
            entry.triggered.connect(lambda _=False, gene=gene: self._select_gene(gene))

    def open_protein(self) -> None:
        self._workbench.show_result(self._protein(), f"{self._workbench.document.title} (protein)")

    def export_protein(self) -> None:
        protein, stem = self._protein(), f"{Path(self._workbench.document.title).stem}-protein"
        kinds = {each.title: each.extensions for each in FORMATS.values() if each.writable}
        if target := self._workbench.prompts.file_to_save("Export Protein", stem, kinds):
            written = render(protein, format_for(target[0]))
            write_atomic(target[0], written.data)
            self._workbench.status(" ".join([f"Exported {target[0].name}.", *written.changes]))

    def _protein(self) -> Alignment:
        view = self._workbench.view
        return protein_of(view, self.reading(), view.selection)

    def _show(self, reading: Reading | None) -> None:
        """Rows become twice as high for two levels, and as they were again afterwards."""
        view = self._workbench.view
        before = view.levels
        view.restyle(reading=reading)
        if view.levels != before:
            view.zoom_by(1, view.levels / before)

    def _select_gene(self, gene: CodonColumns) -> None:
        view = self._workbench.view
        self.choose(genes=True, on_top=gene.name)
        block = Block(view.rows, int(gene.columns.min()), int(gene.columns.max()) + 1)
        view.go_to(Cell(view.cursor.row, int(gene.columns[0, 0])), Selection.of(block))


def install(workbench: Workbench) -> None:
    do, menu = Translating(workbench), "View/Translation"
    action = partial(Action, menu=menu, enabled=workbench.has_nucleotides)
    workbench.actions.add(
        action(
            "view.translate",
            "Show &Translation",
            do.toggle,
            order=300,
            tip="Show each codon as the amino acid that it codes for",
            shortcut="Ctrl+T",
            icon="translate",
            checked=lambda: do.shown() is not None,
        ),
        action(
            "view.translate_with_bases",
            "Show &Bases Too",
            lambda: do.choose(with_bases=not do.reading().with_bases),
            order=301,
            tip="Show each row twice: its amino acids above its bases",
            checked=lambda: (now := do.shown()) is not None and now.with_bases,
        ),
        action(
            "view.follow_genes",
            "Follow the &Genes",
            partial(do.choose, genes=True),
            order=310,
            tip="Translate each annotated gene in its own frame, strand and genetic code",
            enabled=do.has_genes,
            checked=lambda: (now := do.shown()) is not None and now.genes and do.has_genes(),
            one_of=True,
        ),
        *(
            action(
                f"view.frame_{frame + 1}",
                f"Frame &{frame + 1}",
                partial(do.choose, frame=frame, genes=False),
                order=311 + frame,
                tip=f"Start the first codon in column {frame + 1}",
                checked=partial(do.shows_frame, frame),
                one_of=True,
            )
            for frame in range(3)
        ),
        Submenu("&Select Gene", do.list_genes, menu=menu, order=320),
        Submenu("Genetic &Code", do.list_codes, menu=menu, order=321),
        action(
            "view.open_translation",
            "Open as &Protein",
            do.open_protein,
            order=330,
            tip="Open the translation of the selection, or of everything, in a new tab",
        ),
        action(
            "view.export_translation",
            "&Export Protein…",
            do.export_protein,
            order=331,
            tip="Write the translation of the selection, or of everything, to a file",
        ),
    )
