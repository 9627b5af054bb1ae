import sys

import pytest

from aligndesk.core.runtime.programs import run_program, usual_folders
from aligndesk.core.runtime.task import Task


def test_the_folders_of_homebrew_and_conda_are_found_on_a_mac(tmp_path):
    home = tmp_path / "Users" / "me"
    expected = [
        tmp_path / "opt/homebrew/bin",
        tmp_path / "usr/local/bin",
        home / "miniconda3/bin",
        tmp_path / "opt/homebrew/Caskroom/miniforge/base/bin",
        home / "miniconda3/envs/phylo/bin",
        tmp_path / "work/env/bin",
    ]
    for folder in (*expected, home / ".conda"):
        folder.mkdir(parents=True)
    listed = [home / "miniconda3", tmp_path / "work/env", tmp_path / "removed"]
    (home / ".conda" / "environments.txt").write_text("\n".join(map(str, listed)))
    assert usual_folders(home, root=tmp_path) == expected


@pytest.mark.skipif(sys.platform == "win32", reason="the programs are shell scripts")
def test_a_program_off_the_path_finds_its_helpers(tmp_path):
    for name, line in (("outer", "its-helper"), ("its-helper", "echo found")):
        (tmp_path / name).write_text(f"#!/bin/sh\n{line}\n")
        (tmp_path / name).chmod(0o755)
    assert run_program([str(tmp_path / "outer")], tmp_path, Task()).out == "found\n"
