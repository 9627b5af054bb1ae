import json

import pytest

from tests.oracles import cost as oracle

ROWS = ("MKV--LEEF", "-KVWWLDE-", "MRV-WL--F")


def fasta(path, rows):
    path.write_text("".join(f">s{n}\n{row}\n" for n, row in enumerate(rows)))
    return path


def test_score_takes_every_cost_flag(cli, tmp_path):
    flags = "--matrix PAM250 --gap-open 5 --gap-extend 7.5 --lambda 0.5 --no-free-shift --json"
    model = oracle.Model("PAM250", 5, 7.5, 0.5, free_shift=False)
    outcome = cli("score", fasta(tmp_path / "a.fa", ROWS), *flags.split())
    assert json.loads(outcome.out) == {
        "cost": pytest.approx(oracle.alignment_cost(ROWS, model)),
        "lower_bound": pytest.approx(oracle.lower_bound(oracle.ungapped(ROWS), model)),
    }


def test_score_in_words_with_and_without_the_bound(cli, tmp_path):
    path = fasta(tmp_path / "a.fa", ["AC-T", "ACG-"])
    assert cli("score", path, "--matrix", "unit").out.splitlines() == [
        "cost         2",
        "lower bound  1",
        "above bound  100.00 %",
    ]
    assert cli("score", path, "--matrix", "unit", "--no-bound").out == "cost         2\n"


@pytest.mark.parametrize(
    ("rows", "flags", "message"),
    [
        (ROWS[:1], [], "at least two sequences"),
        (["MKVLE", "MKV"], [], "not aligned"),
        (ROWS, ["--gap-open", "-1"], "Gap opening cost α must be between 0"),
        (ROWS, ["--lambda", "2"], "between 0 and 1"),
        (ROWS, ["--matrix", "nonesuch"], "'nonesuch' is neither a file nor a known name"),
    ],
)
def test_score_refuses_in_one_sentence(cli, tmp_path, rows, flags, message):
    status, out, err = cli("score", fasta(tmp_path / "a.fa", rows), *flags)
    assert (status, out) == (1, "")
    assert message in err.splitlines()[-1]
