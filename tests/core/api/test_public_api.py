"""The names of `import aligndesk`, their docstrings, and the same results as the commands."""

import doctest
import inspect
import io
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from Bio import Phylo
from Bio.Seq import reverse_complement

import aligndesk
from aligndesk import core
from aligndesk.app.cli import commands
from aligndesk.core.runtime.discovery import module_names
from tests.helpers import simulated

ROOT = Path(__file__).parents[3]
FUNCTIONS = [name for name in aligndesk.__all__ if inspect.isfunction(getattr(aligndesk, name))]


def test_every_command_has_a_function():
    longer = {"tree": "build_tree", "rf": "robinson_foulds", "consensus": "consensus_tree"}
    assert {longer.get(name, name) for name in module_names(commands)} <= set(FUNCTIONS)


def test_the_manual_lists_every_name():
    page = (ROOT / "docs" / "python.md").read_text("utf-8")
    assert [name for name in aligndesk.__all__ if f"`{name}" not in page] == []


def test_the_names_of_the_first_release_stay_in_the_core():
    released = """AlignDeskError AlignDeskWarning Alignment Alphabet Method Options Result Task Tree
    align build_tree compare option read write"""
    for name in released.split():
        assert getattr(core, name) is getattr(aligndesk, name)


def test_importing_is_light_and_tells_the_version():
    script = (
        "import sys, aligndesk; from aligndesk import *; import aligndesk.core.scoring.cost as m;"
        "print(aligndesk.__version__, *{'numba', 'PySide6', 'Bio', 'gemmi'} & set(sys.modules))"
    )
    printed = subprocess.check_output([sys.executable, "-P", "-c", script], text=True)
    assert f'\nversion = "{printed.strip()}"\n' in (ROOT / "pyproject.toml").read_text("utf-8")


@pytest.mark.parametrize("name", [*sorted(set(FUNCTIONS) - {"option"}), "Alignment"])
def test_the_docstrings_name_the_parameters_and_their_examples_run(
    name, tmp_path, monkeypatch, qapp
):
    subject = getattr(aligndesk, name)
    if inspect.isfunction(subject):
        documented = subject.__doc__.partition("Args:")[2]
        assert [p for p in inspect.signature(subject).parameters if f"{p}:" not in documented] == []
    shutil.copy(ROOT / "tests/core/io/samples/version1.aligndesk", tmp_path / "study.aligndesk")
    monkeypatch.chdir(tmp_path)
    names = {each: getattr(aligndesk, each) for each in aligndesk.__all__}
    runner, report = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE), io.StringIO()
    for example in doctest.DocTestFinder().find(subject, name, module=False, globs=names):
        runner.run(example, out=report.write)
    assert runner.tries
    assert not runner.failures, report.getvalue()


@pytest.fixture
def family(tmp_path):
    aligndesk.write(simulated(5, 60, distance=80, indel_rate=0.05), tmp_path / "family.fa")
    return tmp_path / "family.fa"


def test_functions_give_what_their_commands_give(family, cli):
    def written(*arguments):
        return aligndesk.read(io.StringIO(cli(*arguments).out))

    def printed(*arguments):
        return json.loads(cli(*arguments, "--json").out)

    assert aligndesk.trim(family, max_gaps=0.1) == written("trim", family, "--max-gaps", 0.1)
    fewer = aligndesk.nonredundant(family, identity=0.5)
    assert fewer == written("nonredundant", family, "--identity", 0.5)
    assert len(fewer) < 5
    with pytest.warns(aligndesk.AlignDeskWarning, match="more than once"):
        assert aligndesk.merge(family, family) == written("merge", family, family)
    cost = aligndesk.score(family, gap_open=5).cost
    assert cost == pytest.approx(printed("score", family, "--gap-open", 5)["cost"])
    columns = printed("reliability", family)["columns"]
    assert aligndesk.reliability(family).columns == pytest.approx(columns, abs=1e-4)
    runs = aligndesk.sweep(family, stop_sizes=[5, 20], windows=[0], weightings=[0])
    lines = printed("sweep", family, "--stop-sizes", "5,20", "--windows", 0, "--weightings", 0)
    assert [run.cost for run in runs] == pytest.approx([line["cost"] for line in lines])
    assert aligndesk.simulate(seed=3).alignment.ungapped() == written("simulate", "--seed", 3)


def test_a_function_leaves_its_input_alone(family):
    given = aligndesk.read(family)
    assert aligndesk.trim(given, max_gaps=0).width < given.width
    assert given == aligndesk.read(family)


def test_write_takes_trees_and_open_files(tmp_path):
    aligndesk.write(Phylo.read(io.StringIO("(a:1,b:2,c:3);"), "newick"), tmp_path / "tree.nex")
    assert aligndesk.read_tree(tmp_path / "tree.nex").names == ["a", "b", "c"]
    for mode in ("w", "wb"):
        with (tmp_path / "rows.aln").open(mode) as file:
            aligndesk.write({"a": "ACGT", "b": "AC-T"}, file)
        assert (tmp_path / "rows.aln").read_text().startswith("CLUSTAL")


def test_a_wrong_keyword_lists_the_right_ones(family):
    with pytest.raises(aligndesk.AlignDeskError, match="no parameter 'gaps'; it has max_gaps"):
        aligndesk.trim(family, gaps=0.2)


def test_align_takes_the_commands_flags(tmp_path, cli):
    gene = simulated(2, 200, alphabet="dna", distance=5).ungapped()
    rows = aligndesk.Alignment.from_sequences([gene[0], reverse_complement(gene[1].rstrip("-"))])
    aligndesk.write(rows, tmp_path / "genes.fa")
    with pytest.warns(aligndesk.AlignDeskWarning, match="Reverse-complemented"):
        flipped = aligndesk.align(rows, flip=True)
    assert flipped == aligndesk.read(io.StringIO(cli("align", tmp_path / "genes.fa", "--flip").out))
    (tmp_path / "far.anc").write_text("1 2 1 101 5 9\n")
    anchored = aligndesk.align(gene, anchors=tmp_path / "far.anc")
    assert anchored.columns_of(0)[0] == anchored.columns_of(1)[100]
