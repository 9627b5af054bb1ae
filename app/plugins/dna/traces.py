"""Sanger reads in the window: trimming, assembly, checking doubtful calls, and the consensus."""

from __future__ import annotations

from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path

from aligndesk.app.plugins.dna.mutations import MutationController
from aligndesk.app.services.workbench import Workbench, while_in_force
from aligndesk.app.shell.actions import Action
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import COMPLEMENT, Alphabet
from aligndesk.core.model.edits.changes import Edit, Replace
from aligndesk.core.msa.method import Result
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.options import Automatic, Options, option
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted
from aligndesk.core.sanger.assembly import AssemblyOptions, assemble
from aligndesk.core.sanger.consensus import consensus_of, set_call
from aligndesk.core.sanger.trace import contigs_of, is_set_of_traces, reads_of, reference_of
from aligndesk.core.sanger.trimming import DEFAULT_TRIM, trimmed
from aligndesk.widgets.common.document import Document
from aligndesk.widgets.common.keys import with_native_keys
from aligndesk.widgets.common.options_dialog import OptionsDialog
from aligndesk.widgets.editor.tracks import Track
from aligndesk.widgets.editor.view import Cell
from aligndesk.widgets.traces.tracks import (
    MOST_TRACES,
    Chromatogram,
    ContigConsensus,
    Qualities,
    contig_in_view,
)

_MENU = "Align/Sanger Reads"
_SHOWN = "traces/shown"
_CHECKING = {"Next Doubt": "traces.next", "Set Call…": "traces.call"}
_WORD = 18  # bases; too many to match by chance
_LEAD_IN = 5  # columns that are shown before the first read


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
        "One sequence to lay the reads along, and to list their mutations against. With it, the "
        "reads need not overlap.",
        file=True,
        unset="none",
    )

    def automatic_values(self, sequences: Alignment | None) -> dict[str, Automatic]:
        if sequences is None or (row := reference_of(sequences)) is None:
            return {}
        return {"reference": Automatic(sequences.names[row], "in this tab")}


class Traces:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench = workbench
        self._consensus, self._qualities = ContigConsensus(), Qualities()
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
        last = workbench.settings.options("assemble", WindowAssemblyOptions)
        last = replace(last, reference=self._likely_reference(document, last.reference))
        rows, title = document.alignment, "Assemble Reads"
        dialog = OptionsDialog(
            workbench.window, title, last, intro=intro, verb="Assemble", subject=rows
        )
        if (options := dialog.ask()) is not None:
            workbench.settings.set_options("assemble", options)
            work, made_by = partial(_assemble, options), ("assemble", asdict(options))
            workbench.compute(document, "Assemble reads", work, made_by, self._show_contigs)

    def _likely_reference(self, document: Document, last: str | None) -> str | None:
        """No file if a row is the reference; else an open file that fits, or the last one."""
        if reference_of(document.alignment) is not None:
            return None
        for other in reversed(self._workbench.documents):
            rows = other.alignment
            is_plain = len(rows) == 1 and rows.alphabet.is_nucleotide and not reads_of(rows)
            if is_plain and other.path and not other.modified:
                if _shares_a_word(document.alignment, rows):
                    return str(other.path)
                last = None if last == str(other.path) else last
        return last if last and Path(last).is_file() else None

    def _show_contigs(self, document: Document) -> None:
        """Go to where the first read begins, and say what comes next."""
        workbench, rows = self._workbench, document.alignment
        contigs, reference = contigs_of(rows).values(), reference_of(rows)
        first = min(row for reads in contigs for row in reads)
        start = int(next(iter(rows.columns_of(first)), 0))
        for view in (each for each in workbench.views if each.document is document):
            if reference is not None:
                view.restyle(reference=rows.row_ids[reference])
            view.go_to(Cell(first, start))
            view.scroll_to(column=max(start - _LEAD_IN, 0))
        doubts = sum(len(consensus_of(rows, reads).doubtful) for reads in contigs)
        text = "The assembly left no call in doubt."
        if doubts:
            text = f"The assembly left {counted(doubts, 'call')} in doubt. Check the traces."
        button = "Open Consensus" if reference is None else "List Mutations"
        notice = workbench.notify(
            text,
            {button: partial(workbench.service(MutationController).open_consensus, document)},
            about=document,
            lasts=while_in_force(document),
        )
        for title, action_id in _CHECKING.items() if doubts else ():
            notice.add_tool(title, workbench.actions[action_id].trigger)
            notice.buttons[title].setToolTip(workbench.actions[action_id].toolTip())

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
        label = "The base, ambiguity code or gap (-) that this sample has in this column:"
        if (letter := workbench.prompts.text("Set Call", label, present)) is not None:
            workbench.edit(
                view.document, "Set call", lambda rows: set_call(rows, reads, column, letter)
            )

    def _tracks(self, alignment: Alignment) -> list[Track]:
        reads, contigs = reads_of(alignment), contigs_of(alignment)
        tracks: list[Track] = [self._consensus] if contigs else []
        if reads and self.shown:
            signals = sum(len(read.trace.peaks) > 0 for read in reads.values())
            count = max(map(len, contigs.values()), default=min(signals, 2))
            tracks += self._chromatograms[:count] if signals else [self._qualities]
        return tracks

    def _offer(self, document: Document) -> None:
        def unassembled() -> bool:
            rows = document.alignment
            return len(rows) > 1 and is_set_of_traces(rows) and not contigs_of(rows)

        if unassembled():
            text = "These Sanger reads are not trimmed or assembled yet."
            notice = self._workbench.notify(text, about=document, lasts=unassembled)
            notice.add_tool("Assemble…", partial(self.assemble, document))


def _shares_a_word(reads: Alignment, reference: Alignment) -> bool:
    """A quick sign that they belong together. Reverse reads are not turned yet."""
    letters = reference.residues(0)
    turned = COMPLEMENT[Alphabet.DNA][letters[::-1]]
    strands = (letters.tobytes() + b" " + turned.tobytes()).upper()
    texts = (reads.residues(row).tobytes().upper() for row in range(min(len(reads), 8)))
    words = (text[at : at + _WORD] for text in texts for at in range(0, len(text) - _WORD, 50))
    return any(word in strands for word in words if b"N" not in word)


def _assemble(options: WindowAssemblyOptions, alignment: Alignment, task: Task) -> Result:
    from aligndesk.core.io.alignments.files import load_alignment
    from aligndesk.core.io.reference import single_reference

    reference = None
    if options.reference:
        reference = single_reference(
            load_alignment(options.reference, task.quiet()), options.reference
        )
    if (row := reference_of(alignment)) is not None:
        reference = reference or alignment.take([row])
        alignment = alignment.take(list(reads_of(alignment)))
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
            lambda: workbench.service(MutationController).open_consensus(workbench.document),
            order=520,
            tip="Open each contig's consensus in a new tab, under the reference if there is one",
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
