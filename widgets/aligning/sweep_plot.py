"""Cost against time, with a point for each run of a sweep."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, Signal

from aligndesk.core.msa.dca.sweep import Run
from aligndesk.core.msa.objective import format_cost
from aligndesk.widgets.common.theme import current_theme

_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9")
_SYMBOLS = "ostd+x"
_LABELS = {"left": "Cost", "bottom": "Time in seconds"}


class SweepPlot(pg.PlotWidget):  # type: ignore[misc]
    """A point's colour shows L and its shape shows W. It is hollow if λ > 0."""

    chosen = Signal(int)  # the index of a run

    def __init__(self) -> None:
        super().__init__(enableMenu=False, axisItems={"left": _CostAxis("left")})
        self._runs: Sequence[Run] = ()
        self.setAccessibleName("Cost against time")
        self.points = pg.ScatterPlotItem(size=11, hoverable=True, hoverSize=15, tip=self._tip)
        self.points.sigClicked.connect(self._choose)
        self.addItem(self.points)
        self._legend = self.addLegend(offset=(-10, 10))
        for edge in _LABELS:  # on an axis that has its label, this call would itself rescale it
            self.getAxis(edge).enableAutoSIPrefix(False)
        self._style()

    def show_runs(self, runs: Sequence[Run]) -> None:
        self._runs = runs
        self._draw()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.isVisible():
            self._style()
            self._draw()
        super().changeEvent(event)

    def _style(self) -> None:
        theme = current_theme()
        self.setBackground(theme.paper)
        self.showGrid(x=True, y=True, alpha=0.12)
        self._legend.setLabelTextColor(theme.ink)
        for edge, label in _LABELS.items():
            axis = self.getAxis(edge)
            axis.setPen(theme.muted)
            axis.setTextPen(theme.ink)
            axis.setLabel(label)

    def _draw(self) -> None:
        sizes = dict.fromkeys(run.options.stop_size for run in self._runs)
        widths = dict.fromkeys(run.options.window for run in self._runs)
        colours = {size: _COLOURS[n % len(_COLOURS)] for n, size in enumerate(sizes)}
        symbols = {width: _SYMBOLS[n % len(_SYMBOLS)] for n, width in enumerate(widths)}
        self.points.setData(
            [
                {"pos": (run.seconds, run.score.cost), "data": index}
                | _look(
                    colours[run.options.stop_size],
                    symbols[run.options.window],
                    hollow=run.options.weighting > 0,
                )
                for index, run in enumerate(self._runs)
            ]
        )
        grey = current_theme().muted
        keys = {f"L = {size}": _look(colour, "o") for size, colour in colours.items()}
        keys |= {f"W = {width}": _look(grey, symbol) for width, symbol in symbols.items()}
        if any(run.options.weighting for run in self._runs):
            keys["λ &gt; 0"] = _look(grey, "o", hollow=True)
        self._legend.clear()
        for label, look in keys.items():
            self._legend.addItem(pg.ScatterPlotItem(size=9, **look), label)
        self._frame()

    def _frame(self) -> None:
        """Start the time axis at zero, and leave room on the right for the legend."""
        if self._runs:
            costs = [run.score.cost for run in self._runs]
            self.setXRange(0, 1.3 * max(run.seconds for run in self._runs), padding=0)
            self.setYRange(min(costs) - 1, max(costs) + 1, padding=0.08)

    def _tip(self, x: float, y: float, data: int) -> str:
        run = self._runs[data]
        return f"{label_of(run)}: {run.score.describe()}, {run.seconds:.2f} s"

    def _choose(self, _item: object, spots: Any, _event: object) -> None:
        self.chosen.emit(spots[0].data())


class _CostAxis(pg.AxisItem):  # type: ignore[misc]
    """Writes costs in full: they differ only in their last digits."""

    def tickStrings(self, values: list[float], _scale: float, _spacing: float) -> list[str]:
        return [format_cost(value) for value in values]


def label_of(run: Run) -> str:
    return f"L {run.options.stop_size}, W {run.options.window}, λ {run.options.weighting:g}"


def _look(colour: str, symbol: str, *, hollow: bool = False) -> dict[str, Any]:
    brush = pg.mkBrush(None if hollow else colour)
    return {"symbol": symbol, "pen": pg.mkPen(colour, width=1.5), "brush": brush}
