"""The window of a parameter sweep: its grid, and cost against time for the runs so far."""

from __future__ import annotations

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, Qt, Signal, Slot
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QHeaderView,
    QPushButton,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from aligndesk.core.align.dca.sweep import Run, SweepOptions
from aligndesk.core.align.objective import format_cost
from aligndesk.widgets.dialogs.options_form import OptionsForm
from aligndesk.widgets.text import explain, plain_label
from aligndesk.widgets.theme import current_theme

_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9")
_SYMBOLS = "ostd+x"


class SweepDialog(QDialog):
    """Shows runs as they arrive. Colour tells L, shape tells W, and λ > 0 is hollow."""

    start_requested = Signal()
    stop_requested = Signal()
    run_chosen = Signal(object)
    run_finished = Signal(object)  # for the worker thread to emit

    def __init__(self, parent: QWidget, title: str, options: SweepOptions) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Parameter Sweep: {title}".replace("[*]", "[*][*]"))
        self.runs: list[Run] = []
        self._running = False
        self.form = OptionsForm(options, explained=False)
        self.button = QPushButton("&Start")
        self.button.setDefault(True)
        self.button.setToolTip("Start or stop the runs; you can go on working meanwhile")
        self.note = plain_label(
            "Aligns these sequences with DCA for every combination of the values.",
            wrap=True,
            muted=True,
        )
        self.table = QTreeWidget()
        self.table.setRootIsDecorated(False)
        explain(self.table, "Runs", "Double-click a run to open its alignment")
        self.table.setHeaderLabels(["L", "W", "λ", "Cost", "Seconds"])
        self.table.header().setStretchLastSection(False)
        self.table.header().setMinimumSectionSize(40)
        self.table.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.table.header().setSectionResizeMode(3, QHeaderView.ResizeMode.Stretch)
        self.table.header().setDefaultAlignment(Qt.AlignmentFlag.AlignRight)
        self.plot = pg.PlotWidget(enableMenu=False, axisItems={"left": _CostAxis("left")})
        self.plot.setAccessibleName("Cost against time")
        self.points = pg.ScatterPlotItem(size=11, hoverable=True, hoverSize=15, tip=self._tip)
        self.plot.addItem(self.points)
        self._legend = self.plot.addLegend(offset=(-10, 10))
        self._style_plot()
        self._lay_out()

        self.button.clicked.connect(self._toggle)
        self.run_finished.connect(self._add, Qt.ConnectionType.QueuedConnection)
        self.points.sigClicked.connect(self._choose_point)
        self.table.itemActivated.connect(self._choose_row)

    def set_running(self, running: bool) -> None:
        self._running = running
        self.button.setText("&Stop" if running else "&Start")
        self.form.setEnabled(not running)

    def clear(self) -> None:
        self.runs.clear()
        self.table.clear()
        self._draw()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.isVisible():
            self._style_plot()
            self._draw()
        super().changeEvent(event)

    def _lay_out(self) -> None:
        side = QWidget()
        side.setFixedWidth(320)
        column = QVBoxLayout(side)
        column.setContentsMargins(0, 0, 0, 0)
        for widget in (self.form, self.button, self.note):
            column.addWidget(widget)
        column.addWidget(self.table, 1)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(16, 16, 16, 16)
        layout.setSpacing(16)
        layout.addWidget(side)
        layout.addWidget(self.plot, 1)
        self.resize(960, 560)

    def _style_plot(self) -> None:
        theme = current_theme()
        self.plot.setBackground(theme.paper)
        self.plot.showGrid(x=True, y=True, alpha=0.12)
        self._legend.setLabelTextColor(theme.ink)
        for edge, label in (("left", "Cost"), ("bottom", "Time in seconds")):
            axis = self.plot.getAxis(edge)
            axis.enableAutoSIPrefix(False)
            axis.setPen(theme.muted)
            axis.setTextPen(theme.ink)
            axis.setLabel(label)

    @Slot(object)
    def _add(self, run: Run) -> None:
        self.runs.append(run)
        options = run.options
        cells = [f"{value:g}" for value in (options.stop_size, options.window, options.weighting)]
        item = QTreeWidgetItem([*cells, format_cost(run.score.cost), f"{run.seconds:.2f}"])
        for column in range(item.columnCount()):
            item.setTextAlignment(column, Qt.AlignmentFlag.AlignRight)
        self.table.addTopLevelItem(item)
        self._draw()

    def _draw(self) -> None:
        sizes = dict.fromkeys(run.options.stop_size for run in self.runs)
        widths = dict.fromkeys(run.options.window for run in self.runs)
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
                for index, run in enumerate(self.runs)
            ]
        )
        grey = current_theme().muted
        keys = {f"L = {size}": _look(colour, "o") for size, colour in colours.items()}
        keys |= {f"W = {width}": _look(grey, symbol) for width, symbol in symbols.items()}
        if any(run.options.weighting for run in self.runs):
            keys["λ &gt; 0"] = _look(grey, "o", hollow=True)
        self._legend.clear()
        for label, look in keys.items():
            self._legend.addItem(pg.ScatterPlotItem(size=9, **look), label)
        self._frame()

    def _frame(self) -> None:
        """Start at no time, and leave room on the right for the legend."""
        if self.runs:
            costs = [run.score.cost for run in self.runs]
            self.plot.setXRange(0, 1.3 * max(run.seconds for run in self.runs), padding=0)
            self.plot.setYRange(min(costs) - 1, max(costs) + 1, padding=0.08)

    def _tip(self, x: float, y: float, data: int) -> str:
        run = self.runs[data]
        return f"{label_of(run)}: {run.score.describe()}, {run.seconds:.2f} s"

    def _toggle(self) -> None:
        (self.stop_requested if self._running else self.start_requested).emit()

    def _choose_point(self, _item: object, spots: Any, _event: object) -> None:
        index = spots[0].data()
        if (item := self.table.topLevelItem(index)) is not None:
            self.table.setCurrentItem(item)
        self.run_chosen.emit(self.runs[index])

    def _choose_row(self, item: QTreeWidgetItem) -> None:
        self.run_chosen.emit(self.runs[self.table.indexOfTopLevelItem(item)])


class _CostAxis(pg.AxisItem):  # type: ignore[misc]
    """Writes costs in full: they differ only in their last digits."""

    def tickStrings(self, values: list[float], _scale: float, _spacing: float) -> list[str]:
        return [format_cost(value) for value in values]


def label_of(run: Run) -> str:
    return f"L {run.options.stop_size}, W {run.options.window}, λ {run.options.weighting:g}"


def _look(colour: str, symbol: str, *, hollow: bool = False) -> dict[str, Any]:
    brush = pg.mkBrush(None if hollow else colour)
    return {"symbol": symbol, "pen": pg.mkPen(colour, width=1.5), "brush": brush}
