"""The five functions of the Python API. Each imports what it needs, so the package loads fast."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

from aligndesk.core.api.inputs import AlignmentLike, as_alignment, options_from, task_for
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task

if TYPE_CHECKING:
    from aligndesk.core.analysis.comparison.crossing import Comparison
    from aligndesk.core.msa.method import Result


def read(path: str | os.PathLike[str], *, alphabet: Alphabet | str | None = None) -> Alignment:
    """Read sequences or an alignment in any format. The alphabet is detected unless given."""
    from aligndesk.core.io.alignments.files import load_alignment

    if alphabet is not None and alphabet not in (*Alphabet, *(each.value for each in Alphabet)):
        raise AlignDeskError(f"The alphabet must be protein, dna or rna, not {alphabet!r}.")
    return load_alignment(path, Task(), alphabet)


def write(alignment: Alignment, path: str | os.PathLike[str], format: str | None = None) -> None:
    """Write in `format`, or in the one that the extension names, or else as FASTA."""
    from aligndesk.core.io.alignments.files import render
    from aligndesk.core.io.alignments.registry import format_for
    from aligndesk.core.runtime.files.atomic import write_atomic

    written = render(alignment, format or format_for(path))
    write_atomic(path, written.packed_for(path))
    for change in written.changes:
        Task().warn(change)


def align(
    sequences: AlignmentLike,
    method: str = "auto",
    *,
    reference: AlignmentLike | None = None,
    annotation: str | os.PathLike[str] | None = None,
    add: AlignmentLike | None = None,
    keep_length: bool = False,
    codons: bool = False,
    genetic_code: int = 1,
    threads: int | None = None,
    **parameters: Any,
) -> Alignment:
    """Align the rows afresh, or add sequences to their alignment.

    Args:
        sequences: The sequences. Their gaps are ignored, unless `add` is given.
        method: The name of a method.
        reference: One DNA sequence, or the name of a row, to which each sequence is aligned. It
            becomes the first row.
        annotation: A GFF3 or GenBank file with the reference's genes.
        add: Sequences to add to the alignment `sequences`, whose columns stay together.
        keep_length: With `reference` or `add`, add no column. The insertions that are taken out
            become features of the type `removed_insertion`.
        codons: Align coding DNA by codons, finding each row's strand, frame and frameshifts.
        genetic_code: NCBI's number of the code, for `codons`.
        threads: The number of threads; all cores by default.
        parameters: The method's own, such as `gap_open=8` for `dca`.

    Returns:
        A new alignment.

    >>> list(align(["GATTACAGATTACA", "GATTACGATTACA"]))
    ['GATTACAGATTACA', 'GATTAC-GATTACA']
    """
    from aligndesk.core.analysis.codons import by_translation
    from aligndesk.core.api.dna import align_by_reference
    from aligndesk.core.model.edits.rows import with_fresh_ids
    from aligndesk.core.msa.adding import add_sequences
    from aligndesk.core.msa.registry import find_method
    from aligndesk.core.msa.run import run_method
    from aligndesk.core.reference.aligning import keeping_columns

    rows, task = as_alignment(sequences), task_for(threads)
    new = None if add is None else with_fresh_ids(as_alignment(add), rows)
    if annotation is not None and reference is None:
        raise AlignDeskError("An annotation needs a reference.")
    if (reference is not None or new is not None) and (codons or parameters or method != "auto"):
        raise AlignDeskError("`reference` and `add` go with neither a method nor `codons`.")
    if reference is not None:
        return align_by_reference(
            rows, reference, task, annotation=annotation, new=new, keep_length=keep_length
        ).alignment
    if new is not None:
        grown = add_sequences(rows, new, task)
        return keeping_columns(grown, rows).alignment if keep_length else grown
    if keep_length:
        raise AlignDeskError("`keep_length` needs `reference` or `add`.")
    chosen = find_method(method)
    options = options_from(chosen.parameters, parameters, method)

    def plain(sequences: Alignment, task: Task) -> Result:
        return run_method(sequences, chosen, options, task)

    return (by_translation(plain, genetic_code) if codons else plain)(rows, task).alignment


def compare(test: Alignment, reference: Alignment, *, core: bool = False) -> Comparison:
    """The `sp`, `tc` and `overlap` of two alignments; with `core`, on upper-case columns only."""
    from aligndesk.core.analysis.comparison.scores import compare_alignments

    return compare_alignments(test, reference, core=core, task=Task())
