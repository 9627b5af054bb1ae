"""Everything that decides how a tree looks, apart from the room that it is given."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from aligndesk.core.phylo.layout.arrangement import Arrangement
from aligndesk.core.phylo.layout.positions import Layout, lay_out
from aligndesk.core.phylo.splits import count_below
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.arrays import Boolx1, F64x1, U8x1
from aligndesk.core.runtime.options import Options, option
from aligndesk.widgets.plots.lettering import text_width

SHAPES = {"rectangular": "Rectangular", "circular": "Circular", "unrooted": "Unrooted"}


@dataclass(frozen=True, kw_only=True)
class TreeStyle(Options):
    shape: str = option("rectangular", "Shape", "How the tree is drawn.", choices=SHAPES)
    cladogram: bool = option(False, "Cladogram", "Show the branching order without the lengths.")
    supports: bool = option(True, "Supports", "Write the supports on the branches.")
    aligned: bool = option(False, "Align Names", "Line the names up beyond the longest branch.")


@dataclass(frozen=True, eq=False)
class Scene:
    tree: Tree
    collapsed: Boolx1
    marks: U8x1  # for each node: SAME, RESIZED or NEW
    style: TreeStyle = field(default_factory=TreeStyle)
    stale: bool = False

    @classmethod
    def of(cls, shown: Arrangement, style: TreeStyle, *, marked: bool = False) -> Scene:
        marks = shown.changes() if marked else np.zeros(len(shown.tree.parents), np.uint8)
        return cls(shown.tree, shown.collapsed(), marks, style, shown.stale)

    @cached_property
    def layout(self) -> Layout:
        return lay_out(self.tree, self.collapsed, to_scale=not self.style.cladogram)

    @cached_property
    def captions(self) -> list[str]:
        """The text at each tip of the layout."""
        labels, sizes = self.tree.labels, count_below(self.tree)
        captions = [labels[tip] for tip in self.layout.tips.tolist()]
        for place in np.flatnonzero(self.collapsed[self.layout.tips]):
            node = self.layout.tips[place]
            first = labels[self.tree.leaves[np.searchsorted(self.tree.leaves, node)]]
            more = f"{first} +{sizes[node] - 1:,}"
            captions[place] = f"{labels[node]} ({sizes[node]:,})" if labels[node] else more
        return captions

    @cached_property
    def caption_widths(self) -> F64x1:
        """In units of the font size."""
        return np.array([text_width(caption) for caption in self.captions])

    @cached_property
    def notes(self) -> dict[int, str]:
        """What is written on inner branches: their labels and supports."""
        tree, notes = self.tree, {}
        inner = np.setdiff1d(self.layout.shown[1:], tree.leaves, assume_unique=True)
        sides = tree.children(0)
        repeated = sides[1] if len(sides) == 2 and np.ptp(tree.supports[sides]) == 0 else None
        percent = np.nan_to_num(tree.supports).max() > 1
        for node, support in zip(inner.tolist(), tree.supports[inner].tolist(), strict=True):
            text = "" if self.collapsed[node] else tree.labels[node]
            if support >= 0 and node != repeated:
                number = f"{int(support)}" if percent else f"{support:.2g}"
                text = f"{text} {f'({number})' if self.stale else number}".strip()
            if text and self.style.supports:
                notes[node] = text
        return notes
