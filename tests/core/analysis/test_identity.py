"""Identity, similarity and the summary, against counting pair by pair."""

import itertools

import pytest
from Bio.Align import substitution_matrices
from hypothesis import given
from hypothesis import strategies as st

from aligndesk.core import AlignDeskError, Alignment, Task
from aligndesk.core.analysis import identity
from aligndesk.core.analysis.identity import (
    IdentityOptions,
    identity_matrix,
    percent,
    pooled_identity,
)
from aligndesk.core.analysis.summary import Summary

BLOSUM62 = substitution_matrices.load("BLOSUM62")
families = st.lists(st.text("ILVkKRDX--", min_size=9, max_size=9), min_size=2, max_size=5)


def counted_by_hand(first, second):
    first, second = (row.upper().replace("X", "-") for row in (first, second))
    pairs = [(a, b) for a, b in zip(first, second, strict=True) if "-" not in (a, b)]
    return {
        "identical": sum(a == b for a, b in pairs),
        "similar": sum(BLOSUM62[a][b] > 0 for a, b in pairs),
        "aligned": len(pairs),
        "columns": sum((a, b) != ("-", "-") for a, b in zip(first, second, strict=True)),
        "shorter": min(len(row.replace("-", "")) for row in (first, second)),
    }


@given(families, st.sampled_from(list(identity.DENOMINATORS)), st.booleans())
def test_the_matrix_and_the_pooled_counts(rows, denominator, similarity):
    alignment, task = Alignment.from_sequences(rows, alphabet="protein"), Task(1, on_warning=print)
    options = IdentityOptions(denominator=denominator, similarity=similarity)
    shares, totals = (
        identity_matrix(alignment, options, task),
        dict.fromkeys(identity.PairCounts._fields, 0),
    )
    for a, b in itertools.combinations(range(len(rows)), 2):
        counts = counted_by_hand(rows[a], rows[b])
        expected = counts["similar" if similarity else "identical"] / max(1, counts[denominator])
        assert shares[a, b] == shares[b, a] == pytest.approx(expected)
        totals = {name: totals[name] + counts[name] for name in totals}
    assert pooled_identity(alignment, task)._asdict() == totals


def test_nucleotides_ignore_n_and_take_u_for_t():
    counts = pooled_identity(
        Alignment.from_sequences(["ACGTRNA", "acguAAC"], alphabet="dna"), Task()
    )
    assert (counts.identical, counts.similar, counts.aligned) == (4, 5, 6)


def test_rows_that_do_not_overlap_are_named():
    warnings = []
    rows = Alignment.from_sequences(["AC--", "--GT"])
    assert identity_matrix(rows, IdentityOptions(), Task(on_warning=warnings.append))[0, 1] == 0
    assert "seq1 and seq2" in warnings[0]


def test_too_many_rows_are_refused_at_once(monkeypatch):
    monkeypatch.setattr(identity, "MOST_ROWS", 2)
    with pytest.raises(AlignDeskError, match="up to 2 rows, and there are 3"):
        identity_matrix(Alignment.from_sequences(["A", "A", "A"]), IdentityOptions(), Task())


def test_only_identical_rows_read_100_percent():
    assert [percent(share) for share in (0.5, 1 - 1 / 30_000, 1)] == [
        "50.0 %",
        "99.997 %",
        "100.0 %",
    ]


def test_a_summary():
    summary = Summary.of(Alignment.from_sequences(["AAGC-", "AAGCN", "ACTCA", "ACGC-"]), Task())
    assert (summary.variable, summary.informative, summary.gapless, summary.gaps) == (2, 1, 4, 2)
    assert Summary.of(Alignment.from_sequences(["AC-", "A--"]), Task()).sparse == 2
    assert summary.lengths.tolist() == [4, 5, 5, 4]
    assert summary.gc_content == 9 / 17
    assert (
        Summary.of(Alignment.from_sequences(["ACGT", "AC"]), Task(), is_aligned=False).identity
        is None
    )


def test_sites_are_counted_as_iq_tree_counts_them(shared):
    """IQ-TREE 2 reports 1,009 informative and 303 singleton sites for its own example."""
    from aligndesk import read

    summary = Summary.of(read(shared / "data/phylo/partitioned/example.phy"), Task())
    assert (summary.informative, summary.variable - summary.informative) == (1009, 303)
