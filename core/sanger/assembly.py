"""Assembling Sanger reads: trim them, group them by sample, and lay out each sample's contigs."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.model.edits.changes import Change, DeleteColumns
from aligndesk.core.model.edits.residues import reverse_complement
from aligndesk.core.model.edits.rows import insert_rows, with_fresh_ids
from aligndesk.core.msa.method import Result
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.options import Options, option
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted, listed
from aligndesk.core.sanger.consensus import consensus_of
from aligndesk.core.sanger.contig import SHORTEST_OVERLAP, Contig, grow, line_up
from aligndesk.core.sanger.grouping import direction_of, group_reads
from aligndesk.core.sanger.primers import cut_primers, primers_named
from aligndesk.core.sanger.trace import Read, Trace, contigs_of, reads_of, with_reads
from aligndesk.core.sanger.trimming import DEFAULT_TRIM, trimmed

_MIXED_RUN = 60  # calls
_MOST_READS = 500  # of one sample
_PLAIN_QUALITY = 30  # for a row that has no trace


@dataclass(frozen=True, kw_only=True)
class AssemblyOptions(Options):
    trim: int = option(
        DEFAULT_TRIM,
        "Trim ends below quality",
        "Leave out the ends of a read where its Phred quality is mostly below this. 0 keeps them.",
        minimum=0,
        maximum=60,
    )
    group: str = option(
        "name",
        "Group reads by",
        "“name” pairs reads whose names agree up to a primer or direction, such as _F and _R. "
        "“all” takes them as one sample. Anything else is a regular expression that finds the "
        "sample's name.",
    )
    primers: str = option(
        "common",
        "Primers to cut off",
        "Sequences separated by commas, “none”, or “common” for M13F, M13R, LCO1490, HCO2198, 27F, "
        "1492R, ITS1 and ITS4. They are looked for at the ends of each contig.",
    )


def assemble(
    sequences: Alignment, reference: Alignment | None, options: AssemblyOptions, task: Task
) -> Result:
    """Trim the reads and lay out their contigs, under the one-row `reference` if there is one.

    Each read of the result names its contig. Contigs of one gene share their columns.
    Reads that cannot be used stay in the result, in no contig, and get a warning.
    """
    if not sequences.alphabet.is_nucleotide:
        raise AlignDeskError("Only DNA reads can be assembled, and these sequences are protein.")
    primers = primers_named(options.primers)
    reads = trimmed(
        _all_as_reads(sequences), range(len(sequences)), options.trim, restore=False
    ).ungapped()
    _warn_of_mixed_alleles(reads, task)
    usable = np.flatnonzero(reads.lengths() >= SHORTEST_OVERLAP).tolist()
    if poor := [name for row, name in enumerate(reads.names) if row not in usable]:
        problem = f"Too few good bases are left of {listed(poor)}"
        if not usable:
            raise AlignDeskError(f"{problem}. A lower quality for trimming keeps more.")
        task.warn(f"{problem}, so {'it is' if len(poor) == 1 else 'they are'} in no contig.")
    samples = {
        name: kept
        for name, rows in group_reads(reads.names, options.group).items()
        if (kept := [row for row in rows if row in usable])
    }
    if (largest := max(map(len, samples.values()))) > _MOST_READS:
        raise AlignDeskError(
            f"One sample has {largest:,} reads. This assembler is for Sanger reads, and takes up "
            f"to {_MOST_READS}."
        )
    if reference is None:
        contigs, names = _assemble_samples(reads, samples, task)
    else:
        reads = _with_reference(reads, reference)
        contigs, names = _assemble_on_reference(reads, samples, task)
    assembly = _laid_out(reads, contigs, names)
    cut = cut_primers(assembly, primers)
    if len(empty := np.flatnonzero((assembly.matrix == GAP).all(axis=0))):
        DeleteColumns(empty).apply(assembly, Change())
    summary, contigs_found = _described(assembly)
    summary += f" Cut off the primers {listed(cut)}." if cut else ""
    return Result(assembly, summary, {"contigs": contigs_found, "primers": cut})


def _all_as_reads(sequences: Alignment) -> Alignment:
    result, known = sequences.ungapped(), reads_of(sequences)
    reads = [replace(read, contig="") for read in known.values()]
    for row in set(range(len(sequences))) - known.keys():
        letters = sequences.residues(row)
        trace = Trace.without_signal(letters, np.full(len(letters), _PLAIN_QUALITY, np.uint8))
        reads.append(Read.whole(sequences.row_ids[row], trace))
    result.attachments = with_reads(result, reads)
    return result


def _warn_of_mixed_alleles(reads: Alignment, task: Task) -> None:
    """After an insertion or a deletion in one of two alleles, most peaks are double."""
    for row, read in reads_of(reads).items():
        double = read.trace.is_double[:: -1 if read.turned else 1]
        if len(read.trace.peaks) < 3 * _MIXED_RUN:
            continue
        shares = sliding_window_view(double, _MIXED_RUN).mean(axis=1)
        before, after = shares[:-_MIXED_RUN], shares[_MIXED_RUN:]
        starts = np.flatnonzero((before < 0.1) & (after > 0.4) & double[_MIXED_RUN : len(shares)])
        if len(starts):
            start = starts[(after - before)[starts].argmax()] + _MIXED_RUN
            task.warn(
                f"{reads.names[row]} has double peaks from about call {start + 1:,} on, as after a "
                "heterozygous insertion or deletion. Its two alleles are not separated."
            )


def _assemble_samples(
    reads: Alignment, samples: dict[str, list[int]], task: Task
) -> tuple[list[Contig], dict[int, str]]:
    """The contigs, and the name of each row's contig."""
    contigs: list[Contig] = []
    names: dict[int, str] = {}
    for done, (sample, rows) in enumerate(samples.items()):
        task.report(done / len(samples), sample)
        left, parts = sorted(rows, key=lambda row: -direction_of(reads.names[row])), []
        while left:
            parts.append(Contig(left[0], reads.residues(left[0])))
            left = grow(parts[-1], left[1:], reads, task)
        if len(parts) > 1:
            members = "; ".join(
                listed([reads.names[row] for row in part.columns]) for part in parts[:5]
            )
            task.warn(
                f"The reads of {sample} do not all overlap, so they make {len(parts)} contigs: "
                f"{members}."
            )
        for number, part in enumerate(parts, 1):
            names |= dict.fromkeys(
                part.columns, sample if len(parts) == 1 else f"{sample}_contig{number}"
            )
        contigs += parts
    if len(samples) > 1:
        line_up(contigs, task)
    return contigs, names


def _with_reference(reads: Alignment, reference: Alignment) -> Alignment:
    """The reads, and the reference as one more row."""
    plain = with_fresh_ids(reference.ungapped(), reads)
    plain.attachments = ()
    insert_rows(reads, plain, len(reads)).apply(reads, Change())
    return reads


def _assemble_on_reference(
    reads: Alignment, samples: dict[str, list[int]], task: Task
) -> tuple[list[Contig], dict[int, str]]:
    last = len(reads) - 1
    names = {row: sample for sample, rows in samples.items() for row in rows}
    contig, strangers = Contig(last, reads.residues(last)), []
    for done, row in enumerate(names):
        task.report(done / len(names))
        strangers += grow(contig, [row], reads, task)
    strangers = grow(contig, strangers, reads, task)  # these may overlap reads that overhang it
    if len(strangers) == len(names):
        raise AlignDeskError(f"No read matches the reference {reads.names[last]} on either strand.")
    if strangers:
        left_out = listed([reads.names[row] for row in strangers])
        task.warn(f"These reads do not match the reference, and are in no contig: {left_out}.")
    order = [last, *(row for row in names if row not in strangers)]
    contig.columns = {row: contig.columns[row] for row in order}
    return [contig], {row: name for row, name in names.items() if row not in strangers}


def _laid_out(reads: Alignment, contigs: list[Contig], names: dict[int, str]) -> Alignment:
    """The rows contig by contig, each from left to right, and then the reads that are in none."""
    if turned := sorted(row for contig in contigs for row in contig.turned):
        reverse_complement(reads, np.array(turned)).apply(reads, Change())
    columns = {row: places for contig in contigs for row, places in contig.columns.items()}
    rank = {name: number for number, name in enumerate(dict.fromkeys(["", *names.values()]))}
    order = sorted(columns, key=lambda row: (rank[names.get(row, "")], columns[row][0]))
    for row in sorted(set(range(len(reads))) - columns.keys()):
        columns[row] = np.arange(len(reads.residues(row)))
        order.append(row)
    occupied = np.zeros(
        (len(reads), max(places.max(initial=0) for places in columns.values()) + 1), bool
    )
    for row, places in columns.items():
        occupied[row, places] = True
    named = [replace(read, contig=names.get(row, "")) for row, read in reads_of(reads).items()]
    reads.attachments = with_reads(reads, named)
    return reads.with_layout(occupied).take(order)


def _described(assembly: Alignment) -> tuple[str, list[dict[str, Any]]]:
    contigs: list[dict[str, Any]] = []
    for name, reads in contigs_of(assembly).items():
        found = consensus_of(assembly, reads)
        contigs.append(
            {
                "name": name,
                "reads": [assembly.names[row] for row in reads],
                "length": int(np.count_nonzero(found.letters != GAP)),
                "conflicts": int(found.conflicts.sum()),
                "heterozygous": int(found.heterozygous.sum()),
            }
        )
    used, conflicts, double = (
        sum(len(each[key]) if key == "reads" else each[key] for each in contigs)
        for key in ("reads", "conflicts", "heterozygous")
    )
    summary = (
        f"Assembled {counted(used, 'read')} into {counted(len(contigs), 'contig')}, with "
        f"{counted(conflicts, 'conflict')} and {counted(double, 'double peak')}."
    )
    return summary, contigs
