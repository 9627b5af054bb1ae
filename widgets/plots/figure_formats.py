"""Which file names mean a figure. The command line reads this without Qt."""

from __future__ import annotations

from pathlib import Path

from aligndesk.core.runtime.errors import AlignDeskError

FIGURE_FORMATS = {"svg": "SVG", "pdf": "PDF", "png": "PNG"}


def is_figure(path: str | Path) -> bool:
    return Path(path).suffix.lower()[1:] in FIGURE_FORMATS


def figure_format(path: str | Path) -> str:
    if not is_figure(path):
        raise AlignDeskError(f"The name of a figure must end in .svg, .pdf or .png, unlike {path}.")
    return Path(path).suffix.lower()[1:]
