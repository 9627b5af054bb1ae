import numpy as np

from aligndesk.core.analysis.reliability import Assessor
from aligndesk.core.runtime.task import Task
from aligndesk.widgets.editor.frame import Frame
from aligndesk.widgets.editor.legend import Legend

ROWS = ["MKVLAAGIWHDEKRPTYFNQ", "MKVL--GIWHDEKRPTYFNQ", "MRVLAEGLWHEEKKPSYFDQ"]


def test_reliability_is_computed_while_shown_and_follows_edits(user, workbench, monkeypatch):
    calls, real = [], Assessor.assess
    monkeypatch.setattr(Assessor, "assess", lambda *given: calls.append(1) or real(*given))
    document = user.open(*ROWS)
    view = workbench.view

    def is_current():
        expected = real(Assessor(), document.alignment.copy(), Task()).columns
        return np.array_equal(view.own_tracks[0].values(view, np.arange(len(expected))), expected)

    user.qtbot.wait(150)
    assert not calls
    user.trigger("reliability.show")
    user.wait_until(lambda: calls)
    user.wait_until(is_current)
    assert view.scheme.shades(Frame.on_screen(view))[0, 12] == 5
    user.click((0, 8))
    user.press("Space")
    user.wait_until(is_current)
    assert view.scheme.shades(Frame.on_screen(view))[0, 12] == 1
    user.trigger("reliability.show")
    user.press("Space")
    user.qtbot.wait(150)
    assert (len(calls), view.scheme.name) == (2, "clustalx")


def test_reliability_stays_in_its_tab_and_brings_its_legend(user, workbench):
    first = user.open(*ROWS)
    user.trigger("reliability.show")
    assert workbench.window.findChild(Legend).isVisible()
    user.open(*ROWS)
    assert (workbench.view.scheme.name, workbench.view.own_tracks) == ("clustalx", [])
    assert not workbench.window.findChild(Legend).isVisible()
    workbench.show(first)
    assert workbench.actions["reliability.show"].isChecked()


def test_unaligned_sequences_have_no_reliability(user):
    user.open("MKVLAAG", "MKVL")
    user.trigger("reliability.show")
    user.wait_until(lambda: "not aligned" in user.status)
    assert not user.errors
