"""Sanger reads in the window: trimming, assembly, checking doubtful calls, and the consensus."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from functools import partial

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits.changes import Edit, Replace
from aligndesk.core.msa.method import Result
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.options import Options, option
from aligndesk.core.runtime.task import Task
from aligndesk.core.sanger.assembly import AssemblyOptions, assemble
from aligndesk.core.sanger.consensus import consensus_of, consensus_sequences, set_call
from aligndesk.core.sanger.quality import DEFAULT_TRIM, trimmed
from aligndesk.core.sanger.trace import contigs_of, reads_of
from aligndesk.widgets.common.document import Document
from aligndesk.widgets.common.keys import with_native_keys
from aligndesk.widgets.editor.tracks import Track
from aligndesk.widgets.editor.view import Cell
from aligndesk.widgets.traces.tracks import (
    MOST_TRACES,
    Chromatogram,
    ContigConsensus,
    contig_in_view,
)

_MENU = "Align/Sanger Reads"
_SHOWN = "traces/shown"


@dataclass(frozen=True, kw_only=True)
class ReadTrimOptions(Options):
    quality: int = option(
        DEFAULT_TRIM,
        "Trim ends below quality",
        "Ends that were trimmed before come back if they pass. 0 brings back every call.",
        minimum=0,
        maximum=60,
    )


@dataclass(frozen=True, kw_only=True)
class WindowAssemblyOptions(AssemblyOptions):
    reference: str | None = option(
        None,
        "Reference",
        "A file with one sequence, along which the reads are laid. They need not overlap then.",
        file=True,
        unset="none",
    )


class Traces:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench = workbench
        self._consensus = ContigConsensus()
        self._chromatograms = [Chromatogram(slot) for slot in range(MOST_TRACES)]
        self.shown = bool(workbench.settings.get(_SHOWN, True))
        workbench.appearance.track_sources.append(self._tracks)
        workbench.opened.connect(self._offer)

    def has_reads(self) -> bool:
        return self._workbench.has_document() and bool(reads_of(self._workbench.document.alignment))

    def has_contigs(self) -> bool:
        return self._workbench.has_document() and bool(
            contigs_of(self._workbench.document.alignment)
        )

    def toggle(self) -> None:
        self.shown = not self.shown
        self._workbench.settings.set(_SHOWN, self.shown)
        self._workbench.appearance.changed.emit()

    def trim(self) -> None:
        workbench, view = self._workbench, self._workbench.view
        rows = view.selection.rows if view.has_whole_rows else view.rows
        intro = "Trims the selected rows, or all. The traces keep every call, so nothing is lost."
        if options := workbench.prompts.options(
            "Trim Reads", ReadTrimOptions, "trim_reads", intro=intro, verb="Trim"
        ):

            def work(alignment: Alignment, _task: Task) -> Edit:
                result = trimmed(alignment, rows.tolist(), options.quality)
                if not result.lengths().any():
                    raise AlignDeskError("No call is that good, so nothing would be left.")
                return Replace(result)

            workbench.compute(view.document, "Trim reads", work)

    def assemble(self, document: Document | None = None) -> None:
        workbench = self._workbench
        document = document or workbench.document
        intro = "Trims the reads, turns the reverse ones, and lays out a contig for each sample."
        options = workbench.prompts.options(
            "Assemble Reads", WindowAssemblyOptions, "assemble", intro=intro, verb="Assemble"
        )
        if options is not None:
            workbench.compute(
                document,
                "Assemble reads",
                partial(_assemble, options),
                ("assemble", asdict(options)),
            )

    def go_to_doubt(self, direction: int) -> None:
        """Move to the next or the previous conflict or double peak, contig after contig."""
        view = self._workbench.view
        alignment, here = view.alignment, contig_in_view(view)
        alone = ({row: read} for row, read in reads_of(alignment).items() if not read.contig)
        groups = sorted([*contigs_of(alignment).values(), *alone], key=min)
        start = groups.index(here)
        for step in range(len(groups) + 1):
            reads = groups[(start + direction * step) % len(groups)]
            found = consensus_of(alignment, reads)
            columns = found.doubtful[::direction]
            if step == 0:
                columns = columns[direction * (columns - view.cursor.column) > 0]
            if len(columns):
                column = int(columns[0])
                spans = {row: view.coordinates.columns_of(row) for row in reads}
                row = next(
                    r for r, span in spans.items() if len(span) and span[0] <= column <= span[-1]
                )
                view.go_to(Cell(row, column))
                self._workbench.status(
                    with_native_keys(f"{found.describe(column)} Ctrl+F9 sets the call.")
                )
                return
        self._workbench.status("No conflict or double peak is left.")

    def set_call(self) -> None:
        workbench, view = self._workbench, self._workbench.view
        column, reads = view.cursor.column, contig_in_view(view)
        present = chr(consensus_of(view.alignment, reads).letters[column])
        label = "The base, ambiguity code or gap (-) that all reads get in this column:"
        if (letter := workbench.prompts.text("Set Call", label, present)) is not None:
            workbench.edit(
                view.document, "Set call", lambda rows: set_call(rows, reads, column, letter)
            )

    def open_consensus(self) -> None:
        document = self._workbench.document
        rows = consensus_sequences(document.alignment)
        self._workbench.show_result(
            rows, f"{document.title} consensus", "assemble", document.parameters
        )

    def _tracks(self, alignment: Alignment) -> list[Track]:
        reads, contigs = reads_of(alignment), contigs_of(alignment)
        tracks: list[Track] = [self._consensus] if contigs else []
        if reads and self.shown:
            loose = min(2, sum(len(read.trace.peaks) > 0 for read in reads.values()))
            tracks += self._chromatograms[: max(map(len, contigs.values()), default=max(loose, 1))]
        return tracks

    def _offer(self, document: Document) -> None:
        def unassembled() -> bool:
            traces = sum(
                len(read.trace.peaks) > 0 for read in reads_of(document.alignment).values()
            )
            return traces > 1 and not contigs_of(document.alignment)

        if unassembled():
            self._workbench.notify(
                "These are Sanger reads, with all their calls.",
                {"Assemble…": partial(self.assemble, document)},
                about=document,
                lasts=unassembled,
            )


def _assemble(options: WindowAssemblyOptions, alignment: Alignment, task: Task) -> Result:
    from aligndesk.core.io.alignments.files import load_alignment
    from aligndesk.core.io.reference import single_reference

    reference, reads = None, reads_of(alignment)
    if options.reference:
        reference = single_reference(
            load_alignment(options.reference, task.quiet()), options.reference
        )
    if reads and len(reads) == len(alignment) - 1:  # the one row without a trace is a reference
        (other,) = set(range(len(alignment))) - reads.keys()
        reference, alignment = reference or alignment.take([other]), alignment.take(list(reads))
    return assemble(alignment, reference, options, task)


def install(workbench: Workbench) -> None:
    traces = Traces(workbench)
    action = partial(Action, menu=_MENU, enabled=traces.has_reads)
    workbench.actions.add(
        action(
            "traces.assemble",
            "&Assemble Reads…",
            traces.assemble,
            order=500,
            tip="Trim Sanger traces and assemble each sample's reads into a contig",
            enabled=workbench.has_nucleotides,
        ),
        action(
            "traces.trim",
            "&Trim Reads…",
            traces.trim,
            order=501,
            tip="Trim the ends of reads by quality, or bring them back",
        ),
        action(
            "traces.next",
            "&Next Conflict or Double Peak",
            partial(traces.go_to_doubt, 1),
            order=510,
            tip="Go to the next call that needs a look",
            shortcut="F9",
        ),
        action(
            "traces.previous",
            "&Previous Conflict or Double Peak",
            partial(traces.go_to_doubt, -1),
            order=511,
            tip="Go to the previous call that needs a look",
            shortcut="Shift+F9",
        ),
        action(
            "traces.call",
            "&Set Call…",
            traces.set_call,
            order=512,
            tip="Correct or confirm the base in this column, in all reads of the contig",
            shortcut="Ctrl+F9",
        ),
        action(
            "traces.consensus",
            "&Consensus of Each Contig",
            traces.open_consensus,
            order=520,
            tip="Open the consensus sequences of the assembled reads in a new tab",
            enabled=traces.has_contigs,
        ),
        action(
            "traces.shown",
            "Show C&hromatograms",
            traces.toggle,
            order=530,
            tip="Draw the traces near the cursor under the rows",
            checked=lambda: traces.shown,
        ),
    )
