"""Plain pictures of a tree, as text for a terminal and as SVG for a notebook. Neither needs Qt."""

from __future__ import annotations

import html
import math
import re
from collections.abc import Sequence

import numpy as np

from aligndesk.core.runtime.arrays import F64x1, I64x1

_MOST_LINES, _MOST_INDENT = 200, 120
_ROW, _TALLEST, _BRANCH_ROOM = 15.0, 3000.0, 380.0
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def text_sketch(parents: I64x1, lengths: F64x1, names: Sequence[str], notes: Sequence[str]) -> str:
    """An outline with a line for each node, cut off after 200 lines."""
    last_child = dict(zip(parents.tolist(), range(len(parents)), strict=True))
    indents, lines = {0: ""}, []
    for node in range(1, min(len(parents), _MOST_LINES + 1)):
        indent, is_last = indents[parents[node]], last_child[parents[node]] == node
        indents[node] = (indent + ("  " if is_last else "│ "))[-_MOST_INDENT:]
        stem = ("└─" if is_last else "├─") + "┬" * (node in last_child)
        length = "" if math.isnan(lengths[node]) else f"{lengths[node]:.4g}"
        facts = filter(None, (names[node], length, notes[node] and f"[{notes[node]}]"))
        lines.append(f"{indent}{stem} {'  '.join(facts)}".rstrip())
    if len(parents) > _MOST_LINES + 1:
        lines.append(f"… and {len(parents) - _MOST_LINES - 1:,} more nodes")
    return "\n".join(lines)


def svg_sketch(parents: I64x1, lengths: F64x1, names: Sequence[str], notes: Sequence[str]) -> str:
    """A phylogram with a scale bar. A tree too tall for its names is drawn without them."""
    count, to_scale = len(parents), bool((lengths[1:] > 0).any())
    is_leaf = np.bincount(parents[1:], minlength=count) == 0
    row = min(_ROW, _TALLEST / is_leaf.sum())
    depths = (np.nan_to_num(lengths).clip(min=0) if to_scale else np.ones(count)).tolist()
    depths[0], above = 0.0, parents.tolist()
    for node in range(1, count):
        depths[node] += depths[above[node]]
    unit = _BRANCH_ROOM / (max(depths) or 1)
    x, y = [30 + unit * depth for depth in depths], (8 + row * is_leaf.cumsum()).tolist()
    last_child = dict(zip(above, range(count), strict=True))
    for node in np.flatnonzero(~is_leaf)[::-1].tolist():
        y[node] = (y[node + 1] + y[last_child[node]]) / 2
    path = [f"M{x[p]:.1f} {y[p]:.1f}V{y[n]:.1f}H{x[n]:.1f}" for n, p in enumerate(above) if n]

    texts, width, height = [], _BRANCH_ROOM + 40, row * is_leaf.sum() + 24
    for node in range(1, count) if row >= 9 else ():
        if is_leaf[node]:
            texts.append(_text(names[node], x[node] + 4, y[node] + 4))
            width = max(width, x[node] + 12 + 7.5 * len(names[node]))
        elif note := f"{names[node]} {notes[node]}".strip():
            small = ' font-size="9" text-anchor="end" fill="#667080"'
            texts.append(_text(note, x[node] - 2, y[node] - 3, small))
    if to_scale:
        bar = 10 ** math.floor(math.log10(max(depths) / 3))
        path.append(f"M30 {height:.1f}h{bar * unit:.1f}")
        texts.append(_text(f"{bar:g}", 36 + bar * unit, height + 4))
    size = f'width="{width:.0f}" height="{height + 12:.0f}"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="11">'
        f'<rect {size} fill="white"/><path d="{"".join(path)}" fill="none" stroke="black"/>'
        f"{''.join(texts)}</svg>"
    )


def _text(text: str, x: float, y: float, style: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}"{style}>{html.escape(_NOT_XML.sub(" ", text))}</text>'
