"""Giving rows their structures, and taking them away."""

from __future__ import annotations

from functools import partial

from aligndesk.app.services.choices import Choice
from aligndesk.app.services.workbench import Workbench
from aligndesk.core.io.structures.reading import EXTENSIONS, read_chains
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits.changes import Assign
from aligndesk.core.model.edits.rows import with_fresh_ids
from aligndesk.core.msa.method import Result
from aligndesk.core.msa.registry import find_method
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted, listed
from aligndesk.core.structure.chain import Chain
from aligndesk.core.structure.mapping import Attached, as_rows, attach, without_structures
from aligndesk.widgets.common.document import Document


def attach_files(workbench: Workbench) -> None:
    kinds = {"PDB and mmCIF files": [*EXTENSIONS, ".gz"]}
    document = workbench.document
    if paths := workbench.prompts.files_to_open("Attach Structures", kinds, many=True):
        _attach(workbench, document, partial(read_chains, paths, join=False))


def _attach(workbench: Workbench, document: Document, read: partial[list[Chain]]) -> None:
    snapshot, revision = document.snapshot(), document.revision

    def work(task: Task) -> Attached:
        return attach(snapshot, read(task.part(0, 0.7)), task.part(0.7, 1))

    def apply(found: Attached) -> None:
        if document not in workbench.documents:
            return
        if document.revision != revision:  # the rows may be others now
            _attach(workbench, document, read)
            return
        if found.matches:
            document.apply("Attach structures", Assign("attachments", found.attachments))
            workbench.status(found.summary(snapshot), seconds=20)
        if differences := found.differences(snapshot):
            workbench.notify(differences, about=document)
        if found.strangers:
            add = partial(_add_as_rows, workbench, document, [m.chain for m in found.strangers])
            button = "Add as Rows" if len(found.strangers) > 1 else "Add as a Row"
            workbench.notify(found.complaint(snapshot), {button: add}, about=document)

    workbench.jobs.start("Attaching structures", work, apply)


def _add_as_rows(workbench: Workbench, document: Document, chains: list[Chain]) -> None:
    def work(alignment: Alignment, task: Task) -> Result:
        from aligndesk.core.msa.adding import add_sequences

        joined = add_sequences(alignment, with_fresh_ids(as_rows(chains), alignment), task)
        return Result(joined, f"Added {counted(len(chains), 'row')} at the bottom.")

    workbench.compute(document, "Add structures", work)


def remove_structures(workbench: Workbench) -> None:
    rows = workbench.view.target.rows.tolist()

    def build(alignment: Alignment) -> Assign:
        kept = without_structures(alignment, rows)
        if len(kept) == len(alignment.attachments):
            names = listed([alignment.names[row] for row in rows])
            raise AlignDeskError(f"There is no structure on {names}.")
        return Assign("attachments", kept)

    workbench.edit(workbench.document, "Remove structures", build)


def offer_to_align(workbench: Workbench, document: Document) -> None:
    method = find_method("structure")
    choice = Choice(method, method.parameters())
    align = partial(workbench.compute, document, "Align (structure)", choice, choice.provenance)
    workbench.notify(
        "These rows are not aligned yet, so their structures are superposed only roughly.",
        {"Align by Structure": align},
        about=document,
        lasts=lambda: document.alignment.looks_unaligned(),
    )
