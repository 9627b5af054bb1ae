"""Settings and fixtures for the whole suite."""

import os
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if os.name == "nt":  # where the offscreen platform finds no fonts by itself
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["WINDIR"], "Fonts")))
    # The tests read and write text as on other systems: in UTF-8, and with plain line ends.
    _read, _write = Path.read_text, Path.write_text
    Path.read_text = lambda path, encoding="utf-8", *a, **k: _read(path, encoding, *a, **k)
    Path.write_text = lambda path, text, encoding="utf-8", errors=None, newline="": _write(
        path, text, encoding, errors, newline
    )

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

SHARED = Path(__file__).parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of reference data beside the checkout."""
    if not SHARED.is_dir():
        pytest.skip("the reference data is not at ../shared")
    return SHARED


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """Keep settings, logs and recovery files out of the real user's folders."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("ALIGNDESK_HOME", str(folder))
    return folder


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capfd):
    """Run the `aligndesk` command in this process."""
    from aligndesk.app.cli import main

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return Outcome(status, *capfd.readouterr())

    return run
