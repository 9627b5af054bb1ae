from PySide6.QtCore import Qt

from aligndesk.core.model.features import Kind
from aligndesk.core.model.selection import Block, Selection
from aligndesk.core.msa.repeat_aware.copies import marked_copies
from aligndesk.widgets.repeats import repeats_dialog
from aligndesk.widgets.repeats.repeats_dialog import END, START, TYPE
from tests.app.accessibility import faults_in
from tests.oracles.constraints import holds

CONTROL = Qt.KeyboardModifier.ControlModifier
ROWS = "MKWCHYFDEL--", "--MKWCHYFDEL", "MKWCHYFDELGG"
UNIT = "MQIFVKTLTGKWITLEVEPSDCHENY"


def features(user, kind):
    return [each for each in user.workbench.document.alignment.features if each.kind is kind]


def repeats(user):
    return [copy[:4] for copy in marked_copies(user.workbench.document.alignment)]


def select(user, *blocks):
    user.workbench.view.select(Selection.of(*(Block.of(*block) for block in blocks)))


def realign(user, method):
    user.in_dialog()
    user.trigger(f"method.{method}")
    user.wait_for_jobs()


def test_a_pinned_block_survives_realignment_until_it_is_released(user):
    document = user.open(*ROWS)
    user.drag((0, 4), (1, 6))
    user.press("Ctrl+Shift+J")
    (pin,) = features(user, Kind.ANCHOR)
    assert pin.spans == ((0, 4, 7), (1, 2, 5))
    realign(user, "segments")
    assert holds(pin, document.alignment)
    select(user, ([0], 0, document.alignment.width))
    user.trigger("anchors.release")
    realign(user, "segments")
    assert user.rows[0] == user.rows[1]


def test_tied_residues_are_lined_up_and_a_contradiction_is_refused(user):
    document = user.open(*ROWS)
    user.drag((0, 0), (0, 1))
    user.drag((2, 10), (2, 11), modifiers=CONTROL)
    user.press("Ctrl+J")
    select(user, ([0], 5, 6), ([2], 5, 6))
    user.trigger("anchors.tie")
    assert "“Anchor 1” (seq1 1–2 with seq3 11–12) and “Anchor 2”" in user.errors[0]
    (tie,) = features(user, Kind.ANCHOR)
    realign(user, "dca")
    assert holds(tie, document.alignment)


def test_anchors_go_to_a_file_and_come_back(user, tmp_path):
    user.open(*ROWS)
    select(user, ([0, 1], 4, 7))
    user.trigger("anchors.pin")
    user.trigger("anchors.export", (tmp_path / "a.anc", ""))
    user.trigger("anchors.release_all")
    assert not features(user, Kind.ANCHOR)
    user.trigger("anchors.import", [tmp_path / "a.anc"])
    assert [each.spans for each in features(user, Kind.ANCHOR)] == [((0, 4, 7), (1, 2, 5))]


def test_repeats_are_marked_in_colours_of_their_own_and_may_not_overlap(user):
    user.open(*ROWS)
    select(user, ([0, 2], 0, 4))
    user.trigger("repeats.mark", "A")
    select(user, ([0], 3, 8))
    user.trigger("repeats.mark", "B")
    assert user.errors == ["The repeats A 1–4 and B 4–8 of seq1 overlap."]
    select(user, ([0], 4, 8))
    user.trigger("repeats.mark", "B")
    assert repeats(user) == [(0, 0, 4, "A"), (0, 4, 8, "B"), (2, 0, 4, "A")]
    assert len({each.colour for each in features(user, Kind.REPEAT)}) == 2


def test_repeats_are_imported_added_to_and_exported(user, tmp_path):
    user.open(*ROWS)
    (tmp_path / "a.csv").write_text("seq1;1;4;A\n")
    (tmp_path / "b.csv").write_text("seq1;1;4;A\nseq2;2;5;A\n")
    user.trigger("repeats.import", [tmp_path / "a.csv"])
    user.trigger("repeats.import", [tmp_path / "b.csv"], "Add")
    user.trigger("repeats.export", (tmp_path / "c.csv", ""))
    assert (tmp_path / "c.csv").read_text() == "sequence,start,end,type\nseq1,1,4,A\nseq2,2,5,A\n"
    (tmp_path / "type.fa").write_text(">a\nMKWC-\n>b\n-KWCH\n")
    user.trigger("repeats.alignment", [tmp_path / "type.fa"])
    copies = marked_copies(user.workbench.document.alignment)
    assert [copy.aligned for copy in copies] == ["MKWC-", "-KWCH"]


def test_found_repeats_are_edited_accepted_and_aligned(user, monkeypatch):
    user.open("GGPP" + UNIT * 3, UNIT * 2 + "RRAA")

    def review(dialog):
        dialog.diagram.grab()
        assert not list(faults_in(dialog))
        dialog.table.selectRow(4)
        dialog.remove.click()
        dialog.table.selectRow(0)
        dialog.whole_type.click()
        dialog.table.item(0, END).setData(Qt.ItemDataRole.EditRole, 32)
        assert "overlap" in dialog.problem.text()
        dialog.table.item(0, START).setData(Qt.ItemDataRole.EditRole, 7)
        dialog.table.item(0, TYPE).setText("<b>UBQ")
        assert not dialog.problem.text()
        return True

    monkeypatch.setattr(repeats_dialog.RepeatsDialog, "exec", review)
    user.in_dialog()
    user.trigger("repeats.find")
    user.wait_until(lambda: repeats(user))
    places = [(0, 6, 32), (0, 32, 58), (0, 58, 82), (1, 2, 28)]
    assert repeats(user) == [(*place, "<b>UBQ") for place in places]
    realign(user, "repeats")
    assert "separation index 100" in user.status.lower()


def test_finding_nothing_says_so(user):
    user.open(*ROWS, title="plain")
    user.in_dialog()
    user.trigger("repeats.find")
    user.wait_until(lambda: user.notices)
    assert user.notices == ["No repeats were found in plain."]
