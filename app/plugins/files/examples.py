"""The families that ship with AlignDesk. Their sources are in `resources/examples`."""

from __future__ import annotations

from functools import partial

from aligndesk import resources
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.core.io.alignments.files import load
from aligndesk.core.io.feature_files import read_features
from aligndesk.core.runtime.task import Task
from aligndesk.widgets.common.document import Document

_EXAMPLES = {
    "globins": ("Globins", "45 myoglobins and haemoglobin chains"),
    "kinases": ("Kinase Domains", "38 distantly related protein kinase domains"),
    "made1": ("MADE1 Transposons", "40 copies of a human DNA transposon"),
    "virus": ("Simulated Virus", "a simulated virus with its genes, and 16 samples of it"),
    "zinc_fingers": ("Zinc Finger Structures", "eight small domains with their 3D structures"),
}


def install(workbench: Workbench) -> None:
    def open_example(name: str) -> None:
        # The document gets no path, so that Save cannot write into the installation.
        stem = resources.FOLDER / "examples" / name
        sequences = load(stem if stem.is_dir() else stem.with_suffix(".fasta")).alignment
        if (genes := stem.with_suffix(".gff3")).exists():
            sequences.features = tuple(read_features(genes, sequences, Task()))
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
