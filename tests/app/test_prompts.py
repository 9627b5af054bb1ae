"""The dialogs that the `user` fixture otherwise answers."""

import pytest
from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from aligndesk.app.shell.prompts import Prompts
from aligndesk.app.shell.settings import Settings


@pytest.mark.parametrize(
    ("kinds", "chosen", "complaints"),
    [({"Newick": ["nwk"]}, "tree.nwk", 1), ({"Table": [".tsv"], "SVG": ["svg"]}, "tree.SVG", 0)],
)
def test_only_a_picture_gets_a_pictures_name(
    qapp, monkeypatch, tmp_path, kinds, chosen, complaints
):
    names, errors, owner, window = iter(["tree.SVG", "tree.nwk"]), [], QObject(), QWidget()
    monkeypatch.setattr(Prompts, "_chosen_files", lambda *_: [tmp_path / next(names)])
    monkeypatch.setattr(Prompts, "error", lambda _, text: errors.append(text))
    path, _ = Prompts(window, Settings(owner)).file_to_save("Export", "tree", kinds)
    assert (path.name, len(errors)) == (chosen, complaints)
    assert all("tree.SVG is the name of a picture" in each for each in errors)
