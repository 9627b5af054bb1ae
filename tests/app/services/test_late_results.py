"""A job's result never takes the user's place, and a banner stays with its tab."""

import threading

import pytest
from PySide6.QtWidgets import QApplication

from aligndesk.app.services import jobs
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits.changes import ReorderRows
from aligndesk.core.model.features import Feature, Span
from aligndesk.core.msa.method import Result
from aligndesk.core.runtime.errors import AlignDeskError

ROWS = ["MKVLAAGIW", "MKVL--GIW"]


def new_tab_job(workbench):
    """A job that opens a tab once it is released."""
    release, result = threading.Event(), Alignment.from_sequences(["AC", "A-"])
    workbench.jobs.start(
        "Slow", lambda _: release.wait(60), lambda _: workbench.show_result(result, "result")
    )
    return release


def shown_notices(workbench):
    QApplication.processEvents()
    return [notice.text for notice in workbench.window.notices.notices if notice.isVisible()]


def wait_until_held(user):
    user.wait_until(lambda: any("waiting" in job.message for job in user.workbench.jobs.running))


def test_a_prompt_result_comes_to_the_front(user, workbench):
    user.open(*ROWS)
    new_tab_job(workbench).set()
    user.wait_for_jobs()
    assert (workbench.document.title, user.notices) == ("result", [])


@pytest.mark.parametrize("meanwhile", ["key", "tab", "action", "time"])
def test_a_late_result_opens_in_the_background(user, workbench, monkeypatch, meanwhile):
    first, _ = user.open(*ROWS), user.open(*ROWS)
    release = new_tab_job(workbench)
    {
        "key": lambda: user.press("Right"),
        "tab": lambda: workbench.show(first),
        "action": lambda: user.trigger("view.legend"),
        "time": lambda: monkeypatch.setattr(jobs, "LATE_AFTER", 0),
    }[meanwhile]()
    current = workbench.document
    release.set()
    user.wait_for_jobs()
    user.press("Space")
    result = workbench.documents[-1]
    assert (current.revision, result.title, result.revision) == (1, "result", 0)
    assert shown_notices(workbench) == ["result is ready in a new tab."]
    workbench.show(result)
    assert user.notices == []


def test_a_dialogs_edit_lands_on_its_own_document(user, workbench):
    document = user.open(*ROWS)
    release = new_tab_job(workbench)
    user.drag((0, 4), (0, 8))

    def let_the_job_end(_dialog):
        release.set()
        wait_until_held(user)

    user.in_dialog(let_the_job_end)
    user.trigger("annotate.mark")
    user.wait_for_jobs()
    assert workbench.document is document
    assert [each.spans for each in document.alignment.features] == [(Span(0, 4, 9),)]
    assert workbench.documents[1].alignment.features == ()


@pytest.mark.parametrize("renames", [True, False])
def test_rows_do_not_move_under_a_dialog(user, workbench, renames):
    document, release = user.open(*ROWS, names=["a", "b"]), threading.Event()
    workbench.compute(document, "Swap", lambda *_: release.wait(60) and ReorderRows([1, 0]))

    def fill(dialog):
        release.set()
        wait_until_held(user)
        if renames:
            dialog.focusWidget().setText("new")

    user.in_dialog(fill)
    user.trigger("rows.rename")
    user.wait_for_jobs()
    expected = [["new", "b"], ["b", "a"]] if renames else [["b", "a"]]
    assert [each.alignment.names for each in workbench.documents] == expected


def test_an_annotation_outside_its_row_is_refused(user):
    document = user.open(*ROWS)
    with pytest.raises(AlignDeskError, match="box would lie outside its row"):
        document.set_features("Mark", [Feature("box", (Span(1, 2, 8),))])
    assert (document.alignment.features, document.modified) == ((), False)


def test_a_banner_shows_on_its_own_tab_and_ends_with_it(user, workbench):
    first, _ = user.open(*ROWS), user.open(*ROWS)
    workbench.notify("About the first.", about=first)
    assert shown_notices(workbench) == []
    assert not workbench.pages.tabIcon(0).isNull()
    workbench.show(first)
    assert shown_notices(workbench) == ["About the first."]
    assert workbench.pages.tabIcon(0).isNull()
    workbench.close([first])
    assert user.notices == []


def test_a_results_warning_goes_to_its_tab_and_ends_when_it_is_undone(user, workbench):
    def work(alignment, task):
        task.warn("Doubtful.")
        return Result(alignment.ungapped())

    document = user.open(*ROWS)
    workbench.compute(document, "Unalign", work)
    user.open(*ROWS)
    user.wait_for_jobs()
    assert shown_notices(workbench) == []
    workbench.show(document)
    assert shown_notices(workbench) == ["Doubtful."]
    user.trigger("edit.undo")
    assert user.notices == []


def test_many_tabs_stay_readable(user, workbench):
    for number in range(16):
        user.open("AC", title=f"A long title of an alignment {number}")
    assert min(workbench.pages.tabBar().tabRect(n).width() for n in range(16)) >= 150
    assert workbench.window.width() == 1280
