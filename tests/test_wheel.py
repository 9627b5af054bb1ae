"""The built wheel: everything is in it, and it works away from the checkout."""

import os
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import zipfile
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.version import Version

ROOT = Path(__file__).parents[1]
FOLDERS = ("app", "core", "resources", "widgets")

OPEN_AND_ALIGN = """
import sys
from aligndesk.app.startup.qt_start import start_on_screen
application = start_on_screen()
from aligndesk.app.startup import assembly
assert assembly.__file__.startswith(sys.argv[1]), assembly.__file__
workbench = assembly.assemble()
workbench.quit_guards.clear()
workbench.prompts.error = sys.exit
workbench.actions["example.globins"].trigger()
workbench.actions["align.run"].trigger()
while workbench.jobs.running:
    application.processEvents()
print(workbench.document.method, len(workbench.document.alignment))
workbench.window.close()
"""


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    source = tmp_path_factory.mktemp("source")
    for folder in (*FOLDERS, "packaging/top_level"):
        shutil.copytree(ROOT / folder, source / folder)
    for name in ("pyproject.toml", "setup.py", "README.md"):
        shutil.copy(ROOT / name, source)
    command = [sys.executable, "-m", "build", "--wheel", "--no-isolation", source]
    subprocess.run(command, check=True, capture_output=True, cwd=source)
    return next((source / "dist").glob("*.whl"))


def test_the_wheel_holds_every_module_and_resource(wheel):
    expected = {
        f"aligndesk/{path.relative_to(ROOT).as_posix()}"
        for folder in FOLDERS
        for path in (ROOT / folder).rglob("*")
        if path.is_file() and path.suffix != ".pyc"
    } | {"aligndesk/__init__.py", "aligndesk/__init__.pyi", "aligndesk/py.typed"}
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if name.startswith("aligndesk/")} == expected


def test_the_installed_window_aligns_an_example_and_writes_nothing_beside_itself(wheel, tmp_path):
    shutil.unpack_archive(wheel, tmp_path, "zip")
    before = set(tmp_path.rglob("*"))
    # Without `site`, the editable install of the checkout is out of reach.
    paths = os.pathsep.join([str(tmp_path), sysconfig.get_path("purelib")])
    command = [sys.executable, "-S", "-B", "-c", OPEN_AND_ALIGN, tmp_path]
    environment = os.environ | {"PYTHONPATH": paths}
    assert subprocess.check_output(command, env=environment, cwd=tmp_path).split() == [
        b"auto",
        b"45",
    ]
    assert set(tmp_path.rglob("*")) == before


def test_the_oldest_libraries_that_are_tested_are_the_oldest_allowed():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    allowed = {
        each.name: next(
            Version(limit.version) for limit in each.specifier if limit.operator == ">="
        )
        for each in map(Requirement, project["dependencies"])
    }
    lines = (ROOT / "packaging" / "oldest.txt").read_text("utf-8").splitlines()
    pins = (line.split("==") for line in lines if not line.startswith("#"))
    assert {name: Version(version) for name, version in pins} == allowed
