import csv
import json
from xml.etree import ElementTree

import dendropy
import pytest

ST254 = "t036 YGFMBQBLPO\nt048 YGFMBLPO\nt115 YGFMBQBLQBLQBLPO\n"


@pytest.fixture
def isolates(tmp_path):
    path = tmp_path / "isolates.txt"
    path.write_text(ST254, encoding="utf-16")
    return path


def test_json_has_the_promised_keys(cli, isolates, tmp_path):
    (tmp_path / "types.txt").write_text("t036,11-12-21-17-34-24-34-22-33-25\n")
    status, out, _ = cli("vntr", isolates, "--json", "--type-table", tmp_path / "types.txt")
    assert status == 0
    assert json.loads(out) == {
        "names": ["t036", "t048", "t115"],
        "types": ["t036", "YGFMBLPO", "YGFMBQBLQBLQBLPO"],
        "distances": [[0, 1, 2], [1, 0, 3], [2, 3, 0]],
        "exact": [[True] * 3] * 3,
    }


def test_several_files_make_one_study_and_a_bad_entry_only_warns(cli, isolates, tmp_path):
    (tmp_path / "more.fa").write_text(">odd\nYGSM\n>t146\nYFMBQBPO\n")
    status, out, err = cli("vntr", isolates, tmp_path / "more.fa")
    assert status == 0
    assert "warning: odd is left out" in err
    assert "no table of types" in err
    assert out.splitlines()[-3].split() == ["t146", "2", "2", "4", "0"]
    assert out.endswith("4 sequences typed; 6 distances, proven exact.\n")


def test_upper_bounds_are_flagged(cli, tmp_path):
    (tmp_path / "long").write_text(f"a {'TKBUKKBGV' * 5}\nb {'GGBTKUBKF2' * 4}\n")
    assert "≤" in cli("vntr", tmp_path / "long", "--budget", 1).out.splitlines()[-3]
    printed = json.loads(cli("vntr", tmp_path / "long", "--budget", 1, "--json").out)
    assert printed["exact"] == [[True, False], [False, True]]


def test_a_pair_is_aligned_and_explained(cli, isolates):
    lines = cli("vntr", isolates, "--pair", "t036", "t115").out.splitlines()
    assert lines[0] == "t036 and t115: distance 2, proven exact"
    assert lines[2].split()[1:].count("-") == 6
    assert sum("duplication of" in line for line in lines) == 2


def test_tables_and_tree_are_written_and_names_stay_text(cli, tmp_path):
    (tmp_path / "in.csv").write_text(ST254.replace(" ", ",").replace("t036", "=1+1"))
    types, matrix, tree = (tmp_path / name for name in ("types.csv", "d.tsv", "tree.nwk"))
    flags = ["--types-out", types, "--distances-out", matrix, "--tree-out", tree]
    assert cli("vntr", tmp_path / "in.csv", *flags).status == 0
    first = next(csv.DictReader(types.read_text().splitlines()))
    assert (first["name"], first["succession"]) == ("'=1+1", "YGFMBQBLPO")
    assert matrix.read_text().splitlines()[2] == "t048\t1\t0\t3"
    assert dendropy.Tree.get(path=tree, schema="newick").length() == pytest.approx(3)


@pytest.mark.parametrize("part", ["types", "distances", "tree", "pair"])
def test_figures_are_vectors_with_the_names(cli, qapp, isolates, tmp_path, part):
    path = tmp_path / "figure.svg"
    assert cli("vntr", isolates, "--pair", "t036", "t115", f"--{part}-out", path).status == 0
    assert {"t036", "t115"} <= {
        text.strip() for text in ElementTree.parse(path).getroot().itertext()
    }


@pytest.mark.parametrize(
    ("flags", "status", "reason"),
    [
        (["--pair", "t036", "nobody"], 1, "nobody"),
        (["--excision-cost", "0"], 1, "Excision cost must be"),
        (["--repeat-table", "absent.fa"], 1, "absent.fa does not exist"),
        (["--pair-out", "x.txt"], 2, "needs --pair"),
    ],
)
def test_bad_requests_are_explained(cli, isolates, flags, status, reason):
    outcome = cli("vntr", isolates, *flags)
    assert outcome.status == status
    assert reason in outcome.err
