import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from aligndesk.app.cli.commands import align
from aligndesk.core.msa.registry import available_methods

DOCS = Path(__file__).parents[3] / "docs"
UNIT = "MQIFVKTLTGKWITLEVEPSDCHENY"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in.fa").write_text(f">a\nGGPP{UNIT * 3}\n>b\n{UNIT * 2}RRAA\n")


def rows(outcome):
    return ["".join(record.split()[1:]) for record in outcome.out.split(">")[1:]]


def command(*arguments, **variables):
    return subprocess.run(
        [sys.executable, "-m", "aligndesk.app", *arguments],
        env=os.environ | variables,
        capture_output=True,
        text=True,
    )


@pytest.mark.parametrize("method", ["auto", "consistency", "dca", "anchored"])
def test_anchors_from_a_file_hold(cli, method):
    Path("in.anc").write_text("1 2 1 53 4 1.5\n")
    first, second = rows(cli("align", "in.fa", "--method", method, "--anchors", "in.anc"))
    assert first.index("GGPP") == second.index("RRAA")


def test_contradictory_anchors_name_their_lines(cli):
    Path("in.anc").write_text("1 2 1 53 4 1\n1 2 9 1 1 1\n")
    outcome = cli("align", "in.fa", "--anchors", "in.anc")
    assert (outcome.status, outcome.out) == (1, "")
    assert re.search("in.anc: .*“line 1”.*“line 2”", outcome.err)


def test_found_repeats_feed_the_method_that_they_imply(cli):
    assert "Found 5 repeats of 1 type" in cli("repeats", "in.fa", "-o", "found.csv").err
    assert Path("found.csv").read_text().splitlines()[1] == "a,5,30,R1"
    Path("type.fa").write_text(f">any\n{UNIT}\n")
    flags = "--repeats found.csv --repeat-alignment type.fa --stringency strict -T 3"
    assert cli("align", "in.fa", *flags.split(), "--report", "r.json").status == 0
    report = json.loads(Path("r.json").read_text())
    assert (report["method"], report["threshold"], report["separation_index"]) == ("repeats", 3, 1)
    assert report["correct_repeat_pairs"] == 2 * len(UNIT)
    assert (
        "no effect on auto"
        in cli("align", "in.fa", "--repeats", "found.csv", "--method", "auto").err
    )


@pytest.mark.parametrize(
    "flags", ["--anchors a --codons", "--anchors a --add b", "--repeat-alignment a", "--method x"]
)
def test_flags_that_cannot_work_are_bad_usage(cli, flags):
    assert cli("align", "in.fa", *flags.split()).status == 2


def test_a_program_that_is_not_installed_is_named(cli, monkeypatch):
    without = {name: each for name, each in available_methods().items() if name != "tcoffee"}
    monkeypatch.setattr(align, "available_methods", lambda: without)
    outcome = cli("align", "in.fa", "--method", "tcoffee")
    assert outcome.status == 1
    assert "T-Coffee is not installed" in outcome.err


def test_the_documented_plug_in_works(tmp_path):
    page = (DOCS / "other-aligners.md").read_text()
    code = re.search(r"```python\n(.*?)```", page, re.DOTALL)[1]
    group, name, target = re.search(r'entry-points\."(.+)"\]\n(\w+) = "(.+)"', page).groups()
    (tmp_path / f"{target.partition(':')[0]}.py").write_text(code)
    (about := tmp_path / "example-1.0.dist-info").mkdir()
    (about / "METADATA").write_text("Metadata-Version: 2.1\nName: example\nVersion: 1.0\n")
    (about / "entry_points.txt").write_text(f"[{group}]\n{name} = {target}\n")
    Path("in.fa").write_text(">a\nMKWL\n>b\nWL\n")
    done = command("align", "in.fa", "--method", name, PYTHONPATH=str(tmp_path))
    assert done.stdout == ">a\nMKWL\n>b\n--WL\n", done.stderr
