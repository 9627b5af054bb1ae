"""The commands identity, find and concat, and their functions."""

import json
import re
import shutil
import subprocess

import pytest

import aligndesk

PAIR = ">a\nMKVLE-\n>=b\nMRVL-W\n"
GENES = {
    "cox 1.fasta": ">oak\nACGTAC\n>fir\nACGTTC\n>elm\nACCTAC\n>ash\nTCCTAC\n",
    "rbcL.fasta": ">fir\nGGA-\n>yew\nGGTA\n>oak\nGCTA\n>ash\nGCTT\n",
}


@pytest.fixture
def genes(tmp_path):
    for name, text in GENES.items():
        (tmp_path / name).write_text(text)
    return [tmp_path / name for name in GENES]


def test_identity_names_its_denominator(cli, tmp_path):
    (tmp_path / "in").write_text(PAIR)
    status, out, err = cli("identity", tmp_path / "in")
    assert (status, out) == (0, "\ta\t'=b\na\t100.0\t75.0\n'=b\t75.0\t100.0\n")
    assert "columns where both rows have a residue" in err
    found = json.loads(cli("identity", tmp_path / "in", "--json", "--denominator", "columns").out)
    assert found == {"names": ["a", "=b"], "identity": [[1, 0.5], [0.5, 1]]}
    found = json.loads(cli("identity", tmp_path / "in", "--json", "--similarity").out)
    both = aligndesk.identity(tmp_path / "in", similarity=True)
    assert found["similarity"] == both.similarity.tolist() == [[1, 1], [1, 1]]
    assert found["identity"] == both.identity.tolist()


def test_identity_refuses_unaligned_sequences(cli, tmp_path):
    (tmp_path / "in").write_text(">a\nMKVLE\n>b\nMKV\n")
    status, _, err = cli("identity", tmp_path / "in")
    assert (status, "not aligned" in err) == (1, True)


def test_find_counts_residues_and_names_the_rows_without_a_match(cli, tmp_path):
    (tmp_path / "in").write_text(">a\nCC--GATTACA\n>b\nTGTAAACCCCC\n>c\nCCCCCCCCCCC\n")
    assert json.loads(cli("find", tmp_path / "in", "GATTRCA", "--mismatches", 1, "--json").out) == [
        {"name": "a", "start": 3, "end": 9, "strand": "+", "mismatches": 0},
        {"name": "b", "start": 1, "end": 7, "strand": "-", "mismatches": 1},
    ]
    _, out, err = cli("find", tmp_path / "in", "GATTRCA", "--mismatches", 1)
    assert out.splitlines()[2] == "b\t1\t7\treverse\t1\tGtTTACA"
    assert err.splitlines() == ["2 matches in 2 of 3 sequences.", "No match in c."]
    assert cli("find", tmp_path / "in", "AAAC", "--forward-only", "--json").out.count("name") == 1
    assert cli("find", tmp_path / "in", "GGGGGGGGGGGGGG", "--json")[:2] == (0, "[]\n")


def test_concat_pairs_rows_by_name_and_says_what_is_missing(cli, genes, tmp_path):
    status, out, err = cli("concat", *genes, "--partitions", tmp_path / "parts.txt")
    assert status == 0
    assert out.split() == [
        *(">oak", "ACGTACGCTA", ">fir", "ACGTTCGGA-", ">elm", "ACCTAC----"),
        *(">ash", "TCCTACGCTT", ">yew", "------GGTA"),
    ]
    assert "cox_1 is missing from 1 row: yew." in err
    assert "rbcL is missing from 1 row: elm." in err
    assert (tmp_path / "parts.txt").read_text() == "DNA, cox_1 = 1-6\nDNA, rbcL = 7-10\n"
    cli("concat", *genes, "-o", tmp_path / "all.nex")
    assert "charset rbcL = 7-10;" in (tmp_path / "all.nex").read_text()


@pytest.mark.parametrize(
    ("second", "message"),
    [
        (">oak\nAC\n>oak\nAT\n", "more than one row called oak"),
        (">oak\nMKEL\n", "is protein"),
        (">oak\nACG\n>fir\nAC\n", "not aligned"),
        (">Oak\nAC\n>fir\nAC\n", "oak and Oak"),
        (">X1\nAC\n>X2\nAC\n", "No name occurs in two alignments"),
    ],
)
def test_concat_explains_what_does_not_fit(cli, genes, second, message):
    genes[1].write_text(second)
    assert message in cli("concat", *genes).err


def test_concat_does_not_write_over_a_gene(cli, genes):
    assert cli("concat", *genes, "-o", genes[0]).status == 1
    assert cli("concat", *genes, "--partitions", genes[1]).status == 1
    assert [path.read_text() for path in genes] == list(GENES.values())


@pytest.mark.skipif(not shutil.which("iqtree2"), reason="IQ-TREE is not installed")
@pytest.mark.parametrize("partitions", ["parts.txt", "parts.nex"])
def test_iq_tree_takes_the_supermatrix_and_its_partitions(cli, genes, tmp_path, partitions):
    cli("concat", *genes, "-o", tmp_path / "all.fasta", "--partitions", tmp_path / partitions)
    command = ["iqtree2", "-s", "all.fasta", "-p", partitions, "-m", "JC", "-fast", "-T", "1"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert re.findall(r"DNA\s+4\s+(\d+)\s.*\s(cox_1|rbcL)", done.stdout) == [
        ("6", "cox_1"),
        ("4", "rbcL"),
    ]
