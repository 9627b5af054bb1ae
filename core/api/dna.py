"""Aligning to a reference, and listing mutations."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

from aligndesk.core.api.inputs import AlignmentLike, as_alignment, task_for
from aligndesk.core.runtime.files.decoding import PathLike

if TYPE_CHECKING:
    from aligndesk.core.model.alignment import Alignment
    from aligndesk.core.msa.method import Result
    from aligndesk.core.reference.mutations import MutationTable
    from aligndesk.core.runtime.task import Task


def mutations(
    sequences: AlignmentLike,
    reference: AlignmentLike,
    *,
    annotation: PathLike | None = None,
    genetic_code: int = 1,
    output: PathLike | None = None,
    threads: int | None = None,
) -> list[dict[str, str | list[str]]]:
    """List how each DNA sequence differs from a reference.

    Args:
        sequences: Genomes, genes or pieces of them, on either strand.
        reference: One sequence, to which each is aligned. If it is the name of a row of an
            alignment, that alignment is read as it stands.
        annotation: A GFF3 or GenBank file with the reference's genes. A reference from a GenBank
            file brings its own.
        genetic_code: NCBI's number of the code for genes that do not name one.
        output: A file to write as well: `.tsv`, `.csv`, `.json` or `.vcf`.
        threads: The number of threads; all cores by default.

    Returns:
        A dict for each sequence that matches, with its `name` and the lists `substitutions`,
        `deletions`, `insertions`, `missing`, `amino_acids`, `frameshifts`, `early_stops` and
        `ambiguous`. Positions count from 1 along the reference.

    >>> reference = {"wild type": "ATGGCTAGCAAAGGAGAAGAACTTTTCACTGGAGTTGTCCCAATT"}
    >>> sample = {"clone": "ATGGCTAGCAAAGGAGAATAACTTTTCACTGGAGTTGTCCCANNN"}
    >>> (found,) = mutations(sample, reference)
    >>> found["substitutions"], found["missing"]
    (['G19T'], ['43-45'])
    """
    from aligndesk.core.io.mutations import write_mutations

    task = task_for(threads)
    table = mutation_table(as_alignment(sequences), reference, annotation, genetic_code, task)
    if output is not None:
        write_mutations(table, output)
    return table.records()


def mutation_table(
    sequences: Alignment,
    reference: AlignmentLike,
    annotation: PathLike | None,
    genetic_code: int,
    task: Task,
) -> MutationTable:
    """What the command `mutations` and its function compute."""
    from aligndesk.core.reference.mutations import mutations_against, mutations_in

    chosen, row = _resolved(reference, sequences, annotation, task)
    if row is None:
        return mutations_against(sequences, chosen, task, genetic_code)
    if not sequences.looks_unaligned():
        return mutations_in(sequences, row, task, genetic_code)
    others = sequences.take([each for each in range(len(sequences)) if each != row])
    return mutations_against(others, chosen, task, genetic_code)


def align_by_reference(
    sequences: Alignment,
    reference: AlignmentLike,
    task: Task,
    *,
    annotation: PathLike | None = None,
    new: Alignment | None = None,
    keep_length: bool = False,
) -> Result:
    """What `align --reference` computes. With `new`, `sequences` is the alignment to add to."""
    from aligndesk.core.reference.aligning import align_to_reference, extend_alignment

    chosen, _ = _resolved(reference, sequences, annotation, task)
    if new is None:
        return align_to_reference(sequences, chosen, task, keep_length=keep_length)
    return extend_alignment(sequences, chosen, new, task, keep_length=keep_length)


def _resolved(
    source: AlignmentLike, sequences: Alignment, annotation: PathLike | None, task: Task
) -> tuple[Alignment, int | None]:
    """The reference with its genes, and its row if `source` names one, which gets them too."""
    from aligndesk.core.io.alignments.files import load_alignment
    from aligndesk.core.io.reference import annotate_reference, single_reference
    from aligndesk.core.runtime.errors import AlignDeskError
    from aligndesk.core.runtime.files.decoding import origin_of

    if isinstance(source, str) and source in sequences.names and not Path(source).is_file():
        row = sequences.names.index(source)
        if annotation is not None:
            annotate_reference(sequences, row, annotation, task)
        return sequences.take([row]), row
    if isinstance(source, str) and source != "-" and not Path(source).exists():
        raise AlignDeskError(f"The reference {source} is neither a file nor the name of a row.")
    if isinstance(source, str | os.PathLike):
        reference = single_reference(load_alignment(source, task), origin_of(source))
    else:
        reference = single_reference(as_alignment(source), "The reference")
    if annotation is not None:
        annotate_reference(reference, 0, annotation, task)
    return reference, None
