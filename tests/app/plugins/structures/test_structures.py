import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QPushButton

from aligndesk.app.plugins.files.recorder import Recorder
from aligndesk.app.plugins.structures.controller import StructureController
from aligndesk.core.io.structures.reading import read_chains
from aligndesk.core.model.edits.residues import erase
from aligndesk.core.model.selection import Block, Selection
from aligndesk.core.runtime.task import Task
from aligndesk.core.structure.mapping import structures_of
from aligndesk.widgets.editor.view import Cell
from aligndesk.widgets.structure.colouring import COLOURINGS
from aligndesk.widgets.structure.scene import Residue, rgb
from tests.structures import FINGERS, finger

FILES = [FINGERS / f"{name}.pdb.gz" for name in ("1zaa1", "1sp2", "2drp1")]


def settle(user):
    """Timers start jobs, and their results start timers."""
    for _ in range(4):
        QTest.qWait(5)
        user.wait_for_jobs()


def press_button(user, text):
    buttons = user.workbench.window.findChildren(QPushButton)
    next(each for each in buttons if each.text() == text).click()
    settle(user)


def panel_of(user):
    return user.workbench.findChild(StructureController).panel


def table(user):
    lines = map(panel_of(user).table.topLevelItem, range(panel_of(user).table.topLevelItemCount()))
    return [[line.text(column) for column in range(4)] for line in lines]


def tm_score(user, line=1):
    settle(user)
    return float(table(user)[line][3])


def colour_by(user, name):
    panel_of(user).chooser.activated.emit(list(COLOURINGS).index(name))
    settle(user)


def track_names(user):
    return [track.name for track in user.workbench.view.tracks]


@pytest.fixture
def canvas(user):
    """Three structures, opened together and aligned at the window's suggestion."""
    user.workbench.open_requested.emit(FILES)
    settle(user)
    press_button(user, "Align by Structure")
    user.wait_until(lambda: panel_of(user).canvas.drawing)
    return panel_of(user).canvas


def test_files_opened_together_are_one_family_with_a_panel_and_tracks(user, canvas):
    assert [each.alignment.names for each in user.workbench.documents] == [
        ["1zaa1", "1sp2", "2drp1"]
    ]
    assert canvas.isVisible()
    assert not user.notices
    assert track_names(user)[:5] == ["secondary"] * 3 + ["confidence", "lddt"]
    user.trigger("track.secondary")
    assert "secondary" not in track_names(user)


def test_the_superposition_follows_an_edit_and_its_undo(user, canvas):
    before, place = tm_score(user), canvas.scene.chains[1].posed.transform
    agreement = next(each for each in user.workbench.view.tracks if each.name == "lddt")
    columns = np.arange(user.workbench.view.alignment.width)
    lddt = agreement.values(user.workbench.view, columns).mean()
    user.click((1, 0))
    user.press("Space", "Space")
    assert tm_score(user) < before - 0.1
    assert not np.allclose(canvas.scene.chains[1].posed.transform, place, atol=0.1)
    assert agreement.values(user.workbench.view, columns).mean() < lddt - 0.1
    user.press("Ctrl+Z", "Ctrl+Z")
    assert tm_score(user) == before


def test_the_cursor_and_the_selection_go_both_ways(user, canvas):
    view = user.workbench.view
    for line in (1, 2):
        panel_of(user).table.topLevelItem(line).setCheckState(0, Qt.CheckState.Unchecked)
    user.wait_until(lambda: len(canvas.drawing.scene.chains) == 1)
    (shown,) = canvas.scene.chains

    def click(number, held=Qt.KeyboardModifier.NoModifier):
        point = canvas.place_of(Residue(shown, number), canvas.camera).toPoint()
        QTest.mouseClick(canvas, Qt.MouseButton.LeftButton, held, point)
        settle(user)

    click(29)
    assert view.cursor == (0, shown.columns[29])
    assert canvas.scene.cursor_residue.label == "1zaa1: Gln 32, chain A"
    labels = user.workbench.window.statusBar().findChildren(QLabel)
    assert any("Gln 30" in each.text() and "Gln 32, chain A" in each.text() for each in labels)
    click(7, Qt.KeyboardModifier.ShiftModifier)
    assert np.flatnonzero(canvas.scene.chains[0].selected).tolist() == list(range(7, 30))
    QTest.mouseClick(canvas, Qt.MouseButton.LeftButton, pos=QPoint(1, 1))
    assert not view.selection


def test_showing_only_the_selected_rows_and_all_again(user, canvas):
    for rows, expected in (([2], ["2drp1"]), ([], ["1zaa1", "1sp2", "2drp1"])):
        user.workbench.view.select_rows(np.array(rows, int))
        user.trigger("structure.only")
        settle(user)
        assert [each.posed.name for each in canvas.scene.chains] == expected
        ticked = panel_of(user).table.topLevelItem(0).checkState(0) == Qt.CheckState.Checked
        assert ticked == (not rows)


def test_dragging_turns_the_near_side_with_the_mouse(user, canvas):
    before, picture = canvas.camera, canvas.drawing.image.copy()
    QTest.mousePress(canvas, Qt.MouseButton.LeftButton, pos=QPoint(50, 50))
    QTest.mouseMove(canvas, QPoint(80, 60))
    QTest.mouseRelease(canvas, Qt.MouseButton.LeftButton, pos=QPoint(80, 60))
    x, y, _ = canvas.camera.rotation @ before.rotation[2]
    assert x > -y > 0
    user.wait_until(lambda: canvas.drawing.image != picture)
    user.trigger("structure.reset")
    assert np.allclose(canvas.camera.rotation, before.rotation)


def test_colours_follow_the_editor_and_each_choice_differs(user, canvas):
    seen = {}
    for name in COLOURINGS:
        colour_by(user, name)
        if name == "reliability":
            user.wait_until(lambda: len(np.unique(canvas.scene.chains[0].posed.colours[5:25])) > 3)
        seen.setdefault(canvas.scene.chains[0].posed.colours.tobytes(), []).append(name)
    assert list(seen.values()) == [[name] for name in COLOURINGS]
    colour_by(user, "editor")
    user.trigger("scheme.taylor")
    settle(user)
    scheme = user.workbench.view.scheme
    expected = [rgb(scheme.swatches[scheme.table[ord(x)] - 1].colour) for x in finger().sequence]
    assert np.array_equal(canvas.scene.chains[0].posed.colours, expected)


def test_attaching_is_one_step_and_a_stranger_can_become_a_row(user):
    document = user.open("MKV" + finger().sequence, "MKVLAAGIVGLLLAQWERTY", names=["egr1", "other"])
    user.trigger("structure.attach", FILES[:2])
    settle(user)
    assert list(structures_of(document.alignment)) == [0]
    assert user.notices == ["1sp2 matches no row."]
    press_button(user, "Add as a Row")
    assert list(structures_of(document.alignment)) == [0, 2]
    user.trigger("structure.remove")
    assert list(structures_of(document.alignment)) == [2]
    for _ in range(3):
        document.undo_stack.undo()
    settle(user)
    assert not document.alignment.attachments
    assert not panel_of(user).isVisible()


def test_a_project_keeps_the_structures_the_reference_and_the_fitted_part(user, canvas, tmp_path):
    view = user.workbench.view
    view.go_to(Cell(1, 0))
    user.trigger("structure.reference")
    view.select(Selection.of(Block.of([1], 20, 30)))
    user.trigger("structure.columns")
    settle(user)
    before, path = table(user), tmp_path / "fingers.aligndesk"
    assert before[1][3] == "reference"
    assert 3 <= int(before[0][1]) <= 10
    user.trigger("file.save_as", (path, "AlignDesk project"))
    settle(user)
    user.start().open_requested.emit([path])
    user.wait_until(lambda: table(user) == before)


def test_structures_survive_a_crash_after_residues_were_deleted(user, canvas, home):
    user.workbench.document.apply(
        "Erase", erase(user.workbench.document.alignment, [Block.of([0], 10, 14)])
    )
    expected = structures_of(user.workbench.document.alignment)[0].residues
    user.wait_until(lambda: user.workbench.service(Recorder).is_up_to_date)
    workbench = user.start_after_crash(home, user.copy_recovery_files(home))
    press_button(user, "Restore")
    restored = structures_of(workbench.document.alignment)
    assert len(restored) == 3
    assert restored[0].residues.tolist() == expected.tolist() != list(range(len(expected)))


def test_exports(user, canvas, tmp_path):
    user.in_dialog()
    user.trigger("structure.picture", (tmp_path / "view.png", "PNG image"))
    user.trigger("structure.export", (tmp_path / "my view.pml", "PyMOL"))
    settle(user)
    picture = QImage(tmp_path / "view.png")
    assert (picture.width(), round(picture.dotsPerMeterX() * 0.0254)) == (2008, 600)
    assert picture.pixelColor(0, 0).name() == "#ffffff"
    small = picture.scaled(20, 20)
    assert len({small.pixel(x, y) for x in range(20) for y in range(20)}) > 20
    assert "open my_view_structures/1sp2.pdb" in (tmp_path / "my view.cxc").read_text()
    written = {each.name: each for each in read_chains([tmp_path / "my_view_structures"], Task(1))}
    points = np.concatenate([written[name].trace for name in ("1zaa1", "1sp2", "2drp1")])
    assert points == pytest.approx(canvas.scene.points, abs=1e-3)


def test_the_example_opens(user):
    user.trigger("example.zinc_fingers")
    user.wait_until(lambda: len(table(user)) == 8)
