"""From a tree's metadata and marks to its colours, its symbols, its strips and their legends."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import cycle, islice

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.colour_scales import NO_SHADE, ColourScale, ColourScales, natural_scale
from aligndesk.core.model.column_types import typed_column
from aligndesk.core.phylo.layout.arrangement import Arrangement
from aligndesk.core.phylo.splits import count_below, leaf_rows
from aligndesk.core.phylo.style import SYMBOLS, StripChoice
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.arrays import F64x2, I32x2, I64x1, U8x2
from aligndesk.core.runtime.wording import natural_key
from aligndesk.widgets.editor.palettes import letter_scheme
from aligndesk.widgets.plots.legends import LegendKey

NAME_FIELD = "name field "  # and a number: the title of a part of names such as A|2007|USA

STRIP_WIDTH = 15.0
_BARS_WIDTH, _BARS_COLOUR = 70.0, "#5b7ea6"
_RESIDUE_WIDTH, _PLAIN_RESIDUE = 13.0, "#e9ebef"
_MOST_COLUMNS, _MOST_CELLS = 4000, 8_000_000  # beyond these, columns are sampled evenly
_DISTINCT_COLOURS = 7  # beyond these, the tips' symbols differ in shape too


@dataclass(frozen=True)
class LeafPanel:
    """A strip, a bar chart or an alignment beside the leaves. Its arrays have a row for each."""

    title: str
    shades: I32x2  # places in `colours`, or NO_SHADE
    colours: Sequence[str]
    width: float  # that it would like
    bars: F64x2 | None = None  # where each starts and stops, as shares of the width
    letters: U8x2 | None = None
    columns: I64x1 | None = None  # of the alignment


class Colouring:
    """Colours and symbols are kept as groups of nodes, in the order in which they are painted."""

    def __init__(
        self, shown: Arrangement, columns: Mapping[str, Sequence[str]], alignment: Alignment | None
    ) -> None:
        self._tree, self._style, self._columns = shown.tree, shown.style, columns
        self.keys: list[LegendKey] = []
        self.remarks: list[str] = []
        count, style = len(shown.tree.parents), shown.style
        self.branches = np.full(count, "", "U7")  # for each node, a colour or "" for the ink
        self.names, self.tips = self.branches.copy(), self.branches.copy()
        self.symbols = np.full(count, "", "U8")

        self.strip_choices = self._strip_choices()
        strips = [self._resolved(choice) for choice in self.strip_choices]
        by_colour = (
            [self._resolved(StripChoice(style.colour_by))] if style.colour_by in columns else []
        )
        scales = self._scales([*by_colour, *strips])
        self.scale_keys = list(self.keys)
        self.strips = [self._panel(strip, scales) for strip in strips]
        for choice in by_colour:
            self._colour_nodes(*scales[choice], choice in strips)
        if style.symbol_by in columns and not (by_colour and style.symbol_by == style.colour_by):
            self._shape_tips(style.symbol_by)
        for mark in shown.marks:
            pure = count_below(shown.tree, ~shown.leaves_of(mark)) == 0
            if mark.colour:
                self.branches[pure] = self.names[pure] = self.tips[pure] = mark.colour
            if mark.symbol:
                self.symbols[shown.tree.leaves[shown.leaves_of(mark)]] = mark.symbol
        self.alignment = self._residues(alignment) if style.columns and alignment else None

    def _strip_choices(self) -> list[StripChoice]:
        style, tree = self._style, self._tree
        named = {strip.column for strip in style.strip_list}
        others = [
            each for each in self._columns if each not in named and not is_derived(tree, each)
        ]
        return [
            strip._replace(column=column)
            for strip in style.strip_list
            for column in (others if strip.column == "*" else [strip.column])
            if column in self._columns
        ]

    def _resolved(self, choice: StripChoice) -> StripChoice:
        """With the kind that suits the column, if none was chosen or it has no numbers."""
        texts = self._columns[choice.column]
        if choice.kind in ("ramp", "bars") and typed_column(sorted(set(texts))).categories:
            self.remarks.append(
                f"{choice.column} does not hold numbers, so it is shown as colours."
            )
            return choice._replace(kind="categories")
        return choice._replace(kind=natural_scale(texts)) if choice.kind == "auto" else choice

    def _scales(self, choices: list[StripChoice]) -> dict[StripChoice, tuple[ColourScale, I64x1]]:
        """Columns with the same kind of values share one scale, and so one legend."""
        groups: list[list[StripChoice]] = []
        for choice in dict.fromkeys(choice for choice in choices if choice.kind != "bars"):
            alike = (group for group in groups if any(self._alike(choice, each) for each in group))
            if (group := next(alike, None)) is None:
                groups.append([choice])
            else:
                group.append(choice)
        palette = ColourScales(self._style.chosen_colours)
        scales: dict[StripChoice, tuple[ColourScale, I64x1]] = {}
        for group in groups:
            titles = [choice.column for choice in group]
            title = ", ".join(titles) if len(titles) < 3 else f"{titles[0]} to {titles[-1]}"
            texts = [text for each in titles for text in self._columns[each]]
            scale, shades = getattr(palette, group[0].kind)(title, texts)
            self.keys.append(LegendKey(title, scale.colours, scale.labels, scale.limits))
            parts = np.split(shades, len(group))
            scales |= {choice: (scale, part) for choice, part in zip(group, parts, strict=True)}
        return scales

    def _alike(self, first: StripChoice, second: StripChoice) -> bool:
        if first.kind != second.kind or first.kind == "presence":
            return first.kind == second.kind
        one, other = (set(self._columns[each.column]) - {""} for each in (first, second))
        if first.kind == "categories":
            return 2 * len(one & other) >= min(len(one), len(other)) and bool(one & other)
        values = [typed_column(sorted(each)).values for each in (one, other)]
        lows, highs = [np.nanmin(each) for each in values], [np.nanmax(each) for each in values]
        return bool(2 * (min(highs) - max(lows)) >= max(highs) - min(lows))

    def _panel(
        self, strip: StripChoice, scales: Mapping[StripChoice, tuple[ColourScale, I64x1]]
    ) -> LeafPanel:
        leaves = self._tree.leaves
        if strip.kind != "bars":
            scale, shades = scales[strip]
            return LeafPanel(
                strip.column, shades[leaves, None].astype(np.int32), scale.colours, STRIP_WIDTH
            )
        values = typed_column(self._columns[strip.column]).values[leaves]
        known = np.append(values[~np.isnan(values)], 0)
        low, high = float(known.min()), float(known.max())
        ends = np.sort(np.column_stack([np.zeros(len(values)), np.nan_to_num(values)]))
        self.keys.append(LegendKey(strip.column, [_BARS_COLOUR], limits=(low, high)))
        shades = np.where(np.isnan(values), NO_SHADE, 0)[:, None]
        bars = (ends - low) / ((high - low) or 1)
        return LeafPanel(strip.column, shades.astype(np.int32), [_BARS_COLOUR], _BARS_WIDTH, bars)

    def _colour_nodes(self, scale: ColourScale, shades: I64x1, is_strip: bool) -> None:
        style, tree, colours = self._style, self._tree, np.array([*scale.colours, ""])
        if style.colour_branches:
            self.branches = colours[np.where(shades == NO_SHADE, _agreed(tree, shades), shades)]
        if style.colour_names:
            self.names = colours[shades]
        if style.colour_tips:
            shaped = not style.symbol_by and not is_strip and len(scale.labels) > _DISTINCT_COLOURS
            shaped |= style.symbol_by == style.colour_by
            kinds = SYMBOLS[:4] if shaped and scale.labels else SYMBOLS[:1]
            symbols = list(islice(cycle(kinds), len(scale.colours)))
            self.tips = colours[shades]
            self.symbols[tree.leaves] = np.array([*symbols, ""])[shades[tree.leaves]]
            if scale.labels:
                self.keys[0] = self.keys[0]._replace(symbols=symbols)

    def _shape_tips(self, title: str) -> None:
        texts = [self._columns[title][leaf] for leaf in self._tree.leaves.tolist()]
        values = sorted(set(texts) - {""}, key=natural_key)
        if len(values) > len(SYMBOLS):
            self.remarks.append(
                f"{title} has {len(values):,} values, too many for the {len(SYMBOLS)} symbols."
            )
            return
        symbol_of = dict(zip(values, SYMBOLS, strict=False))
        self.symbols[self._tree.leaves] = [symbol_of.get(text, "") for text in texts]
        self.keys.append(LegendKey(title, [""] * len(values), values, symbols=SYMBOLS))

    def _residues(self, alignment: Alignment) -> LeafPanel | None:
        style, rows = self._style, leaf_rows(self._tree, alignment)
        if style.shape == "unrooted" or (rows < 0).all():
            reason = "the tree is unrooted" if (rows >= 0).any() else "no leaf is named as a row"
            self.remarks.append(f"The alignment is not shown, because {reason}.")
            return None
        columns = self._chosen_columns(alignment, rows[rows >= 0])
        if not len(columns):
            self.remarks.append(f"The alignment has none of the columns chosen: {style.columns}.")
            return None
        most = min(_MOST_COLUMNS, max(_MOST_CELLS // len(rows), 200))
        columns = columns[np.linspace(0, len(columns) - 1, min(len(columns), most)).astype(int)]
        letters = alignment.matrix[np.ix_(rows, columns)]
        letters[rows < 0] = ord(" ")
        scheme = letter_scheme(alignment.alphabet)
        shades = scheme.table[letters].astype(np.int32) - 1
        residues = ~np.isin(letters, list(b" -.~"))
        plain = residues & (shades == NO_SHADE)
        if style.differences:
            capitals = letters & 0xDF
            commonest = [
                np.bincount(c[r], minlength=1).argmax()
                for c, r in zip(capitals.T, residues.T, strict=True)
            ]
            plain |= residues & (capitals == commonest)
        shades[plain] = len(scheme.swatches)
        colours = [*(swatch.colour for swatch in scheme.swatches), _PLAIN_RESIDUE]
        labels = [swatch.meaning for swatch in scheme.swatches]
        if alignment.alphabet.is_nucleotide:
            labels[-1] = alignment.alphabet.symbols[3]  # T or U
        title = "Differences" if style.differences else "Residues"
        self.keys.append(LegendKey(title, colours[:-1], labels))
        width = _RESIDUE_WIDTH * len(columns)
        return LeafPanel("Alignment", shades, colours, width, letters=letters, columns=columns)

    def _chosen_columns(self, alignment: Alignment, rows: I64x1) -> I64x1:
        text, chosen = self._style.columns, np.zeros(alignment.width, bool)
        if text == "variable":
            first, size = np.full(alignment.width, -1), alignment.alphabet.size
            for block in np.array_split(rows, 1 + len(rows) * alignment.width // _MOST_CELLS):
                codes = alignment.alphabet.table[alignment.matrix[block]].astype(np.int8)
                codes[codes >= size] = -1  # gaps and ambiguous letters say nothing
                first = np.where(first < 0, codes.max(axis=0, initial=-1), first)
                chosen |= ((codes != first.astype(np.int8)) & (codes >= 0)).any(axis=0)
        for part in text.split(",") if text[0].isdigit() else ():
            start, _, stop = part.partition("-")
            chosen[max(int(start) - 1, 0) : int(stop or start)] = True
        return np.flatnonzero(chosen | (text == "all"))


def is_derived(tree: Tree, title: str) -> bool:
    """Whether a column stems from the tree's annotations or names, and not from a table."""
    return title in tree.annotations or title.startswith(NAME_FIELD)


def _agreed(tree: Tree, shades: I64x1) -> I64x1:
    """For each node, the one shade that its leaves have, apart from those that have none."""
    known = shades[tree.leaves] != NO_SHADE
    leaves = tree.leaves[known]
    values = np.append(shades[leaves], NO_SHADE)
    changes = np.append(0, (values[1:] != values[:-1]).cumsum())
    first, stop = (
        np.searchsorted(leaves, np.arange(len(shades))),
        np.searchsorted(leaves, tree.ends),
    )
    same = (stop > first) & (changes[stop - 1] == changes[first])
    return np.where(same, values[first], NO_SHADE)
