import json
from collections import Counter

import numpy as np
import pytest

import aligndesk

ROWS = {"a": "MKVLAAGIWHDEKRPTYFNQ", "b": "MRVLEGLWHEKKPSYFDQ"}
REFERENCE = {"other": "M" * 20, "b": "MRVL-EGLWH-EKKPSYFDQ", "a": ROWS["a"]}


def matched(first, second):
    i, j = (np.cumsum([letter != "-" for letter in row]) for row in (first, second))
    return {
        (i[k], j[k]) for k, pair in enumerate(zip(first, second, strict=True)) if "-" not in pair
    }


def test_the_table_gives_the_frequencies_of_the_samples():
    found = aligndesk.pair(ROWS, samples=20_000, temperature=2)
    drawn = Counter(match for sample in found.samples for match in matched(*sample))
    places = [(row["first_position"], row["second_position"]) for row in found.matches]
    assert places == sorted(places)
    for place, row in zip(places, found.matches, strict=True):
        assert row["probability"] == pytest.approx(drawn[place] / 20_000, abs=0.015)
        assert (
            row["first_residue"] + row["second_residue"]
            == ROWS["a"][place[0] - 1] + ROWS["b"][place[1] - 1]
        )
        assert row["in_optimum"] == (place in matched(*found.alignment))


def test_agreement_is_the_share_of_the_references_matches():
    found = aligndesk.pair(ROWS, samples=200, temperature=2, reference=REFERENCE)
    true = matched(REFERENCE["a"], REFERENCE["b"])
    assert found.agreement.tolist() == [len(matched(*each) & true) / 18 for each in found.samples]
    assert len(set(found.agreement)) > 3
    with pytest.raises(aligndesk.AlignDeskError, match="does not hold the sequence of b"):
        aligndesk.pair(ROWS, reference={"a": ROWS["a"], "b": "W" * 20})


def test_the_null_model_keeps_the_composition_and_follows_the_seed():
    nulls = [aligndesk.pair(ROWS, shuffled=True, seed=seed).shuffled for seed in (1, 1, 2)]
    assert nulls[0].alignment == nulls[1].alignment != nulls[2].alignment
    for row, text in zip(nulls[0].alignment, ROWS.values(), strict=True):
        assert sorted(row.replace("-", "")) == sorted(text)
    assert max(null.score for null in nulls) < aligndesk.pair(ROWS).score / 2


def test_the_command_reports_the_same(cli, tmp_path, qapp):
    aligndesk.write(ROWS, tmp_path / "pair.fa")
    aligndesk.write(REFERENCE, tmp_path / "reference.fa")
    flags = ["--samples", 50, "--shuffled", "--reference", tmp_path / "reference.fa"]
    files = ["--probabilities", tmp_path / "matches.tsv", "--plot", tmp_path / "pair.svg"]
    printed = json.loads(cli("pair", tmp_path / "pair.fa", "--json", *flags, *files).out)
    found = aligndesk.pair(ROWS, samples=50, shuffled=True, reference=REFERENCE)
    assert printed["agreement"]["samples"] == found.agreement.tolist()
    assert printed["shuffled"]["score"] == found.shuffled.score
    assert len((tmp_path / "matches.tsv").read_text().splitlines()) == len(found.matches) + 1
    assert "a, shuffled" in (tmp_path / "pair.svg").read_text()
    last = cli("pair", tmp_path / "pair.fa", *flags).out.splitlines()[-1]
    assert last.split("\t")[2:] == [*found.samples[-1], f"{found.agreement[-1]:.4f}"]
