"""The input and output flags that commands share, and writing to a file or standard output."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator

from aligndesk.core.io.alignments.files import Written, render
from aligndesk.core.io.alignments.registry import FORMATS, format_for
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.runtime.files.atomic import write_atomic
from aligndesk.core.runtime.files.decoding import ReadOptions
from aligndesk.core.runtime.task import Task


def add_alphabet(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--alphabet",
        choices=[alphabet.value for alphabet in Alphabet],
        help="What the letters are. (default: detected)",
    )


def add_read_options(parser: argparse.ArgumentParser) -> None:
    """Add the flags that apply to every file that a command reads."""
    group = parser.add_argument_group("reading files")
    group.add_argument(
        "--encoding",
        metavar="NAME",
        help="The encoding of files that are not Unicode, such as cp1251 or shift_jis. "
        "(default: guessed, with a warning)",
    )
    group.add_argument(
        "--whole-headers",
        action=argparse.BooleanOptionalAction,
        help="Name each FASTA record by its whole header, not its first word. (default: where "
        "the first word is only part of a name)",
    )


def read_options(args: argparse.Namespace) -> ReadOptions:
    return ReadOptions(args.encoding, args.whole_headers)


class _WritableFormats:
    """The choices of `--format`. Plug-ins are looked for only if they are needed."""

    def __contains__(self, name: object) -> bool:
        return name in FORMATS and FORMATS[str(name)].writable

    def __iter__(self) -> Iterator[str]:
        return (name for name in FORMATS if name in self)


def add_output(parser: argparse._ActionsContainer) -> None:
    """Add `-o` and `--format`, for a command that writes an alignment."""
    parser.add_argument("-o", "--output", metavar="OUT", help="(default: standard output)")
    parser.add_argument(
        "--format",
        choices=_WritableFormats(),
        metavar="FORMAT",
        help="One of %(choices)s. (default: by the extension of OUT, or else fasta)",
    )


def write_alignment(alignment: Alignment, path: str | None, format: str | None, task: Task) -> None:
    """Write to `path`, or to standard output, and warn of what the format could not hold."""
    write_rendered(render(alignment, format or format_for(path or "-")), path, task)


def write_rendered(written: Written, path: str | None, task: Task) -> None:
    for warning in written.warnings:
        task.warn(warning)
    write_bytes(written.data, path)


def write_text(text: str, path: str | None) -> None:
    write_bytes(text.encode(), path)


def write_bytes(data: bytes, path: str | None) -> None:
    if path is None or path == "-":
        sys.stdout.flush()
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()
    else:
        write_atomic(path, data)
