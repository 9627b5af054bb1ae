import numpy as np
import pytest
from Bio.Data.IUPACData import ambiguous_dna_values
from Bio.Seq import reverse_complement
from hypothesis import given
from hypothesis import strategies as st

from aligndesk.core import AlignDeskError, Alignment, Task
from aligndesk.core.analysis import search
from aligndesk.core.analysis.search import Query, hits_of, matched_text

DNA = Alignment.from_sequences(["AA-CgTAAA", "GTTRCGTCC"], ["human", "mouse"])


def find(alignment, query, most=None):
    return search.find(alignment, query, np.arange(len(alignment)), Task(), most)


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        (Query("a cgu", "letters"), [[0, 1, 6]]),
        (Query("5'-AA-3'"), [[0, 0, 2], [0, 6, 8], [0, 7, 9]]),
        (Query("RCG", "letters"), [[1, 3, 6]]),
        (Query("RCG"), [[0, 1, 5], [1, 3, 6]]),
        (Query("TICG"), [[1, 2, 6]]),
        (Query("AAC", both_strands=True), [[0, 0, 4], [1, 0, 3]]),
        (Query("ta{2,}", "regex"), [[0, 5, 9]]),
        (Query("x*", "regex"), []),
        (Query("MOU", "name"), [[1, 0, 9]]),
        (Query("A" * 12), []),
    ],
)
def test_find(query, expected):
    assert find(DNA, query).stretches.tolist() == expected


@given(
    st.text("ACGTN-", min_size=1, max_size=80), st.text("ACGTRN", min_size=1, max_size=7), st.data()
)
def test_mismatches_on_both_strands_agree_with_counting(text, motif, data):
    allowed, sequence = data.draw(st.integers(0, len(motif) - 1)), text.replace("-", "")
    expected = []
    for start in range(len(sequence) - len(motif) + 1):
        window = sequence[start : start + len(motif)]
        differing, strand = min(
            (
                sum(
                    m != "N" and b not in ambiguous_dna_values[m]
                    for b, m in zip(bases, motif, strict=True)
                ),
                sign,
            )
            for bases, sign in ((window, "+"), (reverse_complement(window), "-"))
        )
        if differing <= allowed:
            expected.append(("seq1", start + 1, start + len(motif), strand, differing))
    row = Alignment.from_sequences([text], alphabet="dna")
    assert hits_of(row, find(row, Query(motif, "motif", True, allowed))) == expected


def test_a_match_reads_along_the_motif_and_rows_without_one_are_known():
    rows = Alignment.from_sequences(["ccTGT-AAACgg", "CCCCCCCCCCCC"])
    query = Query("GATTACA", both_strands=True, mismatches=1)
    found = find(rows, query)
    assert matched_text(rows, query, found, 0) == "GtTTACA"
    assert found.unmatched.tolist() == [1]


def test_a_search_that_is_cut_short_says_nothing_of_the_later_rows():
    found = find(DNA, Query("A"), most=2)
    assert (len(found.stretches), found.unmatched.tolist()) == (2, [])


def test_protein_ambiguity_codes():
    proteins = Alignment.from_sequences(["MDEL", "MNQL", "MKKL"])
    assert find(proteins, Query("BZX")).stretches[:, 0].tolist() == [0, 1]


@pytest.mark.parametrize(
    ("query", "message"),
    [
        (Query("(AC", "regex"), "not a regular expression"),
        (Query("A[CG]"), "search for a regular expression"),
        (Query("MKEL"), "'E', which is no DNA letter"),
        (Query("--"), "no letters"),
        (Query("ACG", mismatches=3), "from 0 to 2 mismatches"),
    ],
)
def test_bad_queries_are_refused(query, message):
    with pytest.raises(AlignDeskError, match=message):
        find(DNA, query)


def test_an_endless_expression_is_refused(monkeypatch):
    monkeypatch.setattr(search, "_PATIENCE", 0.01)
    with pytest.raises(AlignDeskError, match="takes too long"):
        find(Alignment.from_sequences(["A" * 200 + "C"]), Query("(A|AA)+$", "regex"))
