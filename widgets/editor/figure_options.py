"""What can be chosen about a figure of an alignment. The command line reads this without Qt."""

from dataclasses import dataclass

from aligndesk.core.runtime.options import Options, option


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
