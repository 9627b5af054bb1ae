"""Reading a reference sequence with its genes."""

from __future__ import annotations

from aligndesk.core.io.feature_files import read_features
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.genes import genes_of, is_misannotated, replacing_annotations
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.decoding import PathLike, origin_of
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import listed


def single_reference(sequences: Alignment, origin: str) -> Alignment:
    """`sequences` without gaps, if it is one sequence."""
    if len(sequences) != 1:
        raise AlignDeskError(
            f"{origin} holds {len(sequences):,} sequences ({listed(sequences.names, 3)}), "
            "but a reference is one sequence."
        )
    return sequences.ungapped()


def annotate_reference(alignment: Alignment, row: int, path: PathLike, task: Task) -> None:
    """Give a row the genes of a GFF, GenBank or EMBL file, in place of those that it has."""
    reference, origin = alignment.take([row]), origin_of(path)
    reference.features = tuple(read_features(path, reference, task))
    if is_misannotated(reference, 0):
        raise AlignDeskError(
            f"{origin} seems to annotate another sequence: on {reference.names[0]}, "
            "its genes are full of stop codons."
        )
    if not genes_of(reference, 0):
        task.warn(f"{origin} has no CDS or gene, so no amino acids can be read.")
    alignment.features = replacing_annotations(alignment, row, reference.features)
