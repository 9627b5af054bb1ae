"""What can be chosen about a figure of an alignment. The command line reads this without Qt."""

from dataclasses import dataclass

from aligndesk.core.runtime.options import Options, option
from aligndesk.widgets.plots.figure_formats import PAGES, PageOptions


@dataclass(frozen=True, kw_only=True)
class FigureOptions(Options):
    wrap: int = option(
        60, "Columns a line", "Where the alignment wraps; 0 keeps it on one line.", minimum=0
    )
    cell_width: int = option(
        12, "Cell width", "In pixels. Below 6 there are colours only.", minimum=2, maximum=64
    )
    numbers: bool = option(True, "Residue numbers", "End each row with its last residue's number.")
    legend: bool = option(False, "Legend", "Explain the colours under the alignment.")


@dataclass(frozen=True, kw_only=True)
class PrintOptions(PageOptions):
    """A figure of a given width, which decides where the alignment wraps."""

    pages: str = option("a4", "Pages", "Sheets of paper, or one long page.", choices=PAGES)
    wrap: int | None = option(
        None,
        "Columns a line",
        "Where the alignment wraps. A number overrides the font size.",
        minimum=1,
        unset="as many as fit",
    )
    letters: bool = option(True, "Letters", "Without letters, three times as many columns fit.")
    numbers: bool = option(True, "Residue numbers", "End each row with its last residue's number.")
    legend: bool = option(False, "Legend", "Explain the colours under the alignment.")
