import csv
import json
import re
import shutil
from xml.etree import ElementTree

import dendropy
import pytest

from aligndesk import write
from tests.helpers import tree_of
from tests.oracles import phylo as oracle

FASTA = ">a_1\nAAAAAAAAAA\n>b<&>\nAAAAAAAAAC\n>c:(x)\nAAAAACCCGA\n>d's\nAAAACCCCGA\n"
NAMES = ["a_1", "b<&>", "c:(x)", "d's"]


@pytest.fixture
def fasta(tmp_path):
    path = tmp_path / "in.fa"
    path.write_text(FASTA)
    return path


def test_newick_goes_to_standard_output(cli, fasta):
    status, out, _ = cli("tree", fasta, "--distance", "p", "--method", "upgma")
    assert status == 0
    assert out == "((a_1:0.05,b<&>:0.05):0.2,('c:(x)':0.05,'d''s':0.05):0.2);\n"


def test_a_bootstrap_labels_the_inner_branches(cli, fasta):
    out = cli("tree", fasta, "--bootstrap", 50, "--seed", 3).out
    ((split, support),) = oracle.split_supports(tree_of(out)).items()
    assert split == set(NAMES[2:])
    assert support > 80


@pytest.mark.parametrize(("name", "schema"), [("t.nwk", "newick"), ("t.NEX", "nexus")])
def test_dendropy_reads_the_files(cli, fasta, tmp_path, name, schema):
    assert cli("tree", fasta, "-o", tmp_path / name).status == 0
    tree = dendropy.Tree.get(path=tmp_path / name, schema=schema, preserve_underscores=True)
    assert [leaf.taxon.label for leaf in tree.leaf_nodes()] == NAMES


@pytest.mark.usefixtures("qapp")
@pytest.mark.parametrize("shape", ["rectangular", "circular", "unrooted"])
def test_an_svg_has_every_name_as_text(cli, fasta, tmp_path, shape):
    assert cli("tree", fasta, "-o", tmp_path / "t.svg", "--shape", shape).status == 0
    svg = ElementTree.parse(tmp_path / "t.svg")
    assert set(NAMES) <= {text.text for text in svg.iterfind(".//{*}text")}
    assert svg.find(".//{*}image") is None


@pytest.mark.usefixtures("qapp")
@pytest.mark.parametrize(("name", "magic"), [("t.pdf", b"%PDF"), ("t.png", b"\x89PNG")])
def test_other_figures_follow_the_extension(cli, fasta, tmp_path, name, magic):
    assert cli("tree", fasta, "-o", tmp_path / name).status == 0
    assert (tmp_path / name).read_bytes().startswith(magic)


def test_the_distances_can_be_saved(cli, fasta, tmp_path):
    cli("tree", fasta, "--distance", "p", "--save-distances", tmp_path / "d.csv")
    header, first, *_ = csv.reader((tmp_path / "d.csv").read_text().splitlines())
    assert header[1:] == NAMES
    assert list(map(float, first[1:])) == [0, 0.1, 0.4, 0.5]


@pytest.mark.parametrize(
    ("text", "flags", "status", "message"),
    [
        (">a\nACGT\n>b\nAC\n", [], 1, "align them first"),
        (">a\nACGT\n", [], 1, "at least two sequences"),
        (FASTA, ["--distance", "kimura"], 1, "does not apply to DNA"),
        (FASTA, ["--bootstrap", "-1"], 1, "Bootstrap replicates must be between"),
        (FASTA, ["--method", "guess"], 2, "invalid choice"),
        (">a\nACGT\n>b\nAC--\n>gone\n----\n", [], 0, "no residue to compare in gone"),
    ],
)
def test_trouble_is_told_in_a_sentence(cli, fasta, text, flags, status, message):
    fasta.write_text(text)
    outcome = cli("tree", fasta, *flags)
    assert outcome.status == status
    assert message in outcome.err


@pytest.fixture
def family(tmp_path):
    write(oracle.family(6, 200, rate=0.08), path := tmp_path / "family.fa")
    return path


def test_maximum_likelihood_shows_its_table_and_writes_its_report(cli, family, tmp_path):
    flags = ["--bootstrap", 100, "--alrt", 100, "--report", tmp_path / "run.json"]
    status, out, err = cli("tree", family, "--method", "ml", *flags)
    report = json.loads((tmp_path / "run.json").read_text())
    assert (status, len(re.findall(r"\)[\d.]+/[\d.]+:", out))) == (0, 3)
    assert re.search(rf"Model +ln L +Parameters +BIC +ΔBIC\n{re.escape(report['model'])} ", err)
    assert f"ln L = −{-report['log_likelihood']:,.2f}" in err
    assert f"under the {report['model']} model, chosen by" in report["methods"]


@pytest.mark.parametrize("method", [["nj"], ["ml", "--model", "JC"]])
def test_ensemble_support_counts_the_alignments_that_agree(cli, tmp_path, method):
    rows = ["AAAAAAGGGGTC", "AAAAAAGGGGTT", "CCCAAAGGGGTT", "CCCAAAGGGATT"]
    for name, order in {"1.fa": "abcd", "2.fa": "badc", "3.fa": "acbd", "4.fa": "abcd"}.items():
        (tmp_path / name).write_text("".join(map(">{}\n{}\n".format, order, rows)))
    out = cli("tree", tmp_path / "1.fa", "--method", *method, "--ensemble", tmp_path).out
    assert oracle.split_supports(tree_of(out)) == {frozenset("cd"): 75}


def test_an_ensemble_is_made_on_request(cli, family):
    supports = oracle.split_supports(tree_of(cli("tree", family, "--ensemble", 2).out))
    assert len(supports) == 3
    assert 100 in set(supports.values()) <= {0, 50, 100}


@pytest.mark.skipif(not shutil.which("iqtree2"), reason="IQ-TREE is not installed.")
def test_iqtree_keeps_our_names_and_agrees_with_us(cli, fasta, tmp_path):
    values = []
    for method in ("iqtree", "ml"):
        flags = ["--model", "JC", "--alrt", 1000, "--report", tmp_path / "run.json"]
        tree = tree_of(cli("tree", fasta, "--method", method, *flags).out)
        assert list(oracle.split_supports(tree)) == [set(NAMES[2:])]
        values.append(json.loads((tmp_path / "run.json").read_text())["log_likelihood"])
    assert values[0] == pytest.approx(values[1], abs=0.01)
    failed = cli("tree", fasta, "--method", "iqtree", "--model", "NONE")
    assert (failed.status, "IQ-TREE failed" in failed.err) == (1, True)
