"""How a tree is drawn. The style panel, the flags of `draw` and style files all come from here."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.options import Options, option

SHAPES = {"rectangular": "Rectangular", "circular": "Circular", "unrooted": "Unrooted"}
SUPPORT_STYLES = {"numbers": "As numbers", "symbols": "As symbols", "none": "Hidden"}
SYMBOLS = ("circle", "square", "triangle", "diamond", "star")
STRIP_KINDS = {
    "auto": "Automatic",
    "categories": "Colours",
    "ramp": "Heat map",
    "presence": "Present or absent",
    "bars": "Bars",
}

IS_COLOUR = re.compile(r"#[0-9a-fA-F]{6}").fullmatch
_COLUMN_RANGES = re.compile(r"all|variable|\d{1,12}(-\d{1,12})?(, *\d{1,12}(-\d{1,12})?)*|")


@dataclass(frozen=True, kw_only=True)
class TreeStyle(Options):
    shape: str = option("rectangular", "Shape", "How the tree is drawn.", choices=SHAPES)
    cladogram: bool = option(False, "Cladogram", "Show the branching order without the lengths.")
    line_width: float = option(
        1.0, "Line width", "Of the branches, in tenths of the font size.", minimum=0.2, maximum=5
    )

    names: bool = option(True, "Show names", "Write each leaf's name.")
    label_by: str = option("", "Label by", "A column whose text replaces the leaves' names.")
    aligned: bool = option(False, "Align names", "Line the names up beyond the longest branch.")
    italics: str = option(
        "none",
        "Italics",
        "Set species names, such as Mus_musculus, or whole names in italics, with spaces for "
        "underscores.",
        choices={"none": "None", "species": "Species names", "all": "Whole names"},
    )
    font: str = option("", "Font", "The font family; by default Arial or its nearest match.")

    colour_by: str = option("", "Colour by", "A column or an annotation that gives the colours.")
    colour_tips: bool = option(True, "Colour tips", "Put a coloured symbol on each tip.")
    colour_branches: bool = option(
        True, "Colour branches", "Colour each branch whose leaves agree, or that has a value."
    )
    colour_names: bool = option(False, "Colour names", "Colour the leaves' names.")
    symbol_by: str = option("", "Symbol by", "A column that gives the shapes of the tips' symbols.")
    colours: str = option("", "Colours", "Your own colours for some values, as in Peru=#d55e00,…")
    legend: bool = option(True, "Legend", "Explain the colours and symbols.")

    strips: str = option(
        "",
        "Strips",
        "Columns to show beside the tips or as rings, as in country,year:bars. After a colon may "
        "come categories, ramp, presence or bars. * stands for all columns.",
    )
    columns: str = option(
        "",
        "Alignment",
        "The alignment's columns to show beside the leaves: all, variable, or such as 5,10-40.",
    )
    differences: bool = option(
        False, "Differences only", "Colour only the residues that differ from the consensus."
    )

    supports: str = option("numbers", "Supports", "How supports are shown.", choices=SUPPORT_STYLES)
    support_kind: str = option("", "Kind", "The name of the one kind of support to show.")
    min_support: float = option(
        0.0, "From", "Show only supports from this value up; 70 equals 0.7.", minimum=0, maximum=100
    )

    axis: str = option(
        "auto",
        "Axis",
        "A scale bar or a time axis; automatically the latter for a dated tree.",
        choices={"auto": "Automatic", "bar": "Scale bar", "time": "Time axis", "none": "None"},
    )
    last_date: float | None = option(
        None, "Last date", "The date of the latest tip, as a decimal year.", minimum=0, maximum=9999
    )
    intervals: bool = option(True, "Age intervals", "Draw the interval of each node's age.")

    def __post_init__(self) -> None:
        super().__post_init__()
        for value, colour in self.chosen_colours.items():
            if not IS_COLOUR(colour):
                raise AlignDeskError(
                    f"Colours are written as in Peru=#d55e00, unlike {value or colour!r}."
                )
        if not _COLUMN_RANGES.fullmatch(self.columns):
            raise AlignDeskError(
                "The alignment's columns must be all, variable, or numbers and ranges such as "
                f"5,10-40, not {self.columns!r}."
            )

    @property
    def strip_list(self) -> list[StripChoice]:
        parts = [(text, *text.rpartition(":")) for text in split_list(self.strips)]
        return [
            StripChoice(column, kind) if colon and kind in STRIP_KINDS else StripChoice(text)
            for text, column, colon, kind in parts
        ]

    @property
    def chosen_colours(self) -> dict[str, str]:
        pairs = (text.rpartition("=") for text in split_list(self.colours))
        return {value: colour for value, _, colour in pairs}

    @property
    def used_columns(self) -> list[str]:
        """The titles of the columns of metadata that this style asks for."""
        strips = [strip.column for strip in self.strip_list]
        return [
            title for title in (self.label_by, self.colour_by, self.symbol_by, *strips) if title
        ]


class StripChoice(NamedTuple):
    column: str
    kind: str = "auto"


@dataclass(frozen=True)
class LeafMark:
    """What the user gave to some leaves by hand. It holds their keys, and so outlasts edits."""

    leaves: frozenset[int]
    name: str = ""
    colour: str = ""  # of their names, branches and symbols
    shade: str = ""  # behind their clade
    symbol: str = ""
    collapsed: bool = False


def strips_text(strips: Iterable[StripChoice]) -> str:
    """The value of `TreeStyle.strips` for these."""
    return joined(column if kind == "auto" else f"{column}:{kind}" for column, kind in strips)


def colours_text(colours: Mapping[str, str]) -> str:
    """The value of `TreeStyle.colours` for these."""
    return joined(f"{value}={colour}" for value, colour in colours.items())


def joined(texts: Iterable[str]) -> str:
    """A list as one line of CSV, so that a title may hold a comma."""
    csv.writer(line := io.StringIO()).writerow(texts)
    return line.getvalue().removesuffix("\r\n")


def split_list(text: str) -> list[str]:
    """The reverse of `joined`."""
    lines = csv.reader(io.StringIO(text, newline=""), skipinitialspace=True)
    return [part for line in lines for part in line if part]
