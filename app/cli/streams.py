"""Where commands read from and write to."""

from __future__ import annotations

import argparse
import sys

from aligndesk.core.io.alignments.files import render
from aligndesk.core.io.alignments.registry import FORMATS, format_for
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.runtime.files.atomic import write_atomic
from aligndesk.core.runtime.task import Task


def add_alphabet(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--alphabet",
        choices=[alphabet.value for alphabet in Alphabet],
        help="What the letters are. (default: detected)",
    )


def add_output(parser: argparse._ActionsContainer) -> None:
    """Add `-o` and `--format`, for a command that writes an alignment."""
    parser.add_argument("-o", "--output", metavar="OUT", help="(default: standard output)")
    parser.add_argument(
        "--format",
        choices=[name for name, each in FORMATS.items() if each.writable],
        help="(default: by the extension of OUT, or else fasta)",
    )


def write_alignment(alignment: Alignment, path: str | None, format: str | None, task: Task) -> None:
    """Write to `path`, or to standard output, and warn of what the format could not hold."""
    written = render(alignment, format or format_for(path or "-"))
    for change in written.changes:
        task.warn(change)
    write_bytes(written.packed_for(path or "-"), path)


def write_text(text: str, path: str | None) -> None:
    write_bytes(text.encode(), path)


def write_bytes(data: bytes, path: str | None) -> None:
    if path is None or path == "-":
        sys.stdout.flush()
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()
    else:
        write_atomic(path, data)
