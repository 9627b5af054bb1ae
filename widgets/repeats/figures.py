"""The pictures of a study, for the window and for files."""

from __future__ import annotations

from aligndesk.core.phylo.layout.arrangement import Arrangement
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.repeats.report import Line, history_lines, history_title
from aligndesk.core.repeats.study import RepeatStudy
from aligndesk.widgets.plots.export import Figure
from aligndesk.widgets.repeats.blocks import BlockChart, Palette
from aligndesk.widgets.repeats.matrix import BoundedHeatMap
from aligndesk.widgets.tree.figure import TreeFigure
from aligndesk.widgets.tree.scene import Scene


def types_chart(study: RepeatStudy, colours: Palette) -> BlockChart:
    lines = []
    for isolate in study.isolates:
        named = isolate.type if isolate.type != isolate.name else ""
        notes = (isolate.other_notation, isolate.place and f"bases {isolate.place}")
        note = "  ·  ".join(filter(None, notes))
        lines.append(Line(isolate.name, isolate.repeats, note, type=named))
    return BlockChart(lines, colours)


def pair_chart(study: RepeatStudy, colours: Palette, pair: tuple[int, int]) -> BlockChart:
    return BlockChart(history_lines(study, *pair), colours, history_title(study, *pair))


def part_figure(study: RepeatStudy, part: str, pair: tuple[int, int]) -> Figure:
    """The figure of `types`, `distances` or `pair`."""
    if part == "distances":
        return BoundedHeatMap(study)
    colours = Palette(study)
    return types_chart(study, colours) if part == "types" else pair_chart(study, colours, pair)


def tree_figure(tree: Tree) -> Figure:
    return TreeFigure(Scene(Arrangement.of(tree)))
