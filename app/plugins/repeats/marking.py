"""Finding, marking, importing and editing the repeats that Repeat-Aware alignment uses."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.core.io.alignments.files import load_alignment
from aligndesk.core.io.annotations.repeats import read_repeats, render_repeats
from aligndesk.core.model.coordinates import spans_of
from aligndesk.core.model.features import Kind
from aligndesk.core.msa.repeat_aware.copies import (
    Copy,
    aligned_as_in,
    check_copies,
    describe_copies,
    marked_copies,
    with_copies,
)
from aligndesk.core.msa.repeat_aware.finder.search import find_repeats
from aligndesk.core.msa.repeat_aware.options import FinderOptions
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.atomic import write_atomic
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted
from aligndesk.widgets.common.document import Document
from aligndesk.widgets.editor.feature_colours import type_colours
from aligndesk.widgets.repeats.repeats_dialog import RepeatsDialog


class RepeatMarking:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench = workbench
        self._last_type = "R1"

    def find(self) -> None:
        workbench = self._workbench
        intro = "Compares each sequence with itself, and looks for what repeats in all of them."
        document = workbench.document
        options = workbench.prompts.options(
            "Find Repeats", FinderOptions, "repeats/finder", intro=intro, verb="Find"
        )
        if options is None:
            return
        snapshot = document.snapshot()

        def review(copies: list[Copy]) -> None:
            now = document.alignment
            if document not in workbench.documents or now.ungapped() != snapshot.ungapped():
                again = {"Find Again…": self.find} if document in workbench.documents else {}
                workbench.notify(f"{document.title} changed while its repeats were sought.", again)
                return
            workbench.show(document)
            replacing = " They will replace those marked now." * bool(marked_copies(now))
            self._review(
                document, "Find Repeats", f"Found {describe_copies(copies)}.{replacing}", copies
            )

        def propose(copies: list[Copy]) -> None:
            if copies:
                text = f"Repeats were found in {document.title}."
                workbench.when_welcome(text, "Review…", partial(review, copies))
            else:
                workbench.notify(f"No repeats were found in {document.title}.")

        workbench.jobs.start("Finding repeats", partial(find_repeats, snapshot, options), propose)

    def mark(self) -> None:
        view = self._workbench.view
        spans, rows = spans_of(view.alignment, view.selection), view.alignment.rows_by_id()
        if not spans:
            raise AlignDeskError("Only gaps are selected; select the residues of a repeat.")
        label = "Type (the same for all copies of one repeat):"
        typed = self._workbench.prompts.text("Mark Repeat", label, self._last_type)
        if name := (typed or "").strip():
            self._last_type = name
            new = (Copy(rows[row_id], start, stop, name) for row_id, start, stop in spans)
            copies = [*marked_copies(view.alignment), *new]
            check_copies(copies, view.alignment)
            self._assign(view.document, "Mark repeat", copies)

    def edit(self) -> None:
        document = self._workbench.document
        self._review(document, "Edit Repeats", "", marked_copies(document.alignment))

    def load(self) -> None:
        kinds = {"GFF3 or a table": ["gff3", "gff", "csv", "tsv", "txt"]}
        document = self._workbench.document
        for path in self._workbench.prompts.files_to_open("Import Repeats", kinds):
            alignment = document.alignment
            copies, marked = read_repeats(path, alignment), marked_copies(alignment)
            question = f"Replace the {counted(len(marked), 'marked repeat')}, or add to them?"
            answer = self._workbench.prompts.ask(question, "Replace", "Add") if marked else "Add"
            if answer == "Add":
                known = {copy[:4] for copy in marked}
                copies = marked + [copy for copy in copies if copy[:4] not in known]
                check_copies(copies, alignment)
            if answer:
                self._assign(document, "Import repeats", copies)

    def use_alignment(self) -> None:
        workbench, document = self._workbench, self._workbench.document
        source = workbench.choose_other("Use Alignment of a Type")
        if source is None:
            return
        if isinstance(source, Path):
            supplied, origin = (
                load_alignment(source, Task(on_warning=workbench.notify)),
                source.name,
            )
        else:
            supplied, origin = source.alignment, source.title
        copies = aligned_as_in(supplied, origin, document.alignment)
        self._assign(document, "Use repeat alignment", copies)
        given = [copy for copy in copies if copy.aligned]
        workbench.status(f"{describe_copies(given)} will be aligned as you supplied them.")

    def export(self) -> None:
        document, prompts = self._workbench.document, self._workbench.prompts
        kinds = {"Comma-separated": ["csv"], "Tab-separated": ["tsv"]}
        stem = f"{Path(document.title).stem}-repeats"
        if chosen := prompts.file_to_save("Export Repeats", stem, kinds):
            table = render_repeats(marked_copies(document.alignment), document.alignment, chosen[0])
            write_atomic(chosen[0], table.encode())

    def _review(self, document: Document, title: str, intro: str, copies: list[Copy]) -> None:
        dialog = RepeatsDialog(self._workbench.window, title, intro, document.snapshot(), copies)
        if (chosen := dialog.ask()) is not None:
            self._assign(document, title.capitalize(), chosen)

    def _assign(self, document: Document, text: str, copies: Sequence[Copy]) -> None:
        workbench, alignment = self._workbench, document.alignment
        features = with_copies(alignment, sorted(copies), type_colours(alignment, copies))
        document.set_features(text, features)
        workbench.appearance.show_kind(Kind.REPEAT)
        if copies:
            workbench.status(
                f"{describe_copies(copies)}. Repeat-Aware alignment pairs only copies of a type.",
                12,
            )


def install(workbench: Workbench) -> None:
    do, has_repeats = RepeatMarking(workbench), partial(workbench.has_features, Kind.REPEAT)
    action = partial(Action, menu="Align/Repeats", enabled=workbench.has_document)
    workbench.actions.add(
        action(
            "repeats.find",
            "&Find Repeats…",
            do.find,
            order=550,
            tip="Search for repeats, which you can then accept or edit",
            icon="repeat-variant",
        ),
        action(
            "repeats.mark",
            "&Mark Repeat…",
            do.mark,
            order=551,
            tip="Mark the selected residues of each row as a copy of a repeat",
            enabled=workbench.has_selection,
            context=("cells",),
        ),
        action(
            "repeats.edit",
            "&Edit Repeats…",
            do.edit,
            order=552,
            tip="Change the boundaries and types of the repeats, or remove them",
            enabled=has_repeats,
        ),
        action(
            "repeats.import",
            "&Import Repeats…",
            do.load,
            order=560,
            tip="Read repeats from GFF3, or from a table of sequence, start, end and type",
        ),
        action(
            "repeats.alignment",
            "&Use Alignment of a Type…",
            do.use_alignment,
            order=561,
            tip="Supply your own alignment of the copies of a repeat, in place of a computed one",
            enabled=has_repeats,
        ),
        action(
            "repeats.export",
            "E&xport Repeats…",
            do.export,
            order=562,
            tip="Write the repeats as a table",
            enabled=has_repeats,
        ),
    )
