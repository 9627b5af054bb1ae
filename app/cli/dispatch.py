"""Choosing between the window and a command, and turning its outcome into an exit status."""

from __future__ import annotations

import argparse
import errno
import gc
import glob
import importlib
import io
import os
import sys
from collections.abc import Sequence
from types import ModuleType

from aligndesk.app.cli import commands
from aligndesk.app.startup import COMPILE_FLAG
from aligndesk.core.runtime.discovery import module_names
from aligndesk.core.runtime.errors import AlignDeskError, Cancelled

BAD_INPUT = 1
INTERRUPTED = 130


def run_process() -> int:
    """`main` for a process that ends with it, and so can skip garbage collection."""
    # Importing Numba or Qt makes many lasting objects, and collecting garbage among them takes a
    # quarter of a short command's time. The window lowers the threshold again once it is open.
    gc.set_threshold(100_000)
    status = main(expand_wildcards(sys.argv[1:]) if sys.platform == "win32" else None)
    gc.freeze()
    return status


def expand_wildcards(arguments: Sequence[str]) -> list[str]:
    """Replace `*.fa` by the files that it matches, which the shells of Windows leave to programs.

    An argument stays as it is if it matches nothing or is the value of `-o`. Brackets are ordinary
    characters, as they are in Windows' own commands.
    """
    expanded: list[str] = []
    for before, argument in zip(["", *arguments], arguments, strict=False):
        is_pattern = ("*" in argument or "?" in argument) and before not in ("-o", "--output")
        matches = glob.glob(argument.replace("[", "[[]")) if is_pattern else []  # noqa: PTH207
        expanded += sorted(matches) or [argument]
    return expanded


def main(arguments: Sequence[str] | None = None) -> int:
    """Run `aligndesk` with these arguments, or with those of the process."""
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        if arguments and arguments[0] in module_names(commands):
            return _run_command(arguments[0], arguments[1:])
        if arguments[:1] == [COMPILE_FLAG]:
            from aligndesk.app.startup.compile_child import compile_kernels

            return compile_kernels(arguments[1:])
        return _run_window(arguments)
    except (KeyboardInterrupt, Cancelled):
        return INTERRUPTED
    except AlignDeskError as error:
        reason = str(error)
    except MemoryError:
        reason = "This computer has too little free memory for the job."
    except OSError as error:
        if _is_closed_pipe(error):  # the reader, such as `head`, has seen enough
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 0
        reason = f"{error.filename or 'Output'}: {error.strerror}."
    print(f"aligndesk: {reason}", file=sys.stderr)
    return BAD_INPUT


def _is_closed_pipe(error: OSError) -> bool:
    """Windows reports a write to a closed pipe as an invalid argument, with no file's name."""
    on_windows = sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename
    return on_windows or isinstance(error, BrokenPipeError)


def _command(name: str) -> ModuleType:
    return importlib.import_module(f"{commands.__name__}.{name}")


def _run_command(name: str, arguments: list[str]) -> int:
    from aligndesk.app.cli.console import console_task
    from aligndesk.app.cli.streams import add_read_options, read_options

    command = _command(name)
    parser = argparse.ArgumentParser(
        prog=f"aligndesk {name}", description=command.__doc__, allow_abbrev=False
    )
    command.configure(parser)
    add_read_options(parser)
    parser.set_defaults(usage_error=parser.error)
    args = parser.parse_intermixed_args(arguments)
    with console_task(getattr(args, "threads", None)) as task, read_options(args).applied():
        status: int | None = command.run(args, task)
    sys.stdout.flush()
    return status or 0


class _WindowParser(argparse.ArgumentParser):
    def format_help(self) -> str:
        """Add the commands here, so that only `--help` pays for importing them all."""
        lines = (
            f"  {name:<13}{str(_command(name).__doc__).splitlines()[0]}\n"
            for name in module_names(commands)
        )
        return f"{super().format_help()}\ncommands, each with its own --help:\n{''.join(lines)}"


def _run_window(arguments: list[str]) -> int:
    parser = _WindowParser(
        prog="aligndesk",
        usage="%(prog)s [FILE ...] | --example | COMMAND ...",
        description="A workbench for multiple sequence alignment. Without a command it opens "
        "the window.",
    )
    parser.add_argument(
        "files", nargs="*", metavar="FILE", help="sequences, alignments or projects"
    )
    parser.add_argument("--example", action="store_true", help="open a family of globins")
    parser.add_argument("--version", action="store_true", help="print the version")
    first = arguments[0] if arguments else "-"
    if first.isalpha() and not os.path.lexists(first):
        known = ", ".join(module_names(commands))
        parser.error(f"{first} is neither a file nor a command; the commands are {known}")
    args = parser.parse_args(arguments)
    if args.version:
        from importlib.metadata import version

        print(f"AlignDesk {version('aligndesk')}")
        return 0
    from aligndesk.app.startup.launch import launch

    return launch(args.files, example=args.example)
