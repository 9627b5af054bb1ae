"""The first rows and columns of an alignment, as text for a terminal or HTML for a notebook."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.runtime.arrays import U8x2

_TEXT_ROWS, _TEXT_COLUMNS, _NAME_LENGTH = 20, 60, 24
_HTML_ROWS, _HTML_COLUMNS = 50, 300

_BASE_COLOURS = {"A": "#a6dba0", "C": "#9ecae8", "G": "#fdd081", "TU": "#f6a6a0"}
_RESIDUE_COLOURS = {
    "AILMFWVC": "#a9c6f2",
    "KR": "#f6a6a0",
    "DE": "#dcaee0",
    "NQST": "#a6dba0",
    "G": "#f8c49c",
    "P": "#eeea8c",
    "HY": "#9fdcdc",
}


def text_preview(title: str, names: Sequence[str], matrix: U8x2) -> str:
    """Names and rows under a title. An ellipsis stands where rows or columns are left out."""
    shown = [_shortened(name) for name in names[:_TEXT_ROWS]]
    width = max(map(len, shown), default=0)
    more = "…" if matrix.shape[1] > _TEXT_COLUMNS else ""
    lines = [
        f"{name:{width}}  {row[:_TEXT_COLUMNS].tobytes().decode()}{more}"
        for name, row in zip(shown, matrix, strict=False)
    ]
    return "\n".join([title, *lines, *(["…"] if len(names) > _TEXT_ROWS else [])])


def html_preview(title: str, names: Sequence[str], matrix: U8x2, alphabet: Alphabet) -> str:
    """A ruler and coloured rows. Styles are inline, since notebooks may strip style sheets."""
    classes = _BASE_COLOURS if alphabet.is_nucleotide else _RESIDUE_COLOURS
    cells = {
        ord(letter): f'<span style="background:{colour};color:#000">{letter}</span>'
        for letters, colour in classes.items()
        for letter in letters + letters.lower()
    }
    block = matrix[:_HTML_ROWS, :_HTML_COLUMNS]
    if block.shape != matrix.shape:
        title += f", of which the first {block.shape[0]:,} × {block.shape[1]:,} are shown"
    shown = [_shortened(name) for name in names[:_HTML_ROWS]]
    margin = max(map(len, shown), default=0) + 2
    ruler = "".join(f"{column:>10}" for column in range(10, block.shape[1] + 1, 10))
    rows = [
        escape(name.ljust(margin)) + escape(row.tobytes().decode()).translate(cells)
        for name, row in zip(shown, block, strict=True)
    ]
    body = "\n".join([" " * margin + ruler, *rows])
    style = "overflow-x:auto;white-space:pre;line-height:1.2"
    return f'<div><p>{escape(title)}</p><pre style="{style}">{body}</pre></div>'


def _shortened(name: str) -> str:
    return name if len(name) <= _NAME_LENGTH else f"{name[: _NAME_LENGTH - 1]}…"
