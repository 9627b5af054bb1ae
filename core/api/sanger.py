"""Assembling Sanger reads."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

from aligndesk.core.api.inputs import AlignmentLike, as_alignment, options_from
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.decoding import PathLike
from aligndesk.core.runtime.task import Task

if TYPE_CHECKING:
    from collections.abc import Sequence


def assemble(
    *reads: AlignmentLike, reference: AlignmentLike | None = None, **options: Any
) -> Alignment:
    """Trim Sanger reads, assemble those of each sample, and call their consensus by quality.

    Args:
        reads: ABI or SCF files, folders of them, FASTQ files, or sequences without qualities.
            Several may be given, also in one list of paths.
        reference: One sequence along which the reads are laid, so that they need not overlap.
        options: `trim` is the quality below which ends are left out (13). `group` is "name", "all",
            or a regular expression that finds a sample's name. `primers` is "common", "none", or
            sequences separated by commas.

    Returns:
        An unaligned row for each contig. Written as FASTQ, the rows keep their qualities.

    >>> gene = "ATGGTGCATCTGACTCCTGAGGAGAAGTCTGCCGTTACTGCCCTGTGGGGCAAGGTGAACGTGGATGAA"
    >>> backwards = gene[20:][::-1].translate(str.maketrans("ACGT", "TGCA"))
    >>> assemble({"hbb_F": gene[:50], "hbb_R": backwards})["hbb"] == gene
    True
    """
    from aligndesk.core.io.reference import single_reference
    from aligndesk.core.sanger import assembly
    from aligndesk.core.sanger.consensus import consensus_sequences

    chosen, task = options_from(assembly.AssemblyOptions, options, "assemble"), Task()
    if len(reads) == 1 and isinstance(reads[0], list | tuple) and all(map(_is_file, reads[0])):
        reads = tuple(reads[0])
    backbone = (
        None if reference is None else single_reference(as_alignment(reference), "The reference")
    )
    return consensus_sequences(
        assembly.assemble(gather_reads(reads, task), backbone, chosen, task).alignment
    )


def _is_file(item: object) -> bool:
    """A path has a dot or a slash, which a sequence to assemble has not."""
    return isinstance(item, os.PathLike) or (
        isinstance(item, str) and bool(set(item) & set("./\\"))
    )


def gather_reads(sources: Sequence[AlignmentLike], task: Task) -> Alignment:
    """The rows of all the sources. A bad trace gets a warning if another can be read."""
    from aligndesk.core.io.alignments.files import load_alignment
    from aligndesk.core.io.traces.chromatograms import is_trace_name, read_traces
    from aligndesk.core.model.edits.changes import Change
    from aligndesk.core.model.edits.rows import insert_rows

    traces: list[PathLike] = []
    parts = []
    for source in sources:
        if not isinstance(source, str | os.PathLike):
            parts.append(as_alignment(source))
        elif is_trace_name(source):
            traces.append(source)
        else:
            parts.append(load_alignment(source, task.quiet()))
    if traces:
        parts.insert(0, read_traces(traces, task.quiet()))
    if not parts:
        raise AlignDeskError("There are no reads to assemble.")
    for part in parts[1:]:
        insert_rows(parts[0], part, len(parts[0])).apply(parts[0], Change())
    return parts[0]
