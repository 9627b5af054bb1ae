"""Other programs are found and run as the preferences say."""

import sys

import pytest
from PySide6.QtWidgets import QLabel

from aligndesk.core.runtime import programs

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a shell script")

# Notes its arguments, and returns its last one, which is the file of sequences.
STAND_IN = """#!/bin/sh
printf '%s\\n' "$@" > "$0.arguments"
for last; do :; done
/bin/cat "$last"
"""


@pytest.fixture(autouse=True)
def nothing_installed(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path / "empty"))
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setattr(programs, "_PACKAGE_MANAGERS", ())
    yield
    programs.configure({})


def install(path):
    path.parent.mkdir(parents=True)
    path.write_text(STAND_IN)
    path.chmod(0o755)
    return path


def test_a_path_and_arguments_are_used_at_once_and_kept(user, workbench, tmp_path):
    mafft = install(tmp_path / "my tools" / "mafft-7")
    document = user.open("MKVL", "MRVL")
    assert not workbench.actions["method.mafft"].isEnabled()

    def fill(dialog):
        dialog.rows["mafft"].path.setText(str(mafft))
        dialog.rows["mafft"].arguments.setText(r'--op 2 --aamatrix "C:\my files\m"')

    user.in_dialog(fill)
    user.trigger("programs.set_up")
    user.in_dialog()
    user.trigger("method.mafft")
    user.wait_for_jobs()
    assert document.method == "mafft"
    arguments = mafft.with_name("mafft-7.arguments").read_text().splitlines()
    assert arguments[-5:] == ["--op", "2", "--aamatrix", r"C:\my files\m", "sequences"]

    programs.configure({})
    user.start()
    user.open("MKVL", "MRVL")
    assert user.workbench.actions["method.mafft"].isEnabled()


@pytest.mark.parametrize(
    ("field", "text", "message"),
    [("path", "/absent", "cannot be run from /absent"), ("arguments", "'a", "closing quote")],
)
def test_a_setup_that_cannot_work_is_refused(user, workbench, field, text, message):
    said = []

    def fill(dialog):
        getattr(dialog.rows["muscle"], field).setText(text)
        dialog.accept()
        said.extend(label.text() for label in dialog.findChildren(QLabel) if label.isVisible())

    user.in_dialog(fill)
    user.trigger("edit.preferences")
    assert any(message in text for text in said)
    assert workbench.settings.get("programs", {}) == {}


def test_a_window_without_condas_path_finds_its_programs(user, tmp_path):
    install(tmp_path / "miniforge3" / "envs" / "phylo" / "bin" / "kalign")
    user.start()
    user.open("MKVL", "MRVL")
    assert user.workbench.actions["method.kalign"].isEnabled()
