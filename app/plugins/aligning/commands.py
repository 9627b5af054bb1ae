"""Aligning all of a document, a part of it, or more sequences into it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from aligndesk.app.services.choices import (
    Choice,
    ask_for_method,
    chosen_code,
    default_choice,
    remembered,
)
from aligndesk.app.services.workbench import Workbench
from aligndesk.core.io.alignments.files import load_alignment
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.model.edits.residues import reverse_complement
from aligndesk.core.model.edits.rows import with_fresh_ids
from aligndesk.core.msa.method import Result
from aligndesk.core.msa.realign import realign_block, realign_rows
from aligndesk.core.msa.registry import DEFAULT_METHOD, find_method
from aligndesk.core.msa.strand import reversed_newcomers, reversed_rows
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted, listed
from aligndesk.core.sanger.trace import is_set_of_traces
from aligndesk.core.structure.mapping import structures_of
from aligndesk.widgets.common.document import Document


class Aligning:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench = workbench

    def with_default(self) -> None:
        """Sanger reads are assembled, and rows with structures are aligned by them."""
        workbench, document = self._workbench, self._workbench.document
        rows, choice = document.alignment, default_choice(workbench)
        if is_set_of_traces(rows):
            workbench.actions["traces.assemble"].trigger()
            return
        if len(structures_of(rows)) > 1:
            method = find_method("structure")
            choice = Choice(method, remembered(workbench, method))
        self._whole(document, choice)

    def by_translation(self) -> None:
        choice = replace(default_choice(self._workbench), genetic_code=chosen_code(self._workbench))
        self._whole(self._workbench.document, choice)

    def with_method(self, name: str) -> None:
        document = self._workbench.document
        if choice := ask_for_method(self._workbench, "Align", name):
            self._whole(document, choice)

    def block(self) -> None:
        document, block = self._workbench.document, self._workbench.view.target.hull
        if choice := ask_for_method(self._workbench, "Realign Selected Block"):
            self._workbench.compute(
                document,
                "Realign block",
                lambda alignment, task: realign_block(alignment, block, choice, task),
            )

    def rows(self) -> None:
        document, rows = self._workbench.document, self._workbench.view.target.rows
        if choice := ask_for_method(self._workbench, "Realign Rows Against the Rest"):
            singly = choice.method.name == DEFAULT_METHOD and choice.genetic_code is None
            aligner = None if singly else choice
            self._workbench.compute(
                document,
                "Realign rows",
                lambda alignment, task: realign_rows(alignment, rows, aligner, task),
            )

    def add(self, *, merge: bool) -> None:
        """Take sequences from a file or another tab: one by one, or as an alignment."""
        title = "Merge With Alignment" if merge else "Add Sequences"
        document, fetch = self._workbench.document, self._ask_for_source(title)
        if fetch is None:
            return
        turned: list[int] = []  # the ids of new rows that look reversed

        def work(alignment: Alignment, task: Task) -> Result:
            from aligndesk.core.msa.adding import add_sequences, merge_alignments

            new = with_fresh_ids(fetch(task), alignment)
            turned.extend(new.row_ids[row] for row in reversed_newcomers(alignment, new, task))
            joined = (merge_alignments if merge else add_sequences)(alignment, new, task)
            return Result(joined, f"Added {counted(len(new), 'row')} at the bottom.")

        def offer(holder: Document) -> None:
            rows = np.flatnonzero(np.isin(holder.alignment.row_ids, turned)).tolist()
            self._offer_to_flip(holder, holder.alignment, None, rows)

        self._workbench.compute(document, title.capitalize(), work, then=offer)

    def _ask_for_source(self, title: str) -> Callable[[Task], Alignment] | None:
        source = self._workbench.choose_other(title)
        if isinstance(source, Document):
            snapshot = source.alignment.copy()
            return lambda _: snapshot
        return None if source is None else partial(load_alignment, source)

    def _whole(self, document: Document, choice: Choice) -> None:
        if choice.genetic_code is not None:
            choice = replace(choice, may_turn=True)
        elif document.alignment.alphabet.is_nucleotide:
            self._look_for_reversed(document, choice)
        title = f"Align ({choice.method.name})"
        self._workbench.compute(document, title, choice, choice.provenance)

    def _look_for_reversed(self, document: Document, choice: Choice) -> None:
        """A job of its own, so that the offer does not wait for a long alignment."""
        snapshot = document.snapshot()
        offer = partial(self._offer_to_flip, document, snapshot, choice)
        self._workbench.jobs.start(
            "Checking strands", partial(reversed_rows, snapshot), offer, quiet=True
        )

    def _offer_to_flip(
        self, document: Document, sequences: Alignment, choice: Choice | None, rows: list[int]
    ) -> None:
        if rows and document in self._workbench.documents:
            row_ids = [sequences.row_ids[row] for row in rows]
            names = listed([sequences.names[row] for row in rows])
            self._workbench.notify(
                f"{names} look{'s' * (len(rows) == 1)} reverse-complemented.",
                {"Flip and Align": partial(self._flip_and_align, document, row_ids, choice)},
                about=document,
                lasts=partial(_has_same_residues, document, sequences.take(rows[:1])),
            )

    def _flip_and_align(
        self, document: Document, row_ids: list[int], choice: Choice | None
    ) -> None:
        """Without a `choice`, the other rows stay as they are aligned."""

        def work(alignment: Alignment, task: Task) -> Result:
            rows = np.flatnonzero(np.isin(alignment.row_ids, row_ids))
            reverse_complement(alignment, rows).apply(alignment, Change())
            return choice(alignment, task) if choice else realign_rows(alignment, rows, None, task)

        made_by = choice.provenance if choice else None
        self._workbench.compute(document, "Flip and align", work, made_by)


def _has_same_residues(document: Document, row: Alignment) -> bool:
    alignment, row_id = document.alignment, row.row_ids[0]
    return row_id in alignment.row_ids and np.array_equal(
        alignment.residues(alignment.row_ids.index(row_id)), row.residues(0)
    )
