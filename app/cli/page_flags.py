"""The flags that give a figure its size."""

from __future__ import annotations

import argparse
from typing import Any

from aligndesk.app.cli.flags import add_option, flags_of
from aligndesk.core.runtime.options import options_of
from aligndesk.widgets.plots.figure_formats import JOURNAL_WIDTHS, PageOptions, millimetres

_LENGTHS = {
    "width": f"Such as 180mm, 8.5cm or 7in, or {', '.join(JOURNAL_WIDTHS)}. (default: 180mm)",
    "height": "Of a rectangular tree. (default: as its names need)",
}


def add_page_options(parser: argparse._ActionsContainer, *, with_height: bool = False) -> None:
    for option in options_of(PageOptions):
        if option.name not in _LENGTHS:
            add_option(parser, option, flags_of(option))
        elif with_height or option.name != "height":
            parser.add_argument(f"--{option.name}", metavar="LENGTH", help=_LENGTHS[option.name])


def chosen_page(args: argparse.Namespace) -> dict[str, Any]:
    """The fields of `PageOptions` whose flags were given."""
    given = {option.name: getattr(args, option.name, None) for option in options_of(PageOptions)}
    return {
        name: millimetres(value) if name in _LENGTHS else value
        for name, value in given.items()
        if value is not None
    }
