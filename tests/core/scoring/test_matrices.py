import numpy as np
import pytest
from Bio.Align import substitution_matrices

from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.scoring.cost import CostModel, CostOptions
from aligndesk.core.scoring.matrices import MATRICES, matrix_alphabet, similarity

PROTEIN, DNA, RNA = Alphabet
GOOD = "# by hand\n  A  C  G  T\nA 5 -4 -1 -4\nC -4 5 -4 -1\nG -1 -4 5 -4\nT -4 -1 -4 5.5\n"


def entry(name, alphabet, pair):
    return similarity(name, alphabet)[*map(alphabet.symbols.index, pair)]


@pytest.mark.parametrize("name", MATRICES)
def test_every_offered_matrix_is_symmetric_and_favours_identity(name):
    alphabet = matrix_alphabet(name, DNA)
    scores = similarity(name, alphabet)
    standard = scores[: alphabet.size, : alphabet.size]
    assert np.array_equal(scores, scores.T)
    assert (standard.diagonal() > standard.mean(axis=1)).all()
    model = CostModel.of(CostOptions(matrix=name), alphabet)
    assert model.substitution[: alphabet.size, : alphabet.size].min() == 0
    assert model.gap_extend > 0


@pytest.mark.parametrize("name", ["BLOSUM45", "BLOSUM62", "PAM30", "PAM250", "GONNET1992"])
def test_entries_are_the_published_ones(name):
    published, ours = substitution_matrices.load(name), similarity(name.lower(), PROTEIN)
    for i, a in enumerate(PROTEIN.symbols[:20]):
        assert list(ours[i, :20]) == [published[a][b] for b in PROTEIN.symbols[:20]]


def test_the_gonnet_series_is_continuous_and_flattens_with_distance():
    near = similarity("GONNET249", PROTEIN) - similarity("GONNET250", PROTEIN)
    assert np.abs(near).max() < 0.11
    traces = [similarity(f"GONNET{n}", PROTEIN).trace() for n in (40, 160, 250, 500)]
    assert traces == sorted(traces, reverse=True)


def test_ambiguity_codes_score_the_mean_of_their_meanings():
    pairs = ["AA", "AG", "AC", "AR", "RY", "NN", "UC"]
    assert [entry("transition", RNA, pair) for pair in pairs] == [2, -1, -2, 0.5, -2, -0.75, -1]
    assert entry("BLOSUM62", PROTEIN, "JV") == (3 + 1) / 2


@pytest.mark.parametrize(
    ("matrix", "gaps"),
    [(None, (6, 10)), ("pam250", (8, 12)), ("BLOSUM45", (10, 9)), ("unit", (0, 1))],
)
def test_gap_costs_follow_the_matrix(matrix, gaps):
    model = CostModel.of(CostOptions(matrix=matrix), PROTEIN)
    assert (model.gap_open, model.gap_extend) == gaps
    assert CostModel.of(CostOptions(matrix=matrix, gap_open=0), PROTEIN).gap_open == 0


@pytest.mark.parametrize(
    "data",
    [
        GOOD.encode(),
        GOOD.lower().replace("\n", "\r\n\r\n").encode("utf-8-sig"),
        GOOD.replace("T", "U").replace(" ", "\t").replace("-", "−").encode("utf-16"),
    ],
)
def test_a_file_reads_however_it_was_saved(tmp_path, data):
    (path := tmp_path / "mine").write_bytes(data)
    assert [entry(str(path), DNA, pair) for pair in ("AG", "TT", "RA")] == [-1, 5.5, 2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GOOD.replace("G -1", "G -2"), "not symmetric: A/G is -1, but G/A is -2"),
        (GOOD.replace("5.5", "x"), "Line 6 of .* has 'x' for T/T"),
        (GOOD.replace("5.5", "nan"), "'nan' for T/T"),
        (GOOD.replace(" 5.5", ""), "Line 6 of .* has 3 scores for T"),
        (GOOD.replace("\nT", "\nG"), "second row for G"),
        (GOOD.replace("\nT", "\nZ"), "starts with 'Z'"),
        (GOOD.replace("\nT", "\n#"), "no row for T"),
        (GOOD.replace("G  T", "G  G"), "lists G twice"),
        ("A C\nA 1 0\nC 0 1\n", "no scores for G and T"),
        (">seq\nACGT\n", "one letter each, but has '>seq'"),
        ("# nothing\n", "holds no matrix"),
    ],
)
def test_a_bad_file_is_refused_with_the_entry(tmp_path, text, message):
    (path := tmp_path / "mine").write_text(text)
    with pytest.raises(AlignDeskError, match=message):
        similarity(str(path), DNA)


@pytest.mark.parametrize(
    ("name", "alphabet", "message"),
    [
        ("BLOSUM63", PROTEIN, "neither a file nor a known name"),
        ("transition", PROTEIN, "which protein sequences need"),
        ("PAM250", DNA, "is for proteins"),
    ],
)
def test_an_unsuitable_name_is_refused(name, alphabet, message):
    with pytest.raises(AlignDeskError, match=message):
        similarity(name, alphabet)
