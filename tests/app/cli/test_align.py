import json
import random

import pytest

from aligndesk.core import read

FAMILY = ">a first\nMKVLAAGIWHDEPQRSTWY\n>b\nmkvlaagiwhPQRSTWY\n>c\nMKVLAAGIWHDEPQRSTWYKK\n"


@pytest.fixture
def family(tmp_path):
    path = tmp_path / "family.fasta"
    path.write_text(FAMILY)
    return path


def test_the_result_goes_to_standard_output_with_its_case_and_descriptions(cli, family):
    status, out, _ = cli("align", family)
    assert status == 0
    assert out.splitlines()[:4] == [
        ">a first",
        "MKVLAAGIWHDEPQRSTWY--",
        ">b",
        "mkvlaagiwh--PQRSTWY--",
    ]


def test_the_report_holds_the_cost_that_score_prints(cli, family, tmp_path):
    out, report = tmp_path / "out.aln", tmp_path / "report.json"
    flags = ["--matrix", "PAM250", "--lambda", "0.5", "--no-free-shift"]
    cli("align", family, "--method", "dca", "-L", 8, "-o", out, "--report", report, *flags)
    assert out.read_text().startswith("CLUSTAL")
    scored = json.loads(cli("score", out, "--json", *flags).out)
    assert json.loads(report.read_text())["cost"] == pytest.approx(scored["cost"])


@pytest.mark.parametrize(
    ("content", "flags", "status", "cause"),
    [
        (None, [], 1, "family.fasta"),
        (b"", [], 1, "empty"),
        (bytes(range(256)) * 4, [], 1, "binary"),
        (b">a\nACGT\n", [], 1, "at least two"),
        (FAMILY.encode(), ["--method", "dca", "--lambda", "2"], 1, "between 0 and 1"),
        (FAMILY.encode(), ["--threads", "0"], 1, "at least 1"),
        (FAMILY.encode(), ["--codons"], 1, "proteins"),
        (FAMILY.encode(), ["-o", "absent/out.fasta"], 1, "folder does not exist"),
        (FAMILY.encode(), ["--method", "magic"], 2, "magic"),
        (FAMILY.encode(), ["other.fasta"], 2, "--out-dir"),
    ],
)
def test_bad_input_gets_a_sentence(cli, tmp_path, content, flags, status, cause):
    path = tmp_path / "family.fasta"
    if content is not None:
        path.write_bytes(content)
    outcome = cli("align", path, *flags)
    assert (outcome.status, outcome.out) == (status, "")
    assert cause in outcome.err.splitlines()[-1]


def test_a_mistyped_command_is_bad_usage(cli, family):
    status, _, err = cli("algin", family)
    assert status == 2
    assert "algin is neither a file nor a command" in err


def test_a_flag_of_another_method_is_reported(cli, family):
    assert "-L has no effect on auto" in cli("align", family, "-L", 10).err


def test_one_bad_file_does_not_stop_the_others(cli, family, tmp_path):
    (tmp_path / "bad.fasta").write_text(">only\nACGT\n")
    (tmp_path / "twin").mkdir()
    (tmp_path / "twin" / family.name).write_text(FAMILY)
    inputs = [tmp_path / "bad.fasta", family, tmp_path / "twin" / family.name]
    status, _, err = cli("align", *inputs, "--out-dir", tmp_path / "out")
    assert status == 1
    assert [path.name for path in (tmp_path / "out").iterdir()] == [family.name]
    assert "bad.fasta" in err
    assert "would overwrite that of" in err


def test_out_dir_never_overwrites_an_input(cli, family, tmp_path):
    assert cli("align", family, "--out-dir", tmp_path).status == 1
    assert family.read_text() == FAMILY


def test_add_keeps_the_columns(cli, family, tmp_path):
    (tmp_path / "old.fasta").write_text(">x\nMKVLAAGIWHDEPQRSTWYKK\n>y\nMK-VLAGIWHDEPQRSTWYKK\n")
    cli("align", tmp_path / "old.fasta", "--add", family, "-o", tmp_path / "out.fasta")
    joined = read(tmp_path / "out.fasta")
    assert joined.names == ["x", "y", "a", "b", "c"]
    assert joined.text(1) == "MK-VLAGIWHDEPQRSTWYKK"


def test_codons_stay_whole_and_reversed_genes_can_be_flipped(cli, tmp_path):
    codons = random.Random(2).choices(
        ["GCT", "TGG", "AAA", "GAT", "TTC", "CAT", "ATG", "CCG"], k=90
    )
    gene, shorter = "".join(codons), "".join(codons[:40] + codons[42:])
    other_strand = shorter[::-1].translate(str.maketrans("ACGT", "TGCA"))
    path = tmp_path / "genes.fasta"
    path.write_text(f">a\n{gene}\n>b\n{gene}\n>c\n{other_strand}\n")
    assert "--flip" in cli("align", path).err
    cli("align", path, "--codons", "--flip", "-o", path)
    row = read(path).text(2)
    assert row.replace("-", "") == shorter
    assert row.index("------") % 3 == 0
