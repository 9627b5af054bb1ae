"""The three jobs of the tutorial, from the welcome page to their files."""

import pytest
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDockWidget, QPushButton

from aligndesk.app.plugins.dna.mutations import MutationController
from aligndesk.app.plugins.trees.controller import TreeController
from aligndesk.app.shell.prompts import Prompts

PROJECT = "AlignDesk project"


def begin(user, job):
    buttons = user.workbench.window.findChildren(QPushButton)
    next(button for button in buttons if button.accessibleName() == job).click()
    user.wait_for_jobs()


def click(user, title):
    notices = user.workbench.window.notices.notices
    next(notice.buttons[title] for notice in notices if title in notice.buttons).click()
    user.wait_for_jobs()


def open_panels(user):
    docks = user.workbench.window.findChildren(QDockWidget)
    return {dock.objectName() for dock in docks if not dock.isHidden()}


def test_from_proteins_to_a_tree(user, workbench, tmp_path):
    begin(user, "From proteins to a tree")
    user.press("Ctrl+L")
    user.wait_for_jobs()
    user.in_dialog(lambda dialog: user.wait_until(lambda: len(dialog.failing)))
    user.trigger("edit.trim")
    user.in_dialog(lambda dialog: dialog.form.set_values({"model": "LG", "fast": True}))
    user.trigger("tree.likelihood")
    trees = workbench.service(TreeController)
    user.wait_until(lambda: trees.has_tree() and len(trees.shown.tree.named_supports) == 2)
    user.wait_for_jobs()
    user.trigger("tree.root_midpoint")
    user.in_dialog()
    user.trigger("tree.export_figure", (tmp_path / "tree.svg", "SVG"))
    figure = (tmp_path / "tree.svg").read_text()
    assert all(f">{text}<" in figure for text in ("MYG_HORSE", "At nodes: SH-aLRT/UFBoot"))
    user.trigger("tree.copy_methods")
    methods = QGuiApplication.clipboard().text()
    for part in ("aligned with", "more than 50 % gaps", "LG model", "1,000", "at its midpoint"):
        assert part in methods

    newick = trees.shown.for_export().newick()
    user.trigger("file.save", (tmp_path / "globins.aligndesk", PROJECT))
    trees = user.start().service(TreeController)
    user.trigger("file.open", [tmp_path / "globins.aligndesk"])
    user.wait_until(trees.has_tree)
    user.wait_for_jobs()
    assert trees.shown.for_export().newick() == newick
    user.trigger("tree.copy_methods")
    assert QGuiApplication.clipboard().text() == methods


def test_from_traces_to_mutations(user, workbench, tmp_path):
    begin(user, "From traces to mutations")
    user.in_dialog()
    click(user, "Assemble…")
    assert user.notices == ["The assembly left 2 calls in doubt. Check the traces."]
    for column, letter in (250, "A"), (321, "Y"):
        click(user, "Next Doubt")
        assert workbench.view.cursor.column == column
        user.answers.append(letter)
        click(user, "Set Call…")
    click(user, "List Mutations")
    model = workbench.service(MutationController).panel.model
    user.wait_until(lambda: model.lines)
    assert [
        (model.index(line, 1).data(), model.index(line, 4).data())
        for line in range(model.rowCount())
    ] == [
        ("simA:E42V", "sample1"),
        ("A185T", "sample1"),
        ("C322Y (simA:R88R/C)", "sample2"),
        ("424-426", "sample3"),
        ("simA:F122-", "sample3"),
        ("G483A", "sample3"),
    ]
    titles = [track.title for track in workbench.view.tracks]
    assert "Quality" in titles
    assert "Trace" not in titles
    user.in_dialog()
    user.trigger("reference.figure", (tmp_path / "sites.svg", "SVG"))
    user.wait_until((tmp_path / "sites.svg").exists)
    assert all(f">{text}<" in (tmp_path / "sites.svg").read_text() for text in ("322", "Y"))


def test_a_family_with_structures(user, workbench):
    begin(user, "A family with structures")
    user.press("Ctrl+L")
    user.wait_for_jobs()
    assert workbench.document.method == "structure"
    assert not user.notices
    columns = ["".join(letters) for letters in zip(*user.rows, strict=True)]
    assert (columns.count("C" * 8), columns.count("H" * 8)) == (2, 1)  # ligands of the zinc


def test_panels_step_aside_while_they_have_nothing_to_show(user, workbench):
    assert open_panels(user) == set()
    for example, panels in (
        ("globins", {"tree"}),
        ("amplicon", set()),
        ("zinc_fingers", {"tree", "structure"}),
        ("kinases", {"tree"}),
    ):
        user.trigger(f"example.{example}")
        QGuiApplication.processEvents()
        user.wait_for_jobs()
        assert open_panels(user) == panels
    workbench.close(workbench.documents, ask=False)
    user.start()
    user.trigger("example.globins")
    assert open_panels(user) == {"tree"}
    user.trigger("panel.tree")
    user.trigger("example.amplicon")
    user.trigger("example.kinases")
    assert open_panels(user) == set()


@pytest.mark.parametrize(("example", "is_project"), [("amplicon", True), ("kinases", False)])
def test_save_suggests_a_project_if_a_sequence_file_would_lose_work(
    user, monkeypatch, example, is_project
):
    offered = []
    monkeypatch.setattr(Prompts, "file_to_save", lambda *arguments: offered.extend(arguments[-1]))
    user.trigger(f"example.{example}")
    user.trigger("file.save")
    assert (offered[0] == PROJECT) == is_project
