"""Aligning to a reference, and the panel that lists the mutations against it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject, Qt, QTimer

from aligndesk.app.services.choices import chosen_code
from aligndesk.app.services.figures import export_with_preview
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.core.api.dna import align_by_reference
from aligndesk.core.io.alignments.files import load_alignment
from aligndesk.core.io.mutations import MUTATION_FORMATS, write_mutations
from aligndesk.core.io.reference import annotate_reference
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.model.edits.changes import Assign, Edit
from aligndesk.core.model.edits.rows import with_fresh_ids
from aligndesk.core.model.requirements import require_aligned
from aligndesk.core.model.selection import Block, Selection
from aligndesk.core.msa.method import Result
from aligndesk.core.reference.aligning import add_by_reference
from aligndesk.core.reference.mutations import MutationTable, mutations_in
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.options import Options, option
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted
from aligndesk.core.sanger.consensus import consensus_sequences
from aligndesk.core.sanger.trace import contigs_of, reference_of
from aligndesk.widgets.common.document import Document
from aligndesk.widgets.editor.view import Cell
from aligndesk.widgets.mutations.figure import print_sites
from aligndesk.widgets.mutations.panel import MutationLine, MutationPanel, lines_of
from aligndesk.widgets.plots.figure_formats import PageOptions

_PAUSE_MS = 250  # after the last edit, before the table is worked out again
_ANNOTATIONS = {"GFF3, GenBank or EMBL": ["gff3", "gff", "gtf", "gb", "gbk", "genbank", "embl"]}


@dataclass(frozen=True, kw_only=True)
class LengthOptions(Options):
    keep_length: bool = option(
        False,
        "Keep the length",
        "Add no columns. Insertions are taken out, marked where they were, and still listed "
        "among the mutations.",
    )


@dataclass(frozen=True, kw_only=True)
class _ReferenceFiles(Options):
    reference: str = option(
        "", "Reference", "A file with one DNA sequence.", choices={"": "That row"}, file=True
    )
    annotation: str = option(
        "", "Genes", "A GFF3 or GenBank file.", choices={"": "The reference's own"}, file=True
    )


@dataclass(frozen=True, kw_only=True)
class ReferenceOptions(LengthOptions, _ReferenceFiles):
    pass


class MutationController(QObject):
    """Keeps the panel in step with the current editor, while the panel is open."""

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._workbench, self.panel = workbench, MutationPanel()
        self._listed: object = None  # what the panel shows, or is about to
        self._choosing = False
        below = Qt.DockWidgetArea.BottomDockWidgetArea
        self.dock = workbench.add_dock(
            "mutations", "Mutations", self.panel, below, icon="dna", applies=self.has_mutations
        )
        self._timer = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._timer.timeout.connect(self._refresh)
        self.dock.visibilityChanged.connect(self._refresh)
        workbench.current_changed.connect(self._switch)
        workbench.editor_created.connect(lambda editor: editor.view.restyled.connect(self._note))
        workbench.selection_changed.connect(self._follow)
        self.panel.chosen.connect(self._select)
        self.panel.export.clicked.connect(lambda: workbench.actions["reference.export"].trigger())
        self.panel.figure.clicked.connect(lambda: workbench.actions["reference.figure"].trigger())

    def has_reference(self) -> bool:
        return self._workbench.has_nucleotides() and self._workbench.view.reference_row is not None

    def has_mutations(self) -> bool:
        """Where a single read differs from the reference, it may just be wrong."""
        return self.has_reference() and not contigs_of(self._workbench.view.alignment)

    def align(self) -> None:
        workbench, view = self._workbench, self._workbench.view
        document, snapshot = view.document, view.document.snapshot()
        row = view.current_row if view.reference_row is None else view.reference_row
        intro = f"Unless you choose a file, the reference is the row “{snapshot.names[row]}”."
        chosen = workbench.prompts.options(
            "Align to Reference", ReferenceOptions, "align/reference", intro=intro, verb="Align"
        )
        if chosen is None:
            return
        if len(snapshot) == 1 and not chosen.reference:
            raise AlignDeskError("This is the only sequence, so choose a file as the reference.")

        def work(task: Task) -> Result:
            source = Path(chosen.reference) if chosen.reference else snapshot.take([row])
            annotation = chosen.annotation or None
            return align_by_reference(
                snapshot, source, task, annotation=annotation, keep_length=chosen.keep_length
            )

        parameters = {"keep_length": chosen.keep_length}
        show = partial(self._show_aligned, Path(document.title).stem, parameters)
        workbench.jobs.start("Align to reference", work, show)

    def open_consensus(self, document: Document) -> None:
        """Open the consensus of each contig, aligned to the reference if the reads have one."""
        workbench, assembly = self._workbench, document.alignment
        rows, title = consensus_sequences(assembly), f"{document.title} consensus"
        if (row := reference_of(assembly)) is None:
            workbench.show_result(rows, title, "assemble", document.parameters)
            return
        reference = assembly.take([row])
        rows.names = [name + "_consensus" * (name in reference.names) for name in rows.names]
        work = partial(align_by_reference, rows, reference)
        workbench.jobs.start("Align to reference", work, partial(self._show_aligned, title, {}))

    def _show_aligned(self, stem: str, parameters: dict[str, bool], result: Result) -> None:
        workbench, aligned = self._workbench, result.alignment
        name = aligned.names[0]
        opened = workbench.show_result(
            aligned, f"{stem} on {name}", "reference", {"reference": name, **parameters}
        )
        for each in (each for each in workbench.views if each.document is opened):
            each.restyle(reference=aligned.row_ids[0], differences="reference")
            each.scroll_to(column=int((aligned.matrix[1:] != GAP).any(axis=0).argmax()))
        workbench.status(_summary(result), seconds=20)
        if not workbench.is_late:
            self._show_panel()

    def add(self) -> None:
        workbench, title = self._workbench, "Add Sequences by Reference"
        document, row = workbench.document, workbench.view.reference_row or 0
        source = workbench.choose_other(title)
        chosen = source and workbench.prompts.options(
            title, LengthOptions, "add/length", verb="Add"
        )
        if source is None or not chosen:
            return
        other = source.snapshot() if isinstance(source, Document) else source

        def work(alignment: Alignment, task: Task) -> Result:
            require_aligned(alignment)
            new = other if isinstance(other, Alignment) else load_alignment(other, task)
            new = with_fresh_ids(new, alignment)
            result = add_by_reference(alignment, row, new, task, keep_length=chosen.keep_length)
            return Result(result.alignment, _summary(result))

        workbench.compute(document, "Add sequences", work)

    def load_genes(self) -> None:
        document, row = self._workbench.document, self._workbench.view.reference_row or 0
        for path in self._workbench.prompts.files_to_open("Load Genes", _ANNOTATIONS):

            def work(alignment: Alignment, task: Task, path: Path = path) -> Edit:
                annotated = alignment.with_matrix(alignment.matrix)
                annotate_reference(annotated, row, path, task)
                return Assign("features", annotated.features)

            self._workbench.compute(document, "Load genes", work)

    def list_mutations(self) -> None:
        """Take first whatever step is missing: the consensus, the alignment or the reference."""
        view = self._workbench.view
        rows = view.alignment
        if contigs_of(rows):
            self.open_consensus(view.document)
            if reference_of(rows) is None:
                self.align()
        elif len(rows) == 1 or rows.looks_unaligned():
            self.align()
        else:
            if view.reference_row is None:
                view.restyle(reference=rows.row_ids[view.current_row])
            self._show_panel()

    def _show_panel(self) -> None:
        self.dock.reveal()
        self._refresh()

    def export(self) -> None:
        workbench, make = self._workbench, self._table_maker(chosen_rows=True)
        kinds = {title: [extension] for extension, title in MUTATION_FORMATS.items()}
        if target := workbench.prompts.file_to_save("Export Mutations", self._stem(), kinds):
            path = target[0]
            workbench.jobs.start(
                f"Writing {path.name}",
                lambda task: write_mutations(make(task), path),
                lambda _: workbench.status(f"Exported {path.name}."),
            )

    def export_figure(self) -> None:
        workbench, stem, title = self._workbench, self._stem(), "Export Variable Sites"

        def offer(table: MutationTable) -> None:
            lay_out = partial(print_sites, table)
            ask = partial(
                export_with_preview, workbench, title, stem, PageOptions, "figure/sites", lay_out
            )
            workbench.when_welcome("The figure of variable sites is ready.", "Show", ask)

        workbench.jobs.start("Listing mutations", self._table_maker(chosen_rows=True), offer)

    def _stem(self) -> str:
        return f"{Path(self._workbench.document.title).stem}-mutations"

    def _table_maker(self, *, chosen_rows: bool = False) -> Callable[[Task], MutationTable]:
        """The work on a snapshot of the shown rows, or with `chosen_rows`, of those listed."""
        view, code = self._workbench.view, chosen_code(self._workbench)
        require_aligned(view.alignment)
        only_selected = chosen_rows and self.panel.only_selected.isChecked()
        rows = view.target.rows if only_selected and self.dock.isVisible() else view.rows
        reference = view.reference_row or 0
        snapshot = view.alignment.take([reference, *rows[rows != reference]])
        return lambda task: mutations_in(snapshot, 0, task, code)

    def _state(self) -> object:
        if not self.has_mutations():
            return None
        view = self._workbench.view
        return view.document, view.document.revision, view.reference, chosen_code(self._workbench)

    def _note(self) -> None:
        if self.dock.isVisible() and self._state() != self._listed:
            self._timer.start()

    def _switch(self) -> None:
        self._listed = None
        self.panel.show_hint("")
        self._refresh()

    def _refresh(self) -> None:
        state = self._state()
        if not self.dock.isVisible() or (state and state == self._listed):
            return
        self._listed = state
        self._workbench.jobs.cancel("mutations")
        try:
            if state is None:
                raise AlignDeskError("Open DNA, and choose Analyse → Mutations → List Mutations.")
            make = self._table_maker()
        except AlignDeskError as reason:
            self.panel.show_hint(str(reason))
            return

        def work(task: Task) -> tuple[list[MutationLine], str]:
            table = make(task)
            return lines_of(table), table.reference_name + " (which has no genes)" * (
                not table.genes
            )

        def show(found: tuple[list[MutationLine], str]) -> None:
            if self._listed == state:
                self.panel.show_lines(*found)

        def explain(error: AlignDeskError) -> None:
            self.panel.show_hint(str(error))

        self._workbench.jobs.start(
            "Listing mutations", work, show, failed=explain, key="mutations", quiet=True
        )

    def _follow(self) -> None:
        if self.dock.isVisible() and self.has_reference() and not self._choosing:
            view = self._workbench.view
            column = np.array([view.cursor.column])
            position = int(view.coordinates.positions(view.reference_row or 0, column)[0])
            self.panel.follow({view.alignment.row_ids[row] for row in view.target.rows}, position)

    def _select(self, line: MutationLine) -> None:
        if not self.has_reference():
            return
        view = self._workbench.view
        places = view.alignment.rows_by_id()
        rows = np.intersect1d([places.get(each.row_id, -1) for each in line.samples], view.rows)
        columns = np.concatenate(
            [[-1], view.coordinates.columns_of(view.reference_row or 0), [view.alignment.width]]
        )
        _, first, last, *_ = line.mutation
        if not len(rows) or last + 1 >= len(columns):  # it has been edited away
            return
        start, stop = int(columns[first + 1]), int(columns[last]) + 1
        if first == last:  # an insertion has the columns between two bases, unless it was removed
            start, stop = (stop, start) if stop < start else (max(stop - 1, 0), max(stop, 1))
        self._choosing = True
        view.go_to(Cell(int(rows[0]), start), Selection.of(Block(rows, start, stop)))
        view.scroll_to(column=max(start - view.across.page // 2, 0))
        self._choosing = False


def _summary(result: Result) -> str:
    removed = sum(map(len, result.report["insertions"].values()))
    return result.summary + f" Took out {counted(removed, 'insertion')}." * bool(removed)


def install(workbench: Workbench) -> None:
    do = workbench.service(MutationController)
    action = partial(Action, menu="Align/&Reference", enabled=do.has_reference)
    listing = partial(Action, menu="Analyse/&Mutations", enabled=do.has_mutations)
    workbench.actions.add(
        action(
            "reference.align",
            "&Align to Reference…",
            do.align,
            order=110,
            tip="Align genomes, genes or reads one by one to a reference sequence",
            enabled=workbench.has_nucleotides,
        ),
        action(
            "reference.add",
            "Add &Sequences by Reference…",
            do.add,
            order=111,
            tip="Align more sequences to the reference row, keeping the present columns",
        ),
        action(
            "reference.genes",
            "Load &Genes…",
            do.load_genes,
            order=112,
            tip="Give the reference row its genes from a GFF3 or GenBank annotation",
        ),
        listing(
            "reference.mutations",
            "List &Mutations",
            do.list_mutations,
            order=240,
            tip="List the SNPs, indels and amino acid changes against the reference row",
            enabled=workbench.has_nucleotides,
        ),
        listing(
            "reference.export",
            "&Export Mutations…",
            do.export,
            order=241,
            tip="Write the mutations as TSV, CSV, JSON or VCF",
        ),
        listing(
            "reference.figure",
            "Export &Variable Sites…",
            do.export_figure,
            order=242,
            tip="Draw a figure of each row's mutations under the reference's genes",
        ),
    )
