import threading

import pytest
from PySide6.QtWidgets import QApplication

from aligndesk.app.plugins.trees.controller import TreeController
from aligndesk.app.plugins.trees.live import LiveTree
from aligndesk.app.services.trees import Trees
from aligndesk.core.api.trees import infer_tree
from aligndesk.core.phylo.likelihood.search import Search
from tests.oracles import phylo as oracle

FAMILY = oracle.family(8, 120, rate=0.1)


@pytest.fixture
def controller(user):
    user.open(*FAMILY, names=FAMILY.names)
    user.wait_for_jobs()
    return user.workbench.service(TreeController)


@pytest.fixture
def held(monkeypatch):
    """A search waits before its rounds until this is set, or it is cancelled."""
    release = threading.Event()

    def explore(_search, task):
        while not release.wait(0.01):
            task.check()

    monkeypatch.setattr(Search, "explore", explore)
    return release


def search(user, **values):
    user.in_dialog(lambda dialog: dialog.form.set_values(values))
    user.trigger("tree.method.ml")


def settle(user, live):
    user.qtbot.waitUntil(lambda: not live.searching and not live.outdated, timeout=120_000)
    user.wait_for_jobs()


def value(live):
    return live.result.report["log_likelihood"]


def test_the_tree_follows_an_edit_from_where_it_was(user, controller):
    search(user, model="HKY+G")
    settle(user, live := controller.live)
    before = value(live)
    assert before == infer_tree(FAMILY, model="HKY+G").report["log_likelihood"]
    assert live.title == "ML, HKY+F+G4"
    user.click((2, 30))
    user.press("Space")
    settle(user, live)
    fresh = infer_tree(user.workbench.document.alignment, model="HKY+G")
    assert value(live) == pytest.approx(fresh.report["log_likelihood"], abs=0.5)
    assert (live.result.report["rounds"], live.gain) == (0, value(live) - before)
    assert user.workbench.service(Trees).choice.method.name == "nj"


def test_stop_keeps_the_best_tree_so_far(user, controller, held):
    search(user, model="JC")
    live = controller.live
    user.qtbot.waitUntil(lambda: live.title == "ML, JC", timeout=120_000)
    assert controller.panel.status.button.text() == "Stop"
    controller.panel.status.button.click()
    settle(user, live)
    assert "stopped early" in live.result.procedure
    assert sorted(controller.shown.tree.names) == sorted(FAMILY.names)
    assert not live.paused
    assert user.workbench.document.modified


def test_an_edit_during_the_search_waits_for_it(user, controller, held):
    search(user, model="JC")
    user.click((2, 30))
    user.press("Space")
    assert controller.live.searching
    held.set()
    settle(user, controller.live)
    assert len(controller.live.result.column_rates) == FAMILY.width + 1


def test_supports_rates_model_and_methods(user, controller):
    user.trigger("track.rate")
    view = user.workbench.view
    assert "rate" not in [track.name for track in view.tracks]
    user.workbench.document.method = "auto"
    search(user, fast=True)
    settle(user, live := controller.live)
    assert "× the mean" in next(t for t in view.tracks if t.name == "rate").describe(view, 3)
    user.in_dialog(lambda d: d.form.set_values({"replicates": 50, "alrt": 60, "ensemble": 2}))
    user.trigger("tree.bootstrap")
    settle(user, live)
    assert list(controller.shown.tree.named_supports) == ["SH-aLRT", "UFBoot", "Ensemble"]
    first = []
    user.in_dialog(lambda dialog: first.append(dialog.table.topLevelItem(0).text(0)))
    user.trigger("tree.model")
    assert first == [live.result.report["model"]]
    user.trigger("tree.copy_methods")
    text = QApplication.clipboard().text()
    for part in ("aligned with AlignDesk 1.", first[0], "SH-aLRT with 60", "2 alternative"):
        assert part in text


def test_a_restored_tree_is_not_searched_for_again(user, controller):
    search(user, model="JC", fast=True)
    settle(user, live := controller.live)
    again = LiveTree(live.document, user.workbench.jobs, live.choice, live.shown.style)
    again.restore(live.record())
    assert (value(again), again.paused, again.outdated) == (value(live), False, False)
    again.close()


@pytest.mark.parametrize("method", ["nj", "ml"])
def test_supports_outlast_sorting_the_rows(user, controller, method):
    if method == "ml":
        search(user, model="JC", fast=True, bootstrap=100)
    else:
        user.in_dialog()
        user.trigger("tree.bootstrap")
    settle(user, live := controller.live)
    user.trigger("tree.pause")
    user.trigger("rows.move_down")
    assert user.workbench.document.alignment.names != FAMILY.names
    assert (live.outdated, controller.shown.stale) == (False, False)
    user.trigger("tree.pause")
    user.click((2, 30))
    for key, stale in ("Space", True), ("Ctrl+Z", False):
        user.press(key)
        settle(user, live)
        assert controller.shown.stale == stale
