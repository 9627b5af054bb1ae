"""Adding sequences to an alignment, and merging two, without disturbing their columns."""

from __future__ import annotations

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP, Alphabet
from aligndesk.core.runtime.arrays import I64x1
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.limits import check_shape
from aligndesk.core.runtime.task import Task

_TELLING = 50  # fewer letters than this may look like nucleotides and yet be a peptide


def add_sequences(alignment: Alignment, new: Alignment, task: Task) -> Alignment:
    """The rows of `alignment`, then those of `new`, whose own gaps are ignored.

    The alignment only gains columns of gaps. Row ids must be distinct; they and the features of
    both are kept.
    """
    from aligndesk.core.msa.progressive.additions import place_sequences

    alphabet = _common_alphabet(alignment, new)
    sequences = [alphabet.encode(new.residues(row)) for row in range(len(new))]
    old_columns, new_columns, width = place_sequences(alignment, sequences, alphabet, task)
    result = _stacked(alignment, old_columns, new, width, alphabet)
    for row, columns in new_columns:
        task.check()
        result.matrix[len(alignment) + row, columns] = new.residues(row)
    return result


def merge_alignments(first: Alignment, second: Alignment, task: Task) -> Alignment:
    """The rows of `first`, then those of `second`. Each only gains columns of gaps.

    Row ids must be distinct; they and the features of both are kept.
    """
    from aligndesk.core.msa.progressive.additions import place_alignment

    alphabet = _common_alphabet(first, second)
    first_columns, second_columns, width = place_alignment(first, second, alphabet, task)
    result = _stacked(first, first_columns, second, width, alphabet)
    result.matrix[len(first) :, second_columns] = second.matrix
    return result


def _common_alphabet(first: Alignment, second: Alignment) -> Alphabet:
    sizes = [int(each.lengths().sum()) for each in (first, second)]
    if first.alphabet.is_nucleotide == second.alphabet.is_nucleotide or not sizes[1]:
        return first.alphabet
    if not sizes[0]:
        return second.alphabet
    if sizes[0 if first.alphabet.is_nucleotide else 1] < _TELLING:
        return Alphabet.PROTEIN
    raise AlignDeskError(
        f"The alignment is {first.alphabet.title} but the new sequences are "
        f"{second.alphabet.title}, so they cannot be aligned with each other."
    )


def _stacked(
    first: Alignment, columns: I64x1, second: Alignment, width: int, alphabet: Alphabet
) -> Alignment:
    """The rows of both, with the cells of `first` in `columns` and none of `second` yet."""
    check_shape(len(first) + len(second), width, "The alignment would be too large")
    matrix = np.full((len(first) + len(second), width), GAP, np.uint8)
    matrix[: len(first), columns] = first.matrix
    stacked = Alignment(
        first.names + second.names,
        matrix,
        descriptions=first.descriptions + second.descriptions,
        alphabet=alphabet,
        features=first.features + second.features,
        row_ids=first.row_ids + second.row_ids,
        hidden=first.hidden | second.hidden,
        metadata=first.metadata.updated(second.metadata),
        attachments=dict.fromkeys(first.attachments + second.attachments),
    )
    stacked.markup = first.markup
    return stacked
