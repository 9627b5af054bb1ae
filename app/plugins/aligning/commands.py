"""Aligning all of a document, a part of it, or more sequences into it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from aligndesk.app.services.choices import Choice, ask_for_method, chosen_code, default_choice
from aligndesk.app.services.workbench import Workbench
from aligndesk.core.io.alignments.files import load_alignment
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.model.edits.residues import reverse_complement
from aligndesk.core.model.edits.rows import with_fresh_ids
from aligndesk.core.msa.method import Result
from aligndesk.core.msa.realign import realign_block, realign_rows
from aligndesk.core.msa.registry import DEFAULT_METHOD
from aligndesk.core.msa.strand import reversed_newcomers, reversed_rows
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted, listed
from aligndesk.widgets.common.document import Document


class Aligning:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench = workbench

    def with_default(self) -> None:
        self.whole(default_choice(self._workbench))

    def by_translation(self) -> None:
        choice = default_choice(self._workbench)
        self.whole(replace(choice, genetic_code=chosen_code(self._workbench)))

    def with_method(self, name: str) -> None:
        if choice := ask_for_method(self._workbench, "Align", name):
            self.whole(choice)

    def whole(self, choice: Choice) -> None:
        self._look_for_reversed(choice)
        self._workbench.compute(f"Align ({choice.method.name})", choice, choice.provenance)

    def block(self) -> None:
        if choice := ask_for_method(self._workbench, "Realign Selected Block"):
            block = self._workbench.view.target.hull
            self._workbench.compute(
                "Realign block",
                lambda alignment, task: realign_block(alignment, block, choice, task),
            )

    def rows(self) -> None:
        if choice := ask_for_method(self._workbench, "Realign Rows Against the Rest"):
            rows = self._workbench.view.target.rows
            singly = choice.method.name == DEFAULT_METHOD and choice.genetic_code is None
            aligner = None if singly else choice
            self._workbench.compute(
                "Realign rows", lambda alignment, task: realign_rows(alignment, rows, aligner, task)
            )

    def add(self, *, merge: bool) -> None:
        """Take sequences from a file or another tab: one by one, or as an alignment."""
        title = "Merge With Alignment" if merge else "Add Sequences"
        fetch = self._ask_for_source(title)
        if fetch is None:
            return

        def work(alignment: Alignment, task: Task) -> Result:
            from aligndesk.core.msa.adding import add_sequences, merge_alignments

            new = with_fresh_ids(fetch(task), alignment)
            if rows := reversed_newcomers(alignment, new, task):
                task.warn(f"{_look_reversed(new, rows)} Edit → Rows can turn them.")
            joined = (merge_alignments if merge else add_sequences)(alignment, new, task)
            return Result(joined, f"Added {counted(len(new), 'row')} at the bottom.")

        self._workbench.compute(title.capitalize(), work)

    def _ask_for_source(self, title: str) -> Callable[[Task], Alignment] | None:
        source = self._workbench.choose_other(title)
        if isinstance(source, Document):
            snapshot = source.alignment.copy()
            return lambda _: snapshot
        return None if source is None else partial(load_alignment, source)

    def _look_for_reversed(self, choice: Choice) -> None:
        """Beside the alignment job, so that the offer comes even if that takes long."""
        workbench = self._workbench
        if not workbench.has_nucleotides():
            return
        document, snapshot = workbench.document, workbench.document.alignment.copy()

        def offer(rows: list[int]) -> None:
            if rows:
                row_ids = [snapshot.row_ids[row] for row in rows]
                flip = partial(self._flip_and_align, document, row_ids, choice)
                workbench.notify(_look_reversed(snapshot, rows), {"Flip and Align": flip})

        workbench.jobs.start(
            "Checking strands", partial(reversed_rows, snapshot), offer, quiet=True
        )

    def _flip_and_align(self, document: Document, row_ids: list[int], choice: Choice) -> None:
        if document not in self._workbench.documents:
            raise AlignDeskError(f"{document.title} is no longer open.")
        self._workbench.show(document)

        def work(alignment: Alignment, task: Task) -> Result:
            rows = np.flatnonzero(np.isin(alignment.row_ids, row_ids))
            reverse_complement(alignment, rows).apply(alignment, Change())
            return choice(alignment, task)

        self._workbench.compute("Flip and align", work, choice.provenance)


def _look_reversed(sequences: Alignment, rows: list[int]) -> str:
    names = listed([sequences.names[row] for row in rows])
    return f"{names} look{'s' * (len(rows) == 1)} reverse-complemented."
