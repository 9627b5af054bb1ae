"""The Snakemake workflow, run by Snakemake itself."""

import json
import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from aligndesk import robinson_foulds

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the rules are written for a POSIX shell")

SNAKEFILE = Path(__file__).parents[1] / "workflow" / "Snakefile"
SPECIES = "((oak:.05,beech:.05):.08,(fir:.06,pine:.04):.08,(fern:.09,moss:.11):.08);"


def snakemake(folder, *arguments):
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    return subprocess.run(
        [sys.executable, "-m", "snakemake", "--snakefile", SNAKEFILE, "--cores", "1", *arguments],
        cwd=folder,
        env=os.environ | {"PATH": path},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=False,
    )


def test_families_become_trees_and_figures_and_one_concatenated_tree(tmp_path, cli):
    genes, results = tmp_path / "my genes", tmp_path / "results"
    genes.mkdir()
    (tmp_path / "species.nwk").write_text(SPECIES)
    for seed, name in enumerate(["rbcL.v2.fa.gz", "heat shock 70.fasta"]):
        flags = ["--alphabet", "dna", "--length", 600, "--seed", seed, "-o", genes / name]
        assert cli("simulate", "--tree", tmp_path / "species.nwk", *flags).status == 0
    (genes / "notes.txt").write_text("This is no family.")
    settings = ["--config", "families=my genes", "model=HKY+F", "bootstrap=100", "outgroup=moss"]

    done = snakemake(tmp_path, *settings)

    assert done.returncode == 0, done.stdout
    figures = [results / "figures" / f"{name}.pdf" for name in ("rbcL.v2", "heat shock 70")]
    for figure in (*figures, results / "concatenated" / "tree.pdf"):
        assert figure.read_bytes().startswith(b"%PDF")
    for tree in (results / "trees" / "rbcL.v2.nwk", results / "concatenated" / "tree.nwk"):
        assert robinson_foulds(tree, tmp_path / "species.nwk").distance == 0
    report = json.loads((results / "concatenated" / "tree.json").read_text("utf-8"))
    assert [each["model"] for each in report["partitions"]] == ["HKY+F", "HKY+F"]

    assert "warning" not in (results / "logs" / "concatenate.log").read_text("utf-8")

    again = snakemake(tmp_path, "--dry-run", *settings[:-1], "outgroup=fern")
    assert "rule concatenated_figure:" in again.stdout
    assert "rule concatenated_tree:" not in again.stdout


@pytest.mark.parametrize(
    ("files", "setting", "message"),
    [
        ([], "seed=1", "There is no FASTA file in families."),
        (["a.fa", "a.fasta"], "seed=1", "would give results of the same name."),
        (["$HOME.fa"], "seed=1", "a family's name cannot contain '$'."),
        (["a.fa"], "bootstraps=5", "There is no setting bootstraps."),
    ],
)
def test_a_wrong_start_is_explained(tmp_path, files, setting, message):
    (tmp_path / "families").mkdir()
    for name in files:
        (tmp_path / "families" / name).write_text(">x\nACGT\n>y\nACT\n")
    done = snakemake(tmp_path, "--config", setting)
    assert done.returncode != 0
    assert message in done.stdout
