from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton

from aligndesk import align_ensemble, compare_all
from aligndesk.widgets.editor.view import Cell
from aligndesk.widgets.plots.window import PictureWindow
from tests.helpers import simulated


def accept_offer(workbench, text):
    (notice,) = workbench.window.notices.notices
    next(each for each in notice.findChildren(QAbstractButton) if each.text() == text).click()


def test_tabs_and_files_give_a_consensus_coloured_by_support(user, workbench, tmp_path):
    user.open("WWWW", "WYWW", title="unrelated")
    user.open("MKAAGW", "MK-AGW", names=["a", "b"], title="right")
    user.open("MKAAGW", "MKA-GW", names=["a", "b"], title="left")
    (tmp_path / "third.fa").write_text(">b\nMK-AGW\n>a\nMKAAGW\n")

    def fill(dialog):
        dialog.list.item(1).setCheckState(Qt.CheckState.Unchecked)
        dialog.add.click()

    user.in_dialog(fill)
    user.trigger("compare.several", [tmp_path / "third.fa"])
    user.wait_for_jobs()
    assert (workbench.document.title, user.rows) == ("left (consensus)", ["MKAAGW", "MK-AGW"])
    assert "agree on 4 of the 6 columns" in user.notices[0]
    view = workbench.view
    assert view.scheme.describe(view, Cell(1, 3)) == "Support 66 %"
    (agreed,) = view.alignment.features
    assert [span[1:] for span in agreed.spans] == [(0, 2), (4, 6), (0, 2), (3, 5)]

    accept_offer(workbench, "Show Differences")
    picture = workbench.window.findChild(PictureWindow)
    assert picture.view.heat_map.names == ["left", "right", "third.fa", "Consensus"]
    assert picture.view.heat_map.distances[0].round(2).tolist() == [0, 0.2, 0.2, 0.2]
    picture.close()
    user.refocus()
    user.press("Space")
    assert view.own_scheme is None


def test_an_ensemble_opens_its_consensus_and_offers_its_members(user, workbench):
    family = simulated(6, 60, distance=200, indel_rate=0.05).ungapped()
    original = user.open(*family, names=family.names, title="family.fa")
    user.in_dialog(lambda dialog: dialog.form.set_values({"count": 3}))
    user.trigger("compare.ensemble")
    user.wait_for_jobs()
    members = align_ensemble(family, 3)
    assert user.rows == list(compare_all(members).consensus)
    assert list(original.alignment) == list(family)
    accept_offer(workbench, "Open Each")
    opened = workbench.documents[2:]
    assert [each.title for each in opened] == ["family (1)", "family (2)", "family (3)"]
    assert [list(each.alignment) for each in opened] == [list(each) for each in members]
