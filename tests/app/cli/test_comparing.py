import json
import math
from xml.etree import ElementTree

import pytest

THREE = ">a\nMKVLAAGIWHDE\n>b\nMKVL--GIWHDE\n>c<&>\nMRVLAEGLWHEE\n"


@pytest.fixture
def file(tmp_path):
    def write(text, name="in.fa"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def test_compare_prints_the_three_figures_and_names_what_it_left_out(cli, file):
    test = file(">a\nMKVL\n>b\nM-KL\n>extra\nWWWW\n")
    reference = file(">b\nMk-L\n>a\nMkvL\n", "ref.fa")
    status, out, err = cli("compare", test, reference, "--json")
    assert status == 0
    assert json.loads(out) == pytest.approx({"sp": 2 / 3, "tc": 2 / 3, "overlap": 2 / 3})
    assert "Left out 1 row found only in the test alignment: extra." in err
    assert cli("compare", test, reference, "--core").out.split()[1::2] == ["1.0000"] * 3


def test_reliability_gives_a_value_for_each_column_and_residue(cli, file):
    found = json.loads(cli("reliability", file(THREE), "--json").out)
    assert list(found) == ["columns"]
    assert len(found["columns"]) == 12
    assert all(0 <= value <= 1 for value in found["columns"])
    residues = json.loads(cli("reliability", file(THREE), "--json", "--residues").out)["residues"]
    assert [value is None for value in residues[1]] == [letter == "-" for letter in "MKVL--GIWHDE"]
    table = [
        line.split("\t") for line in cli("reliability", file(THREE), "--residues").out.splitlines()
    ]
    assert table[0] == ["column", "reliability", "a", "b", "c<&>"]
    assert [float(line[1]) for line in table[1:]] == found["columns"]


def test_pair_reports_the_ensemble_and_repeats_its_samples(cli, file):
    arguments = "pair", file(THREE), "--rows", "b", "3", "--samples", 20, "-T", 3, "--json"
    status, out, err = cli(*arguments)
    found = json.loads(out)
    assert (status, found["names"]) == (0, ["b", "c<&>"])
    assert "warning" not in err
    assert found["entropy"] == pytest.approx(found["score"] - found["kt"] * found["log_z"])
    assert len(found["samples"]) == 20
    for sample in found["samples"]:
        assert [row.replace("-", "") for row in sample["rows"]] == ["MKVLGIWHDE", "MRVLAEGLWHEE"]
        assert math.log(sample["probability"]) == pytest.approx(
            sample["score"] / found["kt"] - found["log_z"]
        )
    assert cli(*arguments).out == out != cli(*arguments, "--seed", 2).out


def test_pair_says_which_rows_it_took_and_plots_them(cli, file, tmp_path, qapp):
    plain = cli("pair", file(THREE), "--samples", 5)
    assert "Took a and b" in plain.err
    assert cli("pair", file(THREE), "--samples", 5, "--plot", tmp_path / "p.svg").out == plain.out
    cli("pair", file(THREE), "--rows", "a", "c<&>", "--plot", tmp_path / "p.svg")
    texts = [text.strip() for text in ElementTree.parse(tmp_path / "p.svg").getroot().itertext()]
    assert {"a", "c<&>", "current"} <= set(texts)


@pytest.mark.parametrize(
    ("text", "arguments", "message"),
    [
        (">a\nMKVL\n", ["pair"], "needs at least two sequences"),
        (THREE, ["pair", "--rows", "a", "z"], "No sequence is called 'z'"),
        (THREE, ["pair", "-T", "0"], "Temperature must be between"),
        (THREE, ["pair", "--plot", "plot.txt"], "must end in .svg"),
        (">a\nMKVL\n>b\nMK\n", ["reliability"], "not aligned"),
    ],
)
def test_bad_input_gets_a_sentence(cli, file, qapp, text, arguments, message):
    status, out, err = cli(*arguments, file(text))
    assert (status, out) == (1, "")
    assert message in err
