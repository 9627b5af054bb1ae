"""Identity, searching, and concatenating genes."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from aligndesk.core.analysis import search
from aligndesk.core.api.inputs import AlignmentLike, as_alignment, task_for
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.runtime.arrays import F64x2
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task


@dataclass(frozen=True, eq=False)
class Identities:
    """Square arrays of values from 0 to 1, in the order of `names`."""

    names: list[str]
    identity: F64x2
    similarity: F64x2 | None = None


def identity(
    alignment: AlignmentLike,
    *,
    denominator: str = "aligned",
    similarity: bool = False,
    alphabet: Alphabet | str | None = None,
    threads: int | None = None,
) -> Identities:
    """The identity of every two rows, as `aligndesk identity` gives it.

    Args:
        alignment: The aligned sequences. N and X count as gaps.
        denominator: `aligned` for the columns where both rows have a residue, `columns` for
            those where either has one, or `shorter` for the length of the shorter sequence.
        similarity: Whether to compute the similarity as well.
        alphabet: `protein`, `dna` or `rna`; detected by default.
        threads: How many threads to use; all cores by default.

    Returns:
        An object with `names`, `identity` and `similarity`.

    >>> identity({"a": "ACGTA", "b": "ACCT-"}).identity.tolist()
    [[1.0, 0.75], [0.75, 1.0]]
    """
    from aligndesk.core.analysis.identity import IdentityOptions, identity_matrix

    rows, task = as_alignment(alignment, alphabet), task_for(threads)
    options = IdentityOptions(denominator=denominator)
    identical = identity_matrix(rows, options, task)
    if not similarity:
        return Identities(rows.names, identical)
    silent = replace(task, on_warning=lambda _: None)
    return Identities(
        rows.names, identical, identity_matrix(rows, replace(options, similarity=True), silent)
    )


def find(
    sequences: AlignmentLike,
    motif: str,
    *,
    mismatches: int = 0,
    forward_only: bool = False,
    regex: bool = False,
    alphabet: Alphabet | str | None = None,
) -> list[search.MotifHit]:
    """Find a motif or a primer in every sequence, as `aligndesk find` does.

    Args:
        sequences: Aligned or not; gaps are ignored.
        motif: Letters in either case. An ambiguity code matches what it stands for.
        mismatches: How many residues of a match may differ from the motif.
        forward_only: Whether to leave out the reverse strand of nucleotides.
        regex: Whether `motif` is a regular expression.
        alphabet: `protein`, `dna` or `rna`; detected by default.

    Returns:
        The hits, by sequence and then by start.

    >>> find({"a": "CCGGATTACA", "b": "TGTAAACC"}, "GATTRCA", mismatches=1)
    [MotifHit(name='a', start=4, end=10, strand='+', mismatches=0),
     MotifHit(name='b', start=1, end=7, strand='-', mismatches=1)]
    """
    if regex and mismatches:
        raise AlignDeskError("A regular expression cannot be searched for with mismatches.")
    rows = as_alignment(sequences, alphabet)
    query = search.Query(motif, "regex" if regex else "motif", not forward_only, mismatches)
    found = search.find(rows, query, np.arange(len(rows)), Task())
    return search.hits_of(rows, found)


def concat(
    alignments: Sequence[AlignmentLike] | Mapping[str, AlignmentLike],
    *,
    partitions: str | os.PathLike[str] | None = None,
    alphabet: Alphabet | str | None = None,
) -> Alignment:
    """Concatenate genes into a supermatrix, as `aligndesk concat` does.

    Rows are paired by name. One that lacks a gene gets gaps there, and a warning says so.

    Args:
        alignments: A list of alignments, or a dict of them by gene. In a list, a gene is named
            after its file, or else by its number.
        partitions: A file to write each gene's columns to, in RAxML's form, or as NEXUS if its
            extension says so.
        alphabet: `protein`, `dna` or `rna`; detected by default.

    Returns:
        The supermatrix, with a character set for each gene.

    >>> list(concat({"rbcL": {"oak": "AC", "fir": "AT"}, "matK": {"fir": "GGA", "oak": "GG-"}}))
    ['ACGG-', 'ATGGA']
    """
    from aligndesk.core.analysis.supermatrix import concatenate
    from aligndesk.core.io.alignments.supermatrix import gene_name, write_partitions

    if isinstance(alignments, str | os.PathLike | Alignment):
        raise AlignDeskError("concat takes a list of alignments, or a dict of them by gene.")
    if isinstance(alignments, Mapping):
        named = list(alignments.items())
    else:
        named = [
            (gene_name(each) if isinstance(each, str | os.PathLike) else f"gene{number}", each)
            for number, each in enumerate(alignments, 1)
        ]
    task = Task()
    joined = concatenate([(name, as_alignment(each, alphabet)) for name, each in named], task)
    for remark in joined.remarks():
        task.warn(remark)
    if partitions is not None:
        write_partitions(joined.charsets, joined.alignment.alphabet, partitions)
    return joined.alignment
