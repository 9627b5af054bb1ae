"""The files of anchors and repeats that `align` takes."""

from __future__ import annotations

import argparse

from aligndesk.core.io.alignments.files import load_alignment
from aligndesk.core.io.annotations.anchors import read_anchors
from aligndesk.core.io.annotations.repeats import read_repeats
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.repeat_aware.copies import aligned_as_in, with_copies
from aligndesk.core.runtime.task import Task


def add_constraint_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("constraints")
    group.add_argument(
        "--anchors",
        metavar="FILE",
        help="Residues that must be aligned, in DIALIGN's format: two sequences, the start in "
        "each and the length on every line.",
    )
    group.add_argument(
        "--repeats", metavar="FILE", help="GFF3, or a table of sequence, start, end and type."
    )
    group.add_argument(
        "--repeat-alignment",
        action="append",
        default=[],
        metavar="FILE",
        help="An alignment of the copies of a repeat type; give it once for each type. "
        "(default: computed)",
    )


def add_constraints(sequences: Alignment, args: argparse.Namespace, task: Task) -> None:
    """Put the files' anchors and repeats among the features of `sequences`."""
    if args.anchors:
        sequences.features += tuple(read_anchors(args.anchors, sequences))
    if args.repeats:
        sequences.features = with_copies(sequences, read_repeats(args.repeats, sequences))
        if args.method != "repeats":
            task.warn(f"--repeats has no effect on {args.method}; it is for repeats.")
    for path in args.repeat_alignment:
        copies = aligned_as_in(load_alignment(path, task), path, sequences)
        sequences.features = with_copies(sequences, copies)
