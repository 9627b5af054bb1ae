"""The formats and sizes of figures. The command line reads this without Qt."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path

from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.options import Options, option

FIGURE_FORMATS = {"svg": "SVG", "pdf": "PDF", "png": "PNG"}
JOURNAL_WIDTHS = {"one-column": 85.0, "one-and-a-half": 120.0, "two-columns": 180.0}
PAPERS = {"a4": (210.0, 297.0), "letter": (215.9, 279.4)}
PAGES = {"one": "One, as long as needed", "a4": "A4", "letter": "Letter"}
PAPER_MARGIN = 15.0

_MILLIMETRES = {"": 1.0, "mm": 1.0, "cm": 10.0, "in": 25.4, "pt": 25.4 / 72}


@dataclass(frozen=True, kw_only=True)
class PageOptions(Options):
    """Lengths are in millimetres."""

    width: float = option(180.0, "Width", "The width of the figure.", minimum=30, maximum=5000)
    height: float | None = option(
        None, "Height", "The height of a rectangular tree.", minimum=30, maximum=5000
    )
    font_size: float = option(
        7.0, "Font size", "The size of the names, in points.", minimum=3, maximum=72
    )
    pages: str = option(
        "one",
        "Pages",
        "One page as long as the figure, or sheets of paper.",
        choices=PAGES,
    )
    dpi: int = option(300, "Resolution", "Of a PNG, in dots an inch.", minimum=36, maximum=2400)

    @property
    def room(self) -> tuple[float, float | None]:
        """The width of the figure, and the most that one page has for its height."""
        if self.pages not in PAPERS:
            return self.width, None
        width, height = (side - 2 * PAPER_MARGIN for side in PAPERS[self.pages])
        return min(self.width, width), height


def millimetres(length: str | float) -> float:
    """A length such as 180, `180mm`, `8.5cm`, `7in` or `one-column`."""
    if not isinstance(length, str):
        return length
    found = re.fullmatch(r"(\d+\.?\d*|\.\d+) *(mm|cm|in|pt|)", length.strip().lower())
    if found is None and length not in JOURNAL_WIDTHS:
        raise AlignDeskError(
            f"{length!r} is not a length. Write 180mm, 8.5cm, 7in or {', '.join(JOURNAL_WIDTHS)}."
        )
    return float(found[1]) * _MILLIMETRES[found[2]] if found else JOURNAL_WIDTHS[length]


def is_figure(path: str | Path) -> bool:
    return Path(path).suffix.lower()[1:] in FIGURE_FORMATS


def figure_format(path: str | Path) -> str:
    if not is_figure(path):
        raise AlignDeskError(f"The name of a figure must end in .svg, .pdf or .png, unlike {path}.")
    return Path(path).suffix.lower()[1:]
