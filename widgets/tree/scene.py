"""Everything that decides how a tree looks, apart from the room that it is given."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.colour_scales import CATEGORY_COLOURS
from aligndesk.core.phylo.layout.arrangement import Arrangement
from aligndesk.core.phylo.layout.positions import TreeLayout, lay_out
from aligndesk.core.phylo.layout.time_scale import TimeScale, time_scale
from aligndesk.core.phylo.pruning import are_percentages, on_scale_of
from aligndesk.core.phylo.splits import count_below, leaf_rows
from aligndesk.core.phylo.tree import UNNAMED_SUPPORT
from aligndesk.core.runtime.arrays import Boolx1, F64x1, I64x1, U8x1
from aligndesk.core.runtime.wording import listed
from aligndesk.widgets.plots.legends import LegendKey
from aligndesk.widgets.plots.lettering import Typeface, figure_typeface, text_width
from aligndesk.widgets.tree.colouring import NAME_FIELD, Colouring, LeafPanel

SUPPORT_CLASSES = ((95, "#000000"), (70, "#9aa1ac"), (0, "#ffffff"))  # least percentage, colour

_SPECIES = re.compile(
    r"(?<![A-Za-z])(?:[A-Z][a-z]+|[A-Z]\.)(?= spp?\b)"
    r"|(?<![A-Za-z])(?:[A-Z][a-z]+|[A-Z]\.)"
    r"(?: (?!strain|isolate|clone|virus|subsp|var\b)[a-z]{3,}\b){1,2}"
)


class CladeBar(NamedTuple):
    """A bar beside some consecutive rows. Nested bars are on higher levels."""

    name: str
    colour: str
    top: float
    bottom: float
    level: int


def tree_columns(shown: Arrangement, alignment: Alignment | None) -> dict[str, Sequence[str]]:
    """All that a tree can be styled by: its metadata, annotations and the parts of its names."""
    tree, columns = shown.tree, shown.metadata(alignment)
    for key, texts in tree.annotations.items():
        if (
            key not in columns
            and not key.startswith("!")
            and "{" not in next(filter(None, texts), "{")
        ):
            columns[key] = texts
    if all("|" in tree.labels[leaf] for leaf in tree.leaves[:: 1 + len(tree.leaves) // 50]):
        parts = [label.split("|") for label in tree.labels]
        for n in range(min(max(map(len, parts)), 12)):
            columns[f"{NAME_FIELD}{n + 1}"] = [
                each[n] if each[1:] and each[n:] else "" for each in parts
            ]
    return columns


class Scene:
    """It copies what it needs of the alignment, which may change afterwards."""

    def __init__(
        self,
        shown: Arrangement,
        alignment: Alignment | None = None,
        row_labels: Sequence[str] | None = None,
        changes: U8x1 | None = None,
    ) -> None:
        self.shown, self.tree, self.style = shown, shown.tree, shown.style
        self.changes = np.zeros(len(self.tree.parents), np.uint8) if changes is None else changes
        self.collapsed = shown.collapsed()
        self.face = figure_typeface(self.style.font)
        self.columns = tree_columns(shown, alignment)
        self.colouring = Colouring(shown, self.columns, alignment)
        self._labels = list(self.tree.labels)
        if alignment is not None and row_labels is not None and row_labels is not alignment.names:
            rows = leaf_rows(self.tree, alignment).tolist()
            for leaf, row in zip(self.tree.leaves.tolist(), rows, strict=True):
                self._labels[leaf] = row_labels[row] if row >= 0 else self._labels[leaf]
        for leaf in self.tree.leaves.tolist() if self.style.label_by in self.columns else ():
            self._labels[leaf] = self.columns[self.style.label_by][leaf] or self._labels[leaf]

    @cached_property
    def layout(self) -> TreeLayout:
        return lay_out(self.tree, self.collapsed, to_scale=not self.style.cladogram)

    @property
    def panels(self) -> list[LeafPanel]:
        return [*self.colouring.strips, *filter(None, [self.colouring.alignment])]

    @cached_property
    def leaf_edges(self) -> F64x1:
        """The row where each leaf starts, and the last one's end. Hidden leaves share a wedge's."""
        layout, tree = self.layout, self.tree
        firsts = np.append(np.searchsorted(tree.leaves, layout.tips), len(tree.leaves))
        rows = np.append(layout.top[layout.tips], layout.rows)
        edges: F64x1 = np.interp(np.arange(len(tree.leaves) + 1), firsts, rows)
        return edges

    def remarks(self) -> list[str]:
        """What the style asks for but the picture lacks."""
        missing = [each for each in self.style.used_columns if each not in (*self.columns, "*")]
        remarks = [f"There is no column called {listed(missing)}."] if missing else []
        if self.style.font not in ("", self.face.family):
            remarks.append(f"The font {self.style.font} is not installed.")
        if self.style.axis == "time" and self.time is None:
            remarks.append("A time axis needs branch lengths, and a rectangular or circular shape.")
        return remarks + self.colouring.remarks

    # Names

    @cached_property
    def captions(self) -> list[str]:
        """The text at each tip of the layout."""
        labels, tips, sizes = self._labels, self.layout.tips, count_below(self.tree)
        captions = [labels[tip] if self.style.names else "" for tip in tips.tolist()]
        for place in np.flatnonzero(self.collapsed[tips]):
            node = tips[place]
            name = self.shown.mark_on(self.tree.clade(node)).name or labels[node]
            first = labels[self.tree.leaves[np.searchsorted(self.tree.leaves, node)]]
            captions[place] = (
                f"{name} ({sizes[node]:,})" if name else f"{first} +{sizes[node] - 1:,}"
            )
        if self.style.italics != "none":
            return [caption.replace("_", " ") for caption in captions]
        return captions

    def leaves_with(self, text: str) -> Boolx1:
        """The leaves with this in a name, or as a value. Case is ignored, and `_` is a space."""

        def plain(text: str) -> str:
            return text.strip().casefold().replace("_", " ")

        wanted, leaves = plain(text), self.tree.leaves.tolist()
        found = np.array(
            [wanted in plain(f"{self.tree.labels[n]}\n{self._labels[n]}") for n in leaves]
        )
        for texts in self.columns.values():
            found |= np.array([plain(texts[leaf]) == wanted for leaf in leaves])
        return found

    def runs(self, caption: str) -> list[tuple[str, Typeface]]:
        """A caption cut into its upright and its italic parts."""
        italic = self.face._replace(italic=True)
        if self.style.italics == "species" and (found := _SPECIES.search(caption)):
            before, after = caption[: found.start()], caption[found.end() :]
            runs = ((before, self.face), (found[0], italic), (after, self.face))
            return [run for run in runs if run[0]]
        return [(caption, italic if self.style.italics == "all" else self.face)]

    @cached_property
    def caption_widths(self) -> F64x1:
        """In units of the font size."""
        if self.style.italics == "none":
            return np.array([text_width(caption, self.face) for caption in self.captions])
        return np.array([sum(text_width(*run) for run in self.runs(c)) for c in self.captions])

    # Colours, as groups of nodes to paint together

    @cached_property
    def branch_colours(self) -> tuple[list[str], I64x1]:
        """The colours that branches have, and the place of each node's among them."""
        colours, shades = np.unique(self.colouring.branches, return_inverse=True)
        return colours.tolist(), shades

    @cached_property
    def tip_symbols(self) -> dict[tuple[str, str], I64x1]:
        """The leaves that have each colour and symbol."""
        groups: dict[tuple[str, str], list[int]] = {}
        tips = self.layout.tips[self.colouring.symbols[self.layout.tips] != ""]
        looks = zip(
            self.colouring.tips[tips].tolist(), self.colouring.symbols[tips].tolist(), strict=True
        )
        for tip, look in zip(tips.tolist(), looks, strict=True):
            groups.setdefault(look, []).append(tip)
        return {look: np.array(group) for look, group in groups.items()}

    # Marked clades

    @cached_property
    def shaded(self) -> list[tuple[int, str]]:
        """The clades with a colour behind them, large ones first."""
        shown, found = self.shown, []
        for number, mark in enumerate(shown.marks):
            if shade := mark.shade or self._stand_in_shade(number):
                tops = np.intersect1d(np.flatnonzero(shown.clades_of(mark)), self.layout.shown)
                found += [(node, shade) for node in tops.tolist()]
        return sorted(found, key=lambda clade: clade[0])

    def _stand_in_shade(self, number: int) -> str:
        """The unrooted shape has no place for bars, so there a legend names the clades."""
        mark = self.shown.marks[number]
        if self.style.shape != "unrooted" or not mark.name or mark.collapsed:
            return ""
        return mark.shade or mark.colour or CATEGORY_COLOURS[number % len(CATEGORY_COLOURS)]

    @cached_property
    def clade_bars(self) -> list[CladeBar]:
        """A named group that is not in one piece has a bar for each, and the longest is named."""
        bars: list[CladeBar] = []
        named = [mark for mark in self.shown.marks if mark.name and self.style.shape != "unrooted"]
        for mark in sorted(named, key=lambda mark: len(mark.leaves)):
            leaves = self.shown.leaves_of(mark)
            if not leaves.any() or self.collapsed[self.shown.clades_of(mark)].all():
                continue
            runs = self.leaf_edges[np.flatnonzero(np.diff(leaves, prepend=False, append=False))]
            top, bottom = runs[0], runs[-1]
            crossed = (bar.level for bar in bars if bar.top < bottom and top < bar.bottom)
            level, longest = max(crossed, default=-1) + 1, int(np.argmax(runs[1::2] - runs[::2]))
            bars += [
                CladeBar(
                    mark.name * (n == longest), mark.shade or mark.colour, run[0], run[1], level
                )
                for n, run in enumerate(runs.reshape(-1, 2).tolist())
            ]
        return bars

    # Supports

    @cached_property
    def supports(self) -> dict[str, F64x1]:
        """The kinds that are shown, with the one that decides last."""
        kinds, wanted = self.tree.named_supports, self.style.support_kind
        if self.style.supports == "none":
            return {}
        return {wanted: kinds[wanted]} if wanted in kinds else kinds

    @cached_property
    def supported(self) -> I64x1:
        """The nodes whose supports are shown. The two branches at the root share one."""
        if not self.supports:
            return np.empty(0, np.int64)
        values, sides = np.array(list(self.supports.values())), self.tree.children(0)
        wanted = ~np.isnan(values).all(axis=0)
        if self.style.min_support:
            wanted &= values[-1] >= on_scale_of(values[-1], self.style.min_support)
        wanted[0], wanted[self.tree.leaves] = False, False
        if len(sides) == 2 and wanted[sides].all() and not np.ptp(values[:, sides], axis=1).any():
            wanted[sides[1]] = "posterior" in self.supports and self.tree.rooted
        shown: I64x1 = self.layout.shown[wanted[self.layout.shown]]
        return shown

    @cached_property
    def notes(self) -> dict[int, str]:
        """What is written on inner branches: their labels and supports."""
        if self.style.supports == "none":
            return {}
        tree = self.tree
        inner = np.setdiff1d(self.layout.shown[1:], self.layout.tips, assume_unique=True)
        notes = {node: tree.labels[node] for node in inner.tolist() if tree.labels[node]}
        nodes = self.supported if self.style.supports == "numbers" else self.supported[:0]
        kinds = [
            [_rounded_down(value, percent) for value in values[nodes].tolist()]
            for values, percent in ((x, are_percentages(x)) for x in self.supports.values())
        ]
        for node, *texts in zip(nodes.tolist(), *kinds, strict=True):
            text = f"({'/'.join(texts)})" if self.shown.stale else "/".join(texts)
            notes[node] = f"{notes.get(node, '')} {text}".strip()
        return notes

    @cached_property
    def noted(self) -> I64x1:
        return np.array(list(self.notes), np.int64)

    @cached_property
    def support_classes(self) -> I64x1:
        """For each node, its place in `SUPPORT_CLASSES`."""
        values = [np.zeros(len(self.tree.parents)), *self.supports.values()][-1]
        bounds = [on_scale_of(values, least) for least, _ in SUPPORT_CLASSES[:-1]]
        classes: I64x1 = (~(values[:, None] >= bounds)).sum(axis=1)
        return classes

    def support_key(self, nodes: I64x1) -> LegendKey:
        """The legend of the symbols on these nodes."""
        name, values = [*self.supports.items()][-1]
        least = on_scale_of(values, self.style.min_support)
        high, middle, low = (max(on_scale_of(values, bound), least) for bound, _ in SUPPORT_CLASSES)
        lowest = f"{low:g}–{middle:g}" if low else f"< {middle:g}"
        labels = [f"≥ {high:g}", f"{middle:g}–{high:g}", lowest]
        used = np.unique(self.support_classes[nodes]).tolist()
        colours = [SUPPORT_CLASSES[n][1] for n in used]
        title = name[:1].upper() + name[1:] + " (stale)" * self.shown.stale
        return LegendKey(title, colours, [labels[n] for n in used], symbols=["circle"] * len(used))

    def _support_caption(self) -> str:
        """What the numbers on the branches are, unless they are just all the supports."""
        least, names = self.style.min_support, "/".join(self.supports)
        if (
            self.style.supports != "numbers"
            or not names
            or (names == UNNAMED_SUPPORT and not least)
        ):
            return ""
        bound = f" ≥ {on_scale_of([*self.supports.values()][-1], least):g}" if least else ""
        return f"At nodes: {names}{bound}".replace(UNNAMED_SUPPORT, "support")

    def caption(self) -> str:
        """A line below the tree on what its axis, its numbers and its strips mean."""
        ages = self.axis == "time" and self.time is not None and self.time.root_date is None
        parts = ["Axis: time before the latest tip" * ages, self._support_caption()]
        if self.style.shape == "unrooted" and self.panels[1:]:  # its strips have no titles
            parts.append(f"At tips, outwards: {', '.join(panel.title for panel in self.panels)}")
        return ".  ".join(filter(None, parts))

    # Time and legends

    @cached_property
    def time(self) -> TimeScale | None:
        """Only if the tree is drawn with a time axis, or with the intervals of ages."""
        style = self.style
        if not self.layout.to_scale or style.shape == "unrooted":
            return None
        if style.axis != "time" and not self.tree.rooted and style.last_date is None:
            return None
        scale = time_scale(self.tree, self.columns, style.last_date)
        return scale if scale.dated or style.axis == "time" else None

    @property
    def axis(self) -> str:
        """`time`, `bar` or `none`."""
        if not self.layout.to_scale or self.style.axis == "none":
            return "none"
        return "time" if self.time and self.style.axis != "bar" else "bar"

    @cached_property
    def aged(self) -> I64x1:
        """The nodes that are drawn with the interval of their age."""
        if self.time is None or not self.style.intervals:
            return np.empty(0, np.int64)
        nodes: I64x1 = self.layout.shown[~np.isnan(self.time.intervals[self.layout.shown, 0])]
        return nodes

    @cached_property
    def earliest(self) -> float:
        """The least depth that is drawn, which is below 0 if an interval reaches past the root."""
        return float(self.time.intervals[self.aged, 0].min(initial=0)) if self.time else 0.0

    def legend_keys(self, symbols: I64x1 | None = None) -> list[LegendKey]:
        """`symbols` are the nodes whose supports are symbols for want of room."""
        keys = list(self.colouring.keys)
        shades = [(mark.name, self._stand_in_shade(n)) for n, mark in enumerate(self.shown.marks)]
        if named := [clade for clade in shades if clade[1]]:
            keys.append(LegendKey("Clades", [c for _, c in named], [name for name, _ in named]))
        nodes = self.supported if self.style.supports == "symbols" else symbols
        if nodes is not None and len(nodes):
            keys.append(self.support_key(nodes))
        return [key for key in keys if key.labels or key.limits] if self.style.legend else []


def _rounded_down(support: float, percent: bool) -> str:
    """So that a support never seems to reach a threshold that it misses."""
    if math.isnan(support):
        return "–"
    return f"{int(support)}" if percent else f"{math.floor(100 * support + 1e-6) / 100:g}"
