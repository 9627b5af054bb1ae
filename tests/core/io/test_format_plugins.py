"""A format that another package installs is seen by the commands and the Python API."""

import sys

import pytest

import aligndesk
from aligndesk.core.io.alignments import registry

MODULE = """
import json
from aligndesk import Alignment, Format

def read(file):
    file.task.warn("Read by a plug-in.")
    return Alignment.from_sequences(json.loads(file.text))

def write(alignment, out):
    out.line(json.dumps(dict(zip(alignment.names, alignment))))

ROWS = Format("rows", "Rows as JSON", (".rows",), read=read, write=write)
FOLDER = Format(
    "folder",
    "Folder",
    (),
    read=lambda file: Alignment.from_sequences([p.read_text() for p in file.path.iterdir()]),
    recognises=lambda file: file.is_folder and file.path.name == "rows",
)
USURPER = Format("fasta", "Not FASTA", (".fasta",), write=write)
"""


@pytest.fixture(autouse=True)
def installed(tmp_path, monkeypatch):
    (tmp_path / "rows_plugin.py").write_text(MODULE)
    (tmp_path / "rows-1.dist-info").mkdir()
    (tmp_path / "rows-1.dist-info/METADATA").write_text("Name: rows\nVersion: 1\n")
    entries = "".join(f"{n} = rows_plugin:{n}\n" for n in ("ROWS", "FOLDER", "USURPER", "ABSENT"))
    (tmp_path / "rows-1.dist-info/entry_points.txt").write_text(f"[aligndesk.formats]\n{entries}")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.chdir(tmp_path)
    registry._plugins.cache_clear()
    yield
    registry._plugins.cache_clear()
    sys.modules.pop("rows_plugin", None)


def test_commands_write_and_read_it(cli, tmp_path):
    (tmp_path / "in.fasta").write_text(">a note\nAC-T\n>b\nACGT\n")
    written = cli("convert", "in.fasta", "--format", "rows")
    assert written.out == '{"a": "AC-T", "b": "ACGT"}\n'
    assert "Rows as JSON has no place for descriptions" in written.err
    assert cli("convert", "in.fasta", "-o", "out.rows.gz").status == 0
    assert cli("convert", "out.rows.gz") == (
        0,
        ">a\nAC-T\n>b\nACGT\n",
        "warning: Read by a plug-in.\n",
    )
    assert "rows" in cli("convert", "--help").out


def test_the_python_api_reads_a_folder_through_it(tmp_path):
    (tmp_path / "rows").mkdir()
    (tmp_path / "rows/a").write_text("ACGT")
    assert list(aligndesk.read("rows")) == ["ACGT"]


def test_a_plug_in_cannot_replace_a_format_of_ours():
    assert registry.FORMATS["fasta"].title == "FASTA"
    assert {"rows", "folder"} < set(registry.FORMATS)


def test_our_own_formats_need_no_plug_in_to_be_loaded(cli, tmp_path):
    (tmp_path / "in.fasta").write_text(">a\nACGT\n")
    assert cli("convert", "in.fasta", "--format", "nexus").status == 0
    assert "rows_plugin" not in sys.modules
