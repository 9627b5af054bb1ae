"""The families that ship with AlignDesk. Their sources are in `resources/examples`."""

from __future__ import annotations

from functools import partial

from aligndesk import resources
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.core.io.alignments.files import load
from aligndesk.core.io.feature_files import read_features
from aligndesk.core.io.tables.metadata import read_metadata
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.model.edits.rows import insert_rows, with_fresh_ids
from aligndesk.core.runtime.task import Task
from aligndesk.widgets.common.document import Document

_EXAMPLES = {
    "globins": ("Globins", "45 myoglobins and haemoglobin chains", "file-tree-outline"),
    "amplicon": (
        "Sanger Reads",
        "simulated reads of three samples, and their reference",
        "chart-bell-curve",
    ),
    "zinc_fingers": (
        "Zinc Finger Structures",
        "eight zinc fingers from the Protein Data Bank",
        "cube-outline",
    ),
    "kinases": ("Kinase Domains", "38 distantly related protein kinase domains", "dna"),
    "made1": ("MADE1 Transposons", "40 copies of a human DNA transposon", "dna"),
    "virus": ("Simulated Virus", "a simulated virus with its genes, and 16 samples of it", "dna"),
}


def _read_example(name: str) -> Alignment:
    """The rows of the FASTA file and the folder of this name, with its genes and its table."""
    stem = resources.FOLDER / "examples" / name
    sources = (path for path in (stem.with_suffix(".fasta"), stem) if path.exists())
    rows, *others = (load(path).alignment for path in sources)
    for more in others:
        insert_rows(rows, with_fresh_ids(more, rows), len(rows)).apply(rows, Change())
    if (genes := stem.with_suffix(".gff3")).exists():
        rows.features = tuple(read_features(genes, rows, Task()))
    if (table := stem.with_suffix(".csv")).exists():
        rows.metadata = read_metadata(table, rows.names).metadata
    return rows


def install(workbench: Workbench) -> None:
    def open_example(name: str) -> None:
        # The document gets no path, so that Save cannot write into the installation.
        workbench.show(Document(_read_example(name), name))

    for order, (name, (title, tip, icon)) in enumerate(_EXAMPLES.items()):
        workbench.actions.add(
            Action(
                f"example.{name}",
                title,
                partial(open_example, name),
                menu="File/Open Example",
                order=150 + order,
                tip=f"Open {tip}",
                icon=icon,
            )
        )
