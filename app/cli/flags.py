"""Command-line flags generated from dataclasses of options."""

from __future__ import annotations

import argparse
from typing import Any

from aligndesk.core.runtime.options import Chosen, Option, Options, options_of


def flags_of(option: Option) -> tuple[str, ...]:
    return option.meaning.flags or (f"--{option.name.replace('_', '-')}",)


def add_option(parser: argparse._ActionsContainer, option: Option, flags: tuple[str, ...]) -> None:
    """Add one flag. It appears in the parsed arguments only if it was given."""
    meaning = option.meaning
    settings: dict[str, Any]
    if option.kind is bool:
        settings = {"action": argparse.BooleanOptionalAction}
        default = "on" if option.default else "off"
    else:
        settings = {"type": option.kind, "metavar": "N" if option.kind is int else "X"}
        default = meaning.unset if option.default is None else str(option.default)
        if meaning.file:
            settings["metavar"] = "NAME|FILE" if meaning.choices else "FILE"
        elif meaning.choices:
            settings |= {"choices": list(meaning.choices), "metavar": None}
        elif option.kind is str:
            settings["metavar"] = "TEXT"
    text = (f"{meaning.help} (default: {default})" if default else meaning.help).replace("%", "%%")
    parser.add_argument(*flags, dest=option.name, default=argparse.SUPPRESS, help=text, **settings)


def add_options(parser: argparse._ActionsContainer, cls: type[Options]) -> None:
    for option in options_of(cls):
        add_option(parser, option, flags_of(option))


def chosen_options(args: argparse.Namespace, cls: type[Chosen]) -> Chosen:
    """The options that the flags chose, with defaults for the rest."""
    given = vars(args)
    return cls(**{o.name: given[o.name] for o in options_of(cls) if o.name in given})


def add_threads(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--threads",
        type=int,
        metavar="N",
        help="Threads to use; the result is the same for any number. (default: all cores)",
    )


def add_reference(parser: argparse._ActionsContainer, *, required: bool = False) -> None:
    parser.add_argument(
        "--reference",
        required=required,
        metavar="REF",
        help="A file with one DNA sequence, or the name of a row of IN.",
    )
    parser.add_argument(
        "--annotation",
        metavar="FILE",
        help="The reference's genes, as GFF3 or GenBank. (default: those in REF)",
    )


def add_genetic_code(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--genetic-code",
        type=int,
        default=1,
        metavar="N",
        help="NCBI's number of the genetic code, unless a gene names its own. (default: 1)",
    )


def add_structures(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--structures",
        nargs="+",
        action="extend",
        metavar="PATH",
        help="PDB or mmCIF files, or folders of them. Each chain goes to the row that it matches.",
    )
