import csv
from xml.etree import ElementTree

import dendropy
import pytest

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
        (FASTA, ["--method", "ml"], 2, "invalid choice"),
        (">a\nACGT\n>b\nAC--\n>gone\n----\n", [], 0, "no residue to compare in gone"),
    ],
)
def test_trouble_is_told_in_a_sentence(cli, fasta, text, flags, status, message):
    fasta.write_text(text)
    outcome = cli("tree", fasta, *flags)
    assert outcome.status == status
    assert message in outcome.err
