import pytest

from aligndesk.core import AlignDeskError, Alignment, Task
from aligndesk.core.analysis import search
from aligndesk.core.analysis.search import Query, find

DNA = Alignment.from_sequences(["AA-CgTAAA", "GTTRCGTCC"], ["human", "mouse"])


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        (Query("a cgu"), [[0, 1, 6]]),
        (Query("AA"), [[0, 0, 2], [0, 6, 8], [0, 7, 9]]),
        (Query("RCG"), [[1, 3, 6]]),
        (Query("RCG", "iupac"), [[0, 1, 5], [1, 3, 6]]),
        (Query("AAC", both_strands=True), [[0, 0, 4], [1, 0, 3]]),
        (Query("ta{2,}", "regex"), [[0, 5, 9]]),
        (Query("x*", "regex"), []),
        (Query("MOU", "name"), [[1, 0, 9]]),
        (Query("[^"), []),
    ],
)
def test_find(query, expected):
    assert find(DNA, query, Task()).tolist() == expected


def test_protein_ambiguity_codes():
    proteins = Alignment.from_sequences(["MDEL", "MNQL", "MKKL"])
    assert find(proteins, Query("BZX", "iupac"), Task())[:, 0].tolist() == [0, 1]


def test_bad_and_endless_expressions_are_refused(monkeypatch):
    with pytest.raises(AlignDeskError, match="not a regular expression"):
        find(DNA, Query("(AC", "regex"), Task())
    monkeypatch.setattr(search, "_PATIENCE", 0.01)
    with pytest.raises(AlignDeskError, match="takes too long"):
        find(Alignment.from_sequences(["A" * 200 + "C"]), Query("(A|AA)+$", "regex"), Task())
