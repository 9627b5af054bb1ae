from aligndesk.core.io.alignments.files import load
from tests.helpers import tree_of


def test_simulate_writes_a_family_and_its_truth(cli, tmp_path):
    family, truth, tree = (tmp_path / name for name in ("in.fa", "true.aln", "true.nwk"))
    flags = ["--sequences", 5, "--length", 80, "--indel-rate", 0.05, "--seed", 3]
    outcome = cli("simulate", "-o", family, "--true-alignment", truth, "--true-tree", tree, *flags)
    aligned = load(truth).alignment
    assert outcome.status == 0
    assert "-" in "".join(aligned)
    assert load(family).alignment == aligned.ungapped()
    assert tree_of(tree.read_text()).names == aligned.names
    assert cli("simulate", *flags).out == family.read_text()
    assert "-" not in family.read_text()


def test_simulate_follows_a_given_tree(cli, tmp_path):
    (tree := tmp_path / "tree.nwk").write_text("((cat:0,lynx:0):0.5,dog:0.5);")
    lines = cli("simulate", "--tree", tree, "--length", 40, "--alphabet", "rna").out.split()
    assert lines[::2] == [">cat", ">lynx", ">dog"]
    assert lines[1] == lines[3] != lines[5]
    assert set(lines[1]) == set("ACGU")
    assert cli("simulate", "--tree", tree, "--sequences", 3).status == 2
