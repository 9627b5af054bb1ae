"""The families that ship with AlignDesk. Their sources are in `resources/examples`."""

from __future__ import annotations

from functools import partial

from aligndesk import resources
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.core.io.alignments.files import load
from aligndesk.widgets.common.document import Document

_EXAMPLES = {
    "globins": ("Globins", "45 myoglobins and haemoglobin chains"),
    "kinases": ("Kinase Domains", "38 distantly related protein kinase domains"),
    "made1": ("MADE1 Transposons", "40 copies of a human DNA transposon"),
    "zinc_fingers": ("Zinc Finger Structures", "eight small domains with their 3D structures"),
}


def install(workbench: Workbench) -> None:
    def open_example(name: str) -> None:
        # The document gets no path, so that Save cannot write into the installation.
        folder = resources.FOLDER / "examples" / name
        sequences = load(folder if folder.is_dir() else folder.with_suffix(".fasta")).alignment
        workbench.show(Document(sequences, name))

    for order, (name, (title, tip)) in enumerate(_EXAMPLES.items()):
        workbench.actions.add(
            Action(
                f"example.{name}",
                title,
                partial(open_example, name),
                menu="File/Open Example",
                order=150 + order,
                tip=f"Open {tip}",
                icon="dna",
            )
        )
