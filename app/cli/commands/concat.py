"""Concatenate the alignments of several genes into a supermatrix, pairing rows by name."""

from __future__ import annotations

import argparse

from aligndesk.app.cli.batch import file_identity
from aligndesk.app.cli.console import say
from aligndesk.app.cli.streams import add_alphabet, add_output, write_alignment
from aligndesk.core.analysis.supermatrix import concatenate
from aligndesk.core.io.alignments.files import load_alignment
from aligndesk.core.io.alignments.registry import FORMATS, format_for
from aligndesk.core.io.alignments.supermatrix import gene_name, write_partitions
from aligndesk.core.model.features import Kind
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "alignments", nargs="+", metavar="ALN", help="an alignment for each gene, named by its file"
    )
    add_output(parser)
    parser.add_argument(
        "--partitions",
        metavar="FILE",
        help="Write each gene's columns, in RAxML's form, or as NEXUS if FILE ends in .nex.",
    )
    add_alphabet(parser)


def run(args: argparse.Namespace, task: Task) -> None:
    inputs = {file_identity(path) for path in args.alignments} - {None}
    for path in filter(None, (args.output, args.partitions)):
        if file_identity(path) in inputs:
            raise AlignDeskError(f"{path} is one of the genes; write to another file.")
    genes = [
        (gene_name(path), load_alignment(path, task, args.alphabet, rewriting=True))
        for path in args.alignments
    ]
    joined = concatenate(genes, task)
    for remark in joined.remarks(most=None):
        task.warn(remark)
    alignment = joined.alignment
    format = args.format or format_for(args.output or "-")
    if args.partitions and "charsets" not in FORMATS[format].holds:  # no loss to warn of
        alignment.features = tuple(f for f in alignment.features if f.kind is not Kind.CHARSET)
    write_alignment(alignment, args.output, format, task)
    if args.partitions:
        write_partitions(joined.charsets, alignment.alphabet, args.partitions)
    size = f"{counted(len(alignment), 'row')} of {counted(alignment.width, 'column')}"
    say(f"Joined {counted(len(genes), 'gene')} into {size}.")
