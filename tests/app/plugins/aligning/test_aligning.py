import random
import threading

import pytest

from aligndesk.app.services.job_strip import JobStrip
from aligndesk.core import Result

BEFORE = ["MKVLAAGIWHDE--", "--MKVLGIWHDE--", "MKVLAAGIWHDEKK"]


def held_job(workbench):
    """A job that unaligns the document once it is released."""
    release = threading.Event()

    def work(alignment, task):
        while not release.wait(0.005):
            task.report(0.5, "waiting")
        return Result(alignment.ungapped())

    workbench.compute(workbench.document, "Held", work)
    return release


def test_a_result_is_one_undo_step_with_its_provenance(user):
    document = user.open(*BEFORE)
    user.press("Ctrl+L")
    user.wait_until(lambda: document.method == "auto")
    assert user.rows[1] == "MKVL--GIWHDE--"
    user.press("Ctrl+Z")
    assert (user.rows, document.method) == (BEFORE, "")


def test_a_result_never_overwrites_later_edits(user, workbench):
    document = user.open(*BEFORE)
    release = held_job(workbench)
    user.press("Space")
    release.set()
    user.wait_until(lambda: len(workbench.documents) == 2)
    assert document.alignment.text(0) == "-MKVLAAGIWHDE-"
    assert workbench.document is document
    assert workbench.documents[1].alignment.text(1) == "MKVLGIWHDE----"
    assert any("changed meanwhile" in notice for notice in user.notices)


def test_cancel_leaves_the_document_alone(user, workbench):
    document = user.open(*BEFORE)
    held_job(workbench)
    strip = workbench.window.findChild(JobStrip)
    assert strip.isVisible()
    strip.cancel_button.click()
    user.wait_for_jobs()
    assert not document.modified
    assert not strip.isVisible()


def test_one_sequence_gets_a_sentence(user):
    user.open("MKVL")
    user.press("Ctrl+L")
    user.wait_until(lambda: user.errors)
    assert "at least two sequences" in user.errors[0]


def test_the_slider_sets_parameters_and_the_dialog_remembers(user):
    user.open(*BEFORE)
    seen = []

    def fastest(dialog):
        seen.append(dialog.form.values())
        dialog.quality.setValue(0)
        seen.append(dialog.form.values())

    for _ in range(2):
        user.in_dialog(fastest)
        user.trigger("method.dca")
        user.wait_for_jobs()
    assert seen[0] != seen[1] == seen[2]


def test_realigning_a_block_leaves_the_rest(user):
    document = user.open("A-CMKVLWH--DE-", "AC---MKVLWH-DE")
    user.drag((0, 3), (1, 10))
    user.in_dialog()
    user.trigger("align.block")
    user.wait_until(lambda: document.modified)
    assert user.rows == ["A-CMKVLWHDE-", "AC-MKVLWH-DE"]


def test_realigning_a_row_keeps_its_place(user):
    document = user.open(*BEFORE)
    user.click((1, 0), "names")
    user.in_dialog()
    user.trigger("align.rows")
    user.wait_until(lambda: document.modified)
    assert user.rows == [BEFORE[0], "MKVL--GIWHDE--", BEFORE[2]]


@pytest.mark.parametrize("action", ["align.add", "align.merge"])
def test_adding_from_another_tab(user, action):
    user.open("MKVLGIWHDE", names=["new"])
    document = user.open(BEFORE[0], BEFORE[2])
    user.trigger(action, 0)
    user.wait_until(lambda: document.modified)
    assert user.rows == [BEFORE[0], BEFORE[2], "MKVL--GIWHDE--"]
    assert len(set(document.alignment.row_ids)) == 3


def test_a_reversed_sequence_is_flagged_and_can_be_flipped(user, workbench):
    gene = "".join(random.Random(1).choices("ACGT", k=300))
    document = user.open(gene, gene, gene[::-1].translate(str.maketrans("ACGT", "TGCA")))
    user.press("Ctrl+L")
    user.wait_for_jobs()
    (notice,) = [each for each in workbench.window.notices.notices if "seq3 looks rev" in each.text]
    notice.buttons["Flip and Align"].click()
    user.wait_for_jobs()
    assert list(document.alignment) == [gene] * 3


def test_a_reversed_newcomer_can_be_flipped_while_the_others_stay(user, workbench):
    gene = "".join(random.Random(1).choices("ACGT", k=300))
    shorter = gene[:100] + "---" + gene[103:]
    user.open(gene[::-1].translate(str.maketrans("ACGT", "TGCA")), names=["new"])
    document = user.open(gene, shorter)
    user.trigger("align.add", 0)
    user.wait_for_jobs()
    (notice,) = workbench.window.notices.notices
    assert notice.text == "new looks reverse-complemented."
    notice.buttons["Flip and Align"].click()
    user.wait_for_jobs()
    assert list(document.alignment) == [gene, shorter, gene]
