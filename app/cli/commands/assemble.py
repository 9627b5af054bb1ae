"""Trim and assemble Sanger reads, and write the consensus of each sample."""

from __future__ import annotations

import argparse
import json

from aligndesk.app.cli.console import say
from aligndesk.app.cli.flags import add_options, chosen_options
from aligndesk.app.cli.streams import add_output, write_alignment, write_text
from aligndesk.core.api.sanger import gather_reads
from aligndesk.core.io.alignments.files import load_alignment
from aligndesk.core.io.reference import single_reference
from aligndesk.core.runtime.task import Task
from aligndesk.core.sanger.assembly import AssemblyOptions, assemble
from aligndesk.core.sanger.consensus import consensus_sequences


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "inputs", nargs="+", metavar="TRACE", help="ABI, SCF or FASTQ files, or folders of traces"
    )
    add_output(parser)
    parser.add_argument(
        "--reference",
        metavar="REF",
        help="A file with one sequence, along which the reads are laid, overlapping or not.",
    )
    add_options(parser, AssemblyOptions)
    parser.add_argument("--reads", metavar="FILE", help="Write the aligned reads here too.")
    parser.add_argument(
        "--report",
        metavar="FILE.json",
        help="Write each contig's reads, length, conflicts and heterozygous sites.",
    )


def run(args: argparse.Namespace, task: Task) -> None:
    options, reference = chosen_options(args, AssemblyOptions), None
    if args.reference:
        reference = single_reference(load_alignment(args.reference, task), args.reference)
    result = assemble(gather_reads(args.inputs, task), reference, options, task)
    write_alignment(consensus_sequences(result.alignment), args.output, args.format, task)
    if args.reads:
        write_alignment(result.alignment, args.reads, None, task)
    if args.report:
        write_text(json.dumps(result.report, indent=2) + "\n", args.report)
    say(result.summary)
