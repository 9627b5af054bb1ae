"""Styles in files: our own as JSON, and FigTree's colours and highlights in NEXUS annotations."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.phylo.layout.arrangement import Arrangement
from aligndesk.core.phylo.splits import count_below, leaf_keys
from aligndesk.core.phylo.style import IS_COLOUR, SYMBOLS, LeafMark, TreeStyle
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.errors import AlignDeskError, error_at
from aligndesk.core.runtime.options import options_of

STYLE_EXTENSION = "json"

_FIGTREE_KEYS = ("!color", "!hilight", "!name", "!collapse", "!cartoon")
_FIGTREE_COLOUR = re.compile(r"#(?:([0-9a-fA-F]{6})\b|(-?\d{1,10}))")


def style_text(shown: Arrangement) -> str:
    """A style file: what differs from the default style, and the marks by their leaves' names."""
    default = asdict(TreeStyle())
    style = {name: value for name, value in asdict(shown.style).items() if value != default[name]}
    names = dict(zip(leaf_keys(shown.source).tolist(), shown.source.names, strict=True))
    marks = [mark_record(mark, names) for mark in shown.marks]
    return json.dumps(style | {"marks": marks}, indent=2, ensure_ascii=False) + "\n"


def with_style_text(shown: Arrangement, text: str, origin: str) -> Arrangement:
    """Apply a style file. Its marks go to the leaves of the same names, as far as there are any."""
    try:
        stored = json.loads(text)
    except json.JSONDecodeError as error:
        raise error_at(origin, error.lineno, f"this is not a style file ({error.msg})") from None
    if not isinstance(stored, dict):
        raise AlignDeskError(f"{origin} is not a style file.")
    records, known = stored.pop("marks", []), [each.name for each in options_of(TreeStyle)]
    if unknown := next((name for name in stored if name not in known), None):
        raise AlignDeskError(f"{origin} sets {unknown!r}, but a style has {', '.join(known)}.")
    keys = dict(zip(shown.source.names, leaf_keys(shown.source).tolist(), strict=True))
    try:
        shown = replace(shown, style=TreeStyle(**stored))
        marks = [mark_of(record, keys) for record in records]
    except (AlignDeskError, ValueError, TypeError) as error:
        raise AlignDeskError(f"{origin}: {error}") from None
    for mark in marks:
        shown = shown.marked(mark) if mark.leaves else shown
    return shown


def mark_record(mark: LeafMark, leaves: Mapping[int, Any]) -> dict[str, Any]:
    """A mark as JSON, in which each leaf's key becomes what `leaves` has for it."""
    fields = {name: value for name, value in vars(mark).items() if value}
    return fields | {"leaves": sorted(leaves[key] for key in mark.leaves if key in leaves)}


def mark_of(record: Any, keys: Mapping[Any, int]) -> LeafMark:
    """The reverse of `mark_record`. Raises `ValueError` for a malformed one."""
    try:
        leaves = frozenset(keys[leaf] for leaf in record["leaves"] if leaf in keys)
        mark = LeafMark(**{**record, "leaves": leaves})
        colours = all(IS_COLOUR(colour) for colour in (mark.colour, mark.shade) if colour)
    except (KeyError, TypeError):
        raise ValueError(
            "a mark must have leaves, and may have a name, colour, shade or symbol"
        ) from None
    if not colours or mark.symbol not in ("", *SYMBOLS) or not isinstance(mark.name, str):
        raise ValueError(f"a mark's colours must be like #d55e00, and its symbol among {SYMBOLS}")
    return mark


def with_figtree_marks(tree: Tree, style: TreeStyle | None = None) -> Arrangement:
    """A tree whose FigTree colours, highlights, clade names and collapsed clades become marks."""
    found = {key: tree.annotations.get(key, ()) for key in _FIGTREE_KEYS}
    rest = {key: texts for key, texts in tree.annotations.items() if key not in found}
    keys, first_leaf = (
        leaf_keys(tree).tolist(),
        np.searchsorted(tree.leaves, np.arange(len(tree.parents))),
    )
    sizes = count_below(tree)
    marks: dict[frozenset[int], LeafMark] = {}
    by_colour: dict[str, set[int]] = {}
    for key, texts in found.items():
        for node, text in ((node, text) for node, text in enumerate(texts) if text):
            leaves = frozenset(keys[first_leaf[node] : first_leaf[node] + sizes[node]])
            mark = marks.get(leaves, LeafMark(leaves))
            if key == "!color":
                by_colour.setdefault(_colour(text), set()).update(
                    leaves if sizes[node] == 1 else ()
                )
            elif key == "!hilight":
                marks[leaves] = replace(mark, shade=_colour(text))
            else:
                marks[leaves] = (
                    replace(mark, name=text) if key == "!name" else replace(mark, collapsed=True)
                )
    coloured = [
        LeafMark(frozenset(each), colour=colour) for colour, each in by_colour.items() if each
    ]
    shown = Arrangement.of(replace(tree, annotations=rest), style)
    return replace(shown, marks=(*marks.values(), *coloured))


def _colour(text: str) -> str:
    """FigTree writes #rrggbb, and its early versions a Java integer after the #."""
    found = _FIGTREE_COLOUR.search(text)
    return "" if not found else f"#{found[1] or format(int(found[2]) & 0xFFFFFF, '06x')}"


def annotated_tree(shown: Arrangement, alignment: Alignment | None = None) -> Tree:
    """The shown tree with its metadata and marks as annotations, for a NEXUS file."""
    tree = shown.for_export()
    columns: dict[str, Sequence[str]] = dict(shown.metadata(alignment))
    notes = {key: np.full(len(tree.parents), "", object) for key in _FIGTREE_KEYS[:3]}
    for mark in shown.marks:
        pure, tops = count_below(tree, ~shown.leaves_of(mark)) == 0, shown.clades_of(mark)
        if mark.colour:
            notes["!color"][pure] = mark.colour
        for node in np.flatnonzero(tops).tolist() if mark.shade else ():
            notes["!hilight"][node] = f"{{{tree.clade(node).sum()},0.0,{mark.shade}}}"
        if mark.name and tops.sum() == 1 and not tops[tree.leaves].any():
            notes["!name"][tops] = mark.name
    columns |= {key: texts.tolist() for key, texts in notes.items() if texts.any()}
    annotations = dict(tree.annotations)
    for key, texts in columns.items():
        own = annotations.get(key, texts)
        annotations[key] = tuple(text or old for text, old in zip(texts, own, strict=True))
    return replace(tree, annotations=annotations)
