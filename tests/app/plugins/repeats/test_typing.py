import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest

from aligndesk.app.plugins.trees.controller import TreeController
from aligndesk.core.repeats.typing.repeat_tables import kreiswirth_table
from aligndesk.widgets.repeats.window import EXPORTS, StudyWindow


def finished(user):
    user.wait_for_jobs()
    return user.workbench.window.findChildren(StudyWindow)[-1]


@pytest.fixture
def example(user):
    user.trigger("tandem.example")
    return finished(user)


def test_the_example_shows_blocks_distances_and_a_tree(user, example):
    assert example.caption.text() == "5 sequences typed; 10 distances, proven exact."
    assert sorted(user.workbench.service(TreeController).shown.tree.names) == example.study.names
    first_block = next(
        text for x in range(0, 200, 5) if "\n" in (text := example.blocks.describe(QPointF(x, 20)))
    )
    assert first_block.split("\n") == ["Y (11)", "GAGGAAGACAATAACAAGCCTGGC", "EEDNNKPG"]


def test_clicks_choose_the_pair_that_is_explained(example):
    left, keys = Qt.MouseButton.LeftButton, Qt.KeyboardModifier
    QTest.mouseClick(example.blocks.viewport(), left, keys.NoModifier, QPoint(20, 96))
    QTest.mouseClick(example.blocks.viewport(), left, keys.ShiftModifier, QPoint(20, 24))
    assert example.pair == (3, 0)
    example.tabs.setCurrentWidget(example.matrix)
    cell = example.matrix.box_of(1, 2).center().toPoint()
    QTest.mouseClick(example.matrix.viewport(), left, pos=cell)
    lines = example.history.chart.lines
    assert [line.label for line in lines[:2]] == ["t048", "t115"]
    assert sum(", cost 1" in line.note for line in lines) == 3


@pytest.mark.parametrize(("suffix", "start"), [("txt", b""), ("pdf", b"%PDF")])
def test_every_part_is_exported(user, example, tmp_path, suffix, start):
    for part, action in zip(EXPORTS, example.export_menu.actions(), strict=True):
        path = tmp_path / f"{part}.{suffix}"
        user.answers.append((path, ""))
        action.trigger()
        assert path.read_bytes().startswith(start)
        assert start or "t048" in path.read_text()


def test_pasted_text_is_typed_and_can_be_run_again_at_other_costs(user):
    user.in_dialog(lambda dialog: dialog.editor.setPlainText("a YBM\nb YBMBM\nc YSM"))
    user.trigger("tandem.open")
    window = finished(user)
    assert window.study.distances[0, 1] == 1
    assert window.notices.notices[0].text.startswith("c is left out")
    user.in_dialog(lambda dialog: dialog.form.set_values({"duplication_cost": 1.5}))
    window.change_button.click()
    assert finished(user).study.distances[0, 1] == 1.5


def test_the_open_dna_is_offered_first(user):
    rows = ["".join(r.dna for r in kreiswirth_table().read(text)) for text in ("YGM", "TKBB")]
    user.open(*rows, names=["ward 3", "ward 7"])
    user.in_dialog()
    user.trigger("tandem.open")
    isolates = finished(user).study.isolates
    assert [(each.name, each.succession) for each in isolates] == [
        ("ward 3", "YGM"),
        ("ward 7", "TKBB"),
    ]


def test_one_isolate_from_a_file_is_typed_without_a_tree(user, tmp_path):
    (tmp_path / "one.fa").write_text(">a\n26-23-17\n")
    user.in_dialog(lambda dialog: dialog.browse_button.click())
    user.trigger("tandem.open", [tmp_path / "one.fa"])
    window = finished(user)
    assert window.study.isolates[0].succession == "TJM"
    assert not window.tree_button.isEnabled()


def test_text_that_cannot_be_typed_is_explained_and_kept(user):
    user.in_dialog(lambda dialog: dialog.editor.setPlainText("a YSM"))
    user.trigger("tandem.open")
    user.wait_for_jobs()
    assert "the letter “S”" in user.errors[0]
    user.in_dialog(lambda d: d.editor.setPlainText(d.editor.toPlainText().replace("S", "G")))
    user.trigger("tandem.open")
    assert finished(user).study.names == ["a"]


def test_the_result_says_that_a_table_of_types_is_missing_and_takes_one(user, tmp_path):
    (tmp_path / "spatypes.txt").write_text("t048,11-12-21-17-34-22-33-25\n")
    user.in_dialog(lambda dialog: dialog.editor.setPlainText("ward7 YGFMBLPO"))
    user.trigger("tandem.open")
    (notice,) = finished(user).notices.notices
    assert notice.text.startswith("There is no table of types")
    user.answers.append([tmp_path / "spatypes.txt"])
    notice.buttons["Choose Table…"].click()
    window = finished(user)
    assert (window.study.isolates[0].type, window.notices.notices) == ("t048", [])
