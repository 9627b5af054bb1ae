"""What all commands share: reading options, wildcards, pipes and folders of results."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from aligndesk.app.cli import dispatch
from aligndesk.app.cli.batch import process_many
from aligndesk.core.runtime.task import Task


def test_the_encoding_can_be_named(cli, tmp_path):
    (tmp_path / "in").write_bytes(">Dvořák\nACGT\n".encode("cp1250"))
    assert "--encoding" in cli("convert", tmp_path / "in").err
    assert cli("convert", tmp_path / "in", "--encoding", "cp1250") == (0, ">Dvořák\nACGT\n", "")


def test_wildcards_are_expanded_for_windows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("b.fa", "a.fa", "[x] 1.fa", "c.txt"):
        Path(name).touch()
    given = ["align", "?.fa", "[x]*", "*.sto", "-o", "*.txt"]
    expected = ["align", "a.fa", "b.fa", "[x] 1.fa", "*.sto", "-o", "*.txt"]
    assert dispatch.expand_wildcards(given) == expected


def test_a_closed_pipe_is_no_error(tmp_path):
    (tmp_path / "in").write_text(">a\n" + "ACGT" * 100_000)
    command = [sys.executable, "-m", "aligndesk.app", "convert", tmp_path / "in"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_windows_calls_a_closed_pipe_an_invalid_argument(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert dispatch._is_closed_pipe(OSError(errno.EINVAL, "Invalid argument"))
    assert not dispatch._is_closed_pipe(OSError(errno.EINVAL, "Invalid argument", "a|b.fa"))


@pytest.fixture
def copy(tmp_path, monkeypatch):
    """Copy files into a folder, on a disk that ignores case."""
    monkeypatch.chdir(tmp_path)
    stat = os.stat

    def lowered(path):
        return path if Path(path).is_absolute() else str(path).lower()

    def process(source, target, _task):
        Path(lowered(target)).write_text(source)
        return {}

    for name in ("a/x.fa", "b/x.fa"):
        Path(name).parent.mkdir()
        Path(name).write_text("input")
    monkeypatch.setattr(os, "stat", lambda path, **options: stat(lowered(path), **options))
    return lambda sources, folder: process_many(sources, Path(folder), process, Task())


def test_results_whose_names_differ_only_in_case_do_not_overwrite_each_other(copy):
    reports = copy(["a/X.fa", "b/x.fa"], "o")
    assert reports["b/x.fa"] == {"error": "Its result would overwrite that of a/X.fa."}
    assert Path("o/x.fa").read_text() == "a/X.fa"


def test_an_input_is_not_overwritten_under_another_spelling(copy):
    reports = copy(["a/X.fa", "B/x.fa"], "b")
    assert all("overwrite the input B/x.fa" in report["error"] for report in reports.values())
    assert Path("b/x.fa").read_text() == "input"
