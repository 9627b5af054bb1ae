"""The real IQ-TREE, FastTree and MrBayes take the files that we write, or we say they will not."""

import shutil
import subprocess

import numpy as np
import pytest

from aligndesk.core.io.alignments.files import parse, render
from aligndesk.core.io.trees.files import parse_trees
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.model.edits.residues import delete_columns

ROWS = [
    "ACGTACGTACGTAAGGCC-T",
    "ACGTACGAACGTAAGGCCTA",
    "ACCTACGAACGTAAGGCATA",
    "ACCTACGAACCTAAGCCATN",
]
USUAL = ["Genus_a", "sp|P69905|HBA", "A/Texas/1/2007", "hCoV-19.x"]
AWKWARD = ["Müller 1", "müller_1", "12", "x" * 120]


@pytest.fixture
def run(tmp_path):
    """Give a program an alignment as `in`. Returns its exit status and its output."""

    def run(program, data, *arguments):
        if not shutil.which(program):
            pytest.skip(f"{program} is not installed")
        (tmp_path / "in").write_bytes(data)
        ended = subprocess.run(
            [program, *arguments],
            cwd=tmp_path,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=120,
        )
        return ended.returncode, ended.stdout.decode(errors="replace")

    return run


def mrbayes_takes(run, data):
    _, output = run("mb", data, "in")
    return "Successfully read matrix" in output and "Error" not in output


def iqtree_takes(run, data):
    return run("iqtree2", data, "-s", "in", "-m", "JC", "-n", "0", "-redo", "-quiet")[0] == 0


@pytest.mark.parametrize("format", ["fasta", "phylip", "clustal", "msf", "nexus", "nexus-safe"])
def test_iqtree(run, format):
    assert iqtree_takes(run, render(Alignment.from_sequences(ROWS, USUAL), format).data)


@pytest.mark.parametrize("format", ["fasta", "phylip"])
def test_fasttree(run, format):
    data = render(Alignment.from_sequences(ROWS, USUAL), format).data
    status, newick = run("FastTree", data, "-nt", "-quiet", "in")
    assert status == 0
    assert sorted(parse_trees(newick, "out")[0].names) == sorted(USUAL)


@pytest.mark.parametrize("name", [*USUAL, "a b", "é", "x" * 120])
def test_the_warning_comes_exactly_when_mrbayes_refuses_a_name(run, name):
    written = render(Alignment.from_sequences(ROWS, [name, "b", "c", "d"]), "nexus")
    assert mrbayes_takes(run, written.data) == (written.advice == [])
    assert all("--format nexus-safe" in sentence for sentence in written.advice)


@pytest.mark.parametrize("names", [USUAL, AWKWARD])
def test_both_take_the_safe_dialect(run, names):
    alignment = Alignment.from_sequences([*ROWS[:3], "acguacgrnnXX!AGCCATA"], names)
    assert "will refuse !, X, n, r and u" in render(alignment, "nexus").advice[1]
    written = render(alignment, "nexus-safe")
    assert written.advice == []
    assert parse(written.data, "out").alignment.text(3) == "acgTacgRNN???AGCCATA"
    assert mrbayes_takes(run, written.data)
    assert iqtree_takes(run, written.data)


def test_mrbayes_runs_its_own_block_after_trimming_and_renaming(run):
    text = render(Alignment.from_sequences(ROWS, USUAL), "nexus").data + (
        b"begin sets; charset tail = 11-20; end;\n"
        b"begin mrbayes; charset head = 1-10; partition two = 2: head, tail;\n"
        b"set partition=two; outgroup 'hCoV-19.x'; exclude 19-20; end;\n"
    )
    alignment = parse(text, "in").alignment
    delete_columns(alignment, np.array([0, 1])).apply(alignment, Change())
    written = render(alignment, "nexus-safe")
    assert b"outgroup hCoV_19.x; exclude 17-18;" in written.data
    assert mrbayes_takes(run, written.data)
