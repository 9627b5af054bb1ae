"""What a new user does first, from dropping a file to exporting its tree."""

import warnings
from xml.etree import ElementTree

import dendropy
import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

from aligndesk import resources
from aligndesk.core import build_tree, read, write


def drop(window, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    how = (
        Qt.DropAction.CopyAction,
        data,
        Qt.MouseButton.LeftButton,
        Qt.KeyboardModifier.NoModifier,
    )
    with warnings.catch_warnings(action="ignore"):  # new Qt deprecates the form of old Qt
        QApplication.sendEvent(window, QDragEnterEvent(QPoint(300, 300), *how))
    QApplication.sendEvent(window, QDropEvent(QPointF(300, 300), *how))


def total_length(newick):
    return dendropy.Tree.get(data=newick, schema="newick").length()


def test_open_align_edit_and_export(user, workbench, tmp_path):
    path = tmp_path / "globins.msf"
    family = read(resources.FOLDER / "examples" / "globins.fasta").take(range(0, 45, 9))
    write(family.with_matrix(family.matrix), path)
    drop(workbench.window, path)
    user.wait_until(workbench.has_document)
    document, sequences = workbench.document, [row.replace("-", "") for row in user.rows]

    def set_piece_length(dialog):
        spin = dialog.form.fields["stop_size"].widget
        spin.selectAll()
        QTest.keyClicks(spin, "25")

    def cost():
        labels = workbench.window.statusBar().findChildren(QLabel)
        return "".join(label.text() for label in labels if label.text().startswith("cost"))

    user.in_dialog(set_piece_length)
    user.trigger("method.dca")
    user.wait_until(lambda: document.method == "dca" and "above bound" in cost())
    user.wait_for_jobs()
    assert document.parameters["stop_size"] == 25
    aligned, aligned_cost = user.rows, cost()
    tracks = workbench.editor.tracks.grab().toImage()

    user.click((1, 20))
    user.press("Space", "Space", "Space")
    user.drag((1, 23), (1, 26))
    user.drag((1, 24), (1, 22))
    assert user.rows[1][:29] == f"{aligned[1][:20]}-{aligned[1][20:24]}--{aligned[1][24:26]}"
    user.wait_until(lambda: cost() != aligned_cost)
    assert workbench.editor.tracks.grab().toImage() != tracks
    user.press(*["Ctrl+Z"] * 4)
    assert user.rows == aligned
    user.press(*["Ctrl+Y"] * 4, "Ctrl+S")
    user.wait_until(lambda: not document.modified)
    user.wait_for_jobs()
    saved = read(path)
    assert list(saved) == user.rows
    assert [row.replace("-", "") for row in saved] == sequences

    user.trigger("tree.export", (tmp_path / "tree.nwk", "Newick"))
    user.in_dialog()
    user.trigger("tree.export_figure", (tmp_path / "tree.svg", "SVG"))
    exported = total_length((tmp_path / "tree.nwk").read_text())
    assert exported == pytest.approx(total_length(build_tree(saved).newick()))
    labels = ElementTree.parse(tmp_path / "tree.svg").findall(".//{*}text")
    assert set(saved.names) <= {label.text for label in labels}
    assert not user.errors
