"""The window of a parameter sweep: its grid, and cost against time for the runs so far."""

from __future__ import annotations

from PySide6.QtCore import Qt, Signal, Slot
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

from aligndesk.core.msa.dca.sweep import Run, SweepOptions
from aligndesk.core.msa.objective import format_cost
from aligndesk.widgets.aligning.sweep_plot import (
    SweepPlot,
)
from aligndesk.widgets.common.options_form import OptionsForm
from aligndesk.widgets.common.text import explain, plain_label, window_title


class SweepDialog(QDialog):
    """Shows runs as they arrive."""

    start_requested = Signal()
    stop_requested = Signal()
    run_chosen = Signal(object)
    run_finished = Signal(object)  # for the worker thread to emit

    def __init__(self, parent: QWidget, title: str, options: SweepOptions) -> None:
        super().__init__(parent)
        self.setWindowTitle(window_title(f"Parameter Sweep: {title}"))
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
        self.plot = SweepPlot()
        self._lay_out()

        self.button.clicked.connect(self._toggle)
        self.run_finished.connect(self._add, Qt.ConnectionType.QueuedConnection)
        self.plot.chosen.connect(self._choose_point)
        self.table.itemActivated.connect(self._choose_row)

    def set_running(self, running: bool) -> None:
        self._running = running
        self.button.setText("&Stop" if running else "&Start")
        self.form.setEnabled(not running)

    def clear(self) -> None:
        self.runs.clear()
        self.table.clear()
        self.plot.show_runs(self.runs)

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

    @Slot(object)
    def _add(self, run: Run) -> None:
        self.runs.append(run)
        options = run.options
        cells = [f"{value:g}" for value in (options.stop_size, options.window, options.weighting)]
        item = QTreeWidgetItem([*cells, format_cost(run.score.cost), f"{run.seconds:.2f}"])
        for column in range(item.columnCount()):
            item.setTextAlignment(column, Qt.AlignmentFlag.AlignRight)
        self.table.addTopLevelItem(item)
        self.plot.show_runs(self.runs)

    def _toggle(self) -> None:
        (self.stop_requested if self._running else self.start_requested).emit()

    def _choose_point(self, index: int) -> None:
        if (item := self.table.topLevelItem(index)) is not None:
            self.table.setCurrentItem(item)
        self.run_chosen.emit(self.runs[index])

    def _choose_row(self, item: QTreeWidgetItem) -> None:
        self.run_chosen.emit(self.runs[self.table.indexOfTopLevelItem(item)])
