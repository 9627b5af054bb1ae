"""New sequences from old: a selection, a consensus, merged fragments, or concatenated genes."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.services.workspace import Workspace
from aligndesk.app.shell.actions import Action
from aligndesk.app.shell.prompts import FileKinds
from aligndesk.core.analysis.consensus import ConsensusOptions, consensus_row, merge_rows
from aligndesk.core.analysis.supermatrix import Supermatrix, concatenate
from aligndesk.core.io.alignments.charsets import columns_of
from aligndesk.core.io.alignments.files import load_alignment, render
from aligndesk.core.io.alignments.registry import FORMATS, format_for
from aligndesk.core.io.alignments.supermatrix import gene_name, write_partitions
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits.changes import Edit
from aligndesk.core.model.edits.rows import insert_rows
from aligndesk.core.model.excerpt import selected_part
from aligndesk.core.model.features import Kind
from aligndesk.core.runtime.arrays import I64x1
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.atomic import write_atomic
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted, listed
from aligndesk.widgets.common.document import Document
from aligndesk.widgets.common.report_dialog import show_report
from aligndesk.widgets.editor.concat_dialog import ConcatDialog
from aligndesk.widgets.editor.view import View

_PARTITION_KINDS = {"RAxML partitions": ["txt", "part"], "NEXUS": ["nex"]}


class Deriving:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench = workbench

    def open_selection(self) -> None:
        view = self._workbench.view
        part = selected_part(view.alignment, view.selection)
        self._workbench.show_result(part, f"{Path(view.document.title).stem} ({_extent(view)})")

    def export_selection(self) -> None:
        view = self._workbench.view
        part = selected_part(view.alignment, view.selection)
        self._export("Export Selection", f"{Path(view.document.title).stem}-part", lambda _: part)

    def add_consensus(self) -> None:
        view = self._workbench.view
        if make := self._ask_for_consensus(view, "Add Consensus Row", "Add"):

            def work(alignment: Alignment, task: Task) -> Edit:
                row = make(task)
                names = (f"consensus{n if n > 1 else ''}" for n in range(1, len(alignment) + 2))
                row.names = [next(name for name in names if name not in alignment.names)]
                return insert_rows(alignment, row, top)

            top = int(_chosen_rows(view)[0])
            self._workbench.compute(view.document, "Add consensus", work)

    def export_consensus(self) -> None:
        view = self._workbench.view
        if make := self._ask_for_consensus(view, "Export Consensus", "Next"):
            stem = f"{Path(view.document.title).stem}-consensus"

            def sequence(task: Task) -> Alignment:
                row = make(task).ungapped()
                row.names = [stem.replace(" ", "_")]
                return row

            self._export("Export Consensus", stem, sequence)

    def merge(self) -> None:
        workbench, view = self._workbench, self._workbench.view
        rows, document = view.selection.rows, view.document
        merger = merge_rows(view.alignment, rows)
        document.apply("Merge rows", merger.edit)
        view.select_rows(rows[:1])
        text = f"Merged {len(rows):,} rows, which overlap in {counted(merger.overlap, 'column')}"
        if not len(merger.conflicts):
            workbench.status(f"{text}{' and agree in all' * bool(merger.overlap)}.", seconds=20)
            return
        revision = document.revision
        columns = listed([f"{column + 1:,}" for column in merger.conflicts.tolist()], 8)
        workbench.notify(
            f"{text} and disagree in {len(merger.conflicts):,}: {columns}. Different residues "
            "became an ambiguity code, and a residue was taken over a gap.",
            {"Undo": document.undo_stack.undo},
            lasts=lambda: document.revision == revision,
        )

    def concatenate(self) -> None:
        workbench = self._workbench
        choose = partial(workbench.prompts.files_to_open, "Add Genes", {}, many=True)
        sources = ConcatDialog(workbench.window, workbench.documents, choose).ask()
        if not sources:
            return
        named = [
            (gene_name(each.title), each.snapshot())
            if isinstance(each, Document)
            else (gene_name(each), each)
            for each in sources
        ]

        def work(task: Task) -> Supermatrix:
            genes = [
                (name, load_alignment(each, task.quiet()) if isinstance(each, Path) else each)
                for name, each in named
            ]
            return concatenate(genes, task)

        workbench.jobs.start("Concatenating", work, self._show_supermatrix)

    def export_partitions(self, document: Document) -> None:
        stem = f"{Path(document.title).stem}-partitions"
        if path := self._ask_for_path("Export Partitions", stem, _PARTITION_KINDS):
            alignment = document.alignment
            sets = [feature for feature in alignment.features if feature.kind is Kind.CHARSET]
            named = zip((each.name for each in sets), columns_of(sets, alignment), strict=True)
            write_partitions((each for each in named if len(each[1])), alignment.alphabet, path)
            self._workbench.status(f"Wrote {path.name}.")

    def _show_supermatrix(self, joined: Supermatrix) -> None:
        workbench = self._workbench
        document = workbench.show_result(joined.alignment, "supermatrix")
        lacking = {name for gene in joined.genes for name in gene.missing}
        text = f"Joined {len(joined.genes):,} genes. "
        offers: dict[str, Callable[[], object]] = {}
        if lacking:
            text += f"{len(lacking):,} of {counted(len(joined.alignment), 'row')} lack some. "
            text += " ".join(joined.remarks(most=3)[:2]) + " …" * (len(joined.remarks()) > 2)
            lines = joined.remarks(most=None)
            offers["List Rows"] = partial(show_report, workbench.window, "Missing Genes", lines)
        offers["Export Partitions…"] = partial(self.export_partitions, document)
        workbench.notify(text if lacking else f"{text}Every row has all.", offers, about=document)

    def _ask_for_consensus(
        self, view: View, title: str, verb: str
    ) -> Callable[[Task], Alignment] | None:
        rows = _chosen_rows(view)
        which = "selected" if len(view.selection.rows) > 1 else "shown"
        intro = f"The consensus of the {counted(len(rows), f'{which} row')}."
        options = self._workbench.prompts.options(
            title, ConsensusOptions, "consensus", intro=intro, verb=verb
        )
        return partial(consensus_row, view.alignment.take(rows), options) if options else None

    def _ask_for_path(self, title: str, stem: str, kinds: FileKinds) -> Path | None:
        chosen = self._workbench.prompts.file_to_save(title, stem, kinds)
        if chosen and self._workbench.service(Workspace).owner_of(chosen[0]):
            raise AlignDeskError(f"{chosen[0].name} is open in AlignDesk. Choose another name.")
        return chosen[0] if chosen else None

    def _export(self, title: str, stem: str, make: Callable[[Task], Alignment]) -> None:
        kinds = {each.title: each.extensions for each in FORMATS.values() if each.writable}
        if (path := self._ask_for_path(title, stem, kinds)) is None:
            return

        def write(task: Task) -> None:
            written = render(make(task), format_for(path))
            write_atomic(path, written.data)
            for change in written.warnings:
                task.warn(f"{path.name}: {change}")

        done = partial(self._workbench.status, f"Wrote {path.name}.")
        self._workbench.jobs.start(f"Writing {path.name}", write, lambda _: done())


def _chosen_rows(view: View) -> I64x1:
    """The selected rows if there are several, or else all that are shown."""
    return view.selection.rows if len(view.selection.rows) > 1 else view.rows


def _extent(view: View) -> str:
    rows, start, stop = view.selection.hull
    return counted(len(rows), "row") if view.has_whole_rows else f"{start + 1}-{stop}"


def install(workbench: Workbench) -> None:
    do = Deriving(workbench)
    action = partial(Action, enabled=workbench.has_document)
    everywhere = ("cells", "names", "ruler")
    workbench.actions.add(
        action(
            "selection.open",
            "Selection to a Ne&w Tab",
            do.open_selection,
            menu="Edit",
            order=203,
            tip="Open a copy of the selected rows and columns, with their annotations",
            shortcut="Ctrl+Shift+N",
            enabled=workbench.has_selection,
            context=everywhere,
        ),
        action(
            "rows.consensus",
            "Add C&onsensus Row…",
            do.add_consensus,
            menu="Edit/Rows",
            order=403,
            tip="Add the consensus of the selected rows, or of all, as a row",
            enabled=workbench.has_several_rows,
            context=("names",),
        ),
        action(
            "rows.merge",
            "&Merge Overlapping Rows",
            do.merge,
            menu="Edit/Rows",
            order=404,
            tip="Join the selected fragments into one row",
            enabled=lambda: workbench.has_document() and len(workbench.view.selection.rows) > 1,
            context=("names",),
        ),
        Action(
            "genes.concatenate",
            "Concatenate &Genes…",
            do.concatenate,
            menu="Align",
            order=404,
            tip="Join alignments end to end into a supermatrix, pairing their rows by name",
        ),
        action(
            "selection.export",
            "&Selection…",
            do.export_selection,
            menu="File/Export Data",
            order=610,
            tip="Write the selected rows and columns to a file",
            enabled=workbench.has_selection,
        ),
        action(
            "consensus.export",
            "&Consensus…",
            do.export_consensus,
            menu="File/Export Data",
            order=611,
            tip="Write the consensus of the selected rows, or of all, to a file",
            enabled=workbench.has_several_rows,
        ),
        action(
            "partitions.export",
            "&Partitions…",
            lambda: do.export_partitions(workbench.document),
            menu="File/Export Data",
            order=612,
            tip="Write the columns of each gene or character set for RAxML or IQ-TREE",
            enabled=lambda: workbench.has_features(Kind.CHARSET),
        ),
    )
