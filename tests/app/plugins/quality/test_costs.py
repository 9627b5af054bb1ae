import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

from aligndesk.app.plugins.quality.costs import tracker
from aligndesk.core.model.edits.changes import DeleteRows, ReorderRows
from aligndesk.core.msa import objective
from aligndesk.core.msa.objective import score
from aligndesk.core.scoring.cost import CostOptions
from aligndesk.core.simulation.families import SimulationOptions, simulate
from aligndesk.widgets.aligning.sweep_dialog import SweepDialog
from aligndesk.widgets.common.theme import DARK
from tests.helpers import simulated
from tests.oracles import cost as oracle

ROWS = ("MKV--LEEF", "-KVWWLDE-", "MRV-WL--F")


def shown(user):
    user.wait_for_jobs()
    return user.workbench.window.findChild(QLabel, "cost").text()


def cost_of(rows, **model):
    return round(oracle.alignment_cost(rows, oracle.Model(**model)))


def choose_costs(user, **values):
    user.in_dialog(lambda dialog: dialog.form.set_values(values))
    user.trigger("cost.model")


def test_the_change_of_cost_is_that_of_the_whole_drag(user, workbench):
    user.open("KW----K", "K-WD--K", "K-WD--K")
    before, canvas, size = shown(user), workbench.editor.canvas, workbench.view.across.size
    user.click((0, 1), modifiers=Qt.KeyboardModifier.ControlModifier)
    QTest.mousePress(canvas, Qt.MouseButton.LeftButton, pos=QPointF(5 + size, 5).toPoint())
    for column in (2, 3):  # first to the best place, then on to a worse one
        QTest.mouseMove(canvas, QPointF(5 + column * size, 5).toPoint())
        after = shown(user)
    QTest.mouseRelease(canvas, Qt.MouseButton.LeftButton)
    assert user.rows[0] == "K--W--K"
    old, new = (int(text.split()[1].rstrip(",")) for text in (before, after))
    assert old != new
    assert f"({new - old:+})".replace("-", "−") in after


def test_the_cost_follows_edits_and_the_bound_is_computed_once(user, monkeypatch):
    calls, pair_optima = [], objective._pair_optima
    monkeypatch.setattr(objective, "_pair_optima", lambda *a: calls.append(a) or pair_optima(*a))
    document = user.open(*ROWS)
    before, bound = cost_of(ROWS), oracle.lower_bound(oracle.ungapped(ROWS), oracle.Model())
    assert shown(user) == f"cost {before}, {100 * (before / bound - 1):.1f} % above bound"
    user.press("Space")
    after = cost_of(user.rows)
    assert shown(user).startswith(f"cost {after} (+{after - before}), ")
    user.press("Ctrl+Z")
    assert shown(user).startswith(f"cost {before} (−{after - before}), ")
    document.apply("Move", ReorderRows(np.array([2, 0, 1])))
    user.press("Space", "Space", "Down", "Space")
    assert shown(user).startswith(f"cost {cost_of(user.rows)}")
    assert len(calls) == 1
    document.apply("Delete", DeleteRows(np.array([0])))
    assert shown(user).startswith(f"cost {cost_of(user.rows)}")
    assert len(calls) == 2


def test_each_document_has_the_costs_last_chosen_or_aligned_with(user):
    first = user.open(*ROWS)
    choose_costs(user, matrix="PAM250", gap_open=3)
    assert shown(user).startswith(
        f"cost {cost_of(ROWS, matrix='PAM250', gap_open=3, gap_extend=12)},"
    )
    user.open(*ROWS)
    assert shown(user).startswith(f"cost {cost_of(ROWS)},")
    user.workbench.show(first)
    user.in_dialog(lambda dialog: dialog.form.set_values({"matrix": "unit", "weighting": 1}))
    user.trigger("method.dca")
    text = shown(user)
    assert text == score(first.alignment, CostOptions(matrix="unit", weighting=1)).describe()


def test_an_unusable_matrix_is_refused_and_the_cost_stays(user):
    user.open(*ROWS)
    choose_costs(user, matrix="transition")
    assert "which protein sequences need" in user.errors.pop()
    assert shown(user).startswith(f"cost {cost_of(ROWS)},")


@pytest.mark.parametrize("rows", [("MKVLE", "MKV"), ("MK-V",)])
def test_unaligned_or_single_sequences_have_no_cost(user, rows):
    user.open(*rows)
    assert shown(user) == ""


def test_large_alignments_lose_the_bound_and_then_the_cost(user, monkeypatch):
    monkeypatch.setattr(tracker, "_MOST_PAIR_CELLS", 10)
    user.open(*ROWS)
    assert shown(user) == f"cost {cost_of(ROWS)}"
    choose_costs(user, weighting=0.5)
    assert shown(user) == "cost paused"
    monkeypatch.setattr(tracker, "_MOST_CELLS", 10)
    user.open(*ROWS)
    assert shown(user) == "cost paused"


@pytest.fixture
def sweep(user):
    user.open(*simulated(4, 50, indel_rate=0.05))
    user.trigger("cost.sweep")
    return user.workbench.window.findChild(SweepDialog)


def start(sweep, stop_sizes="4, 30", windows="0", weightings="0 1"):
    sweep.form.set_values({"stop_sizes": stop_sizes, "windows": windows, "weightings": weightings})
    QTest.mouseClick(sweep.button, Qt.MouseButton.LeftButton)


def test_a_sweep_plots_every_run_and_a_click_opens_one(user, sweep):
    start(sweep)
    user.wait_for_jobs()
    assert [(r.options.stop_size, r.options.weighting) for r in sweep.runs] == [
        (4, 0),
        (4, 1),
        (30, 0),
        (30, 1),
    ]
    times, costs = sweep.plot.points.getData()
    assert list(costs) == [cost_of(list(run.result.alignment)) for run in sweep.runs]
    place = sweep.plot.getViewBox().mapViewToScene(QPointF(times[2], costs[2]))
    for _ in range(2):
        QTest.mouseClick(sweep.plot.viewport(), Qt.MouseButton.LeftButton, pos=place.toPoint())
    chosen = sweep.runs[sweep.table.currentIndex().row()]
    assert len(user.workbench.documents) == 2
    assert user.workbench.document.alignment == chosen.result.alignment
    assert user.workbench.document.parameters["stop_size"] == chosen.options.stop_size


def test_the_time_axis_stays_in_seconds_when_the_theme_changes(user, sweep):
    sweep.plot.setXRange(0, 0.4)
    user.trigger("theme.dark")
    user.wait_until(lambda: sweep.plot.backgroundBrush().color().name() == DARK.paper)
    assert sweep.plot.getAxis("bottom").autoSIPrefixScale == 1


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"stop_sizes": "10, x"}, "The values of L must be whole numbers, not 'x'."),
        ({"windows": " "}, "Give at least one value of W."),
        ({"weightings": "2"}, "must be between 0 and 1"),
        ({"windows": " ".join(map(str, range(60)))}, "240 runs"),
    ],
)
def test_a_bad_grid_is_explained(sweep, values, message):
    start(sweep, **values)
    assert message in sweep.note.text()
    assert sweep.button.text() == "&Start"


def test_closing_a_sweep_stops_it(user, sweep):
    start(sweep, windows=" ".join(map(str, range(50))))
    (job,) = (job for job in user.workbench.jobs.running if job.title == "Parameter sweep")
    assert sweep.button.text() == "&Stop"
    sweep.close()
    assert job.task.cancelled
    user.wait_for_jobs()
    QApplication.processEvents()


def test_simulating_opens_the_family_and_its_true_alignment(user):
    values = {"sequences": 3, "length": 40, "indel_rate": 0.1}
    user.in_dialog(lambda dialog: dialog.form.set_values(values))
    user.trigger("analyse.simulate")
    user.wait_for_jobs()
    truth, family = (document.alignment for document in user.workbench.documents)
    assert truth == simulate(SimulationOptions(**values)).alignment
    assert family == truth.ungapped() != truth
