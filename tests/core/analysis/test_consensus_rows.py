import numpy as np
import pytest

from aligndesk.core import Alignment, Task
from aligndesk.core.analysis.consensus import ConsensusOptions, consensus_row, merge_rows
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.model.features import Feature, Span

READS = Alignment.from_sequences(["ACG-T---", "-CGATT--", "--A-TTGC"])


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, "-CG-TT--"),
        ({"most_gaps": 100}, "ACGATTGC"),
        ({"ignore_end_gaps": True}, "ACG-TTGC"),
        ({"threshold": 100}, "-CR-TT--"),
    ],
)
def test_the_consensus(options, expected):
    assert list(consensus_row(READS, ConsensusOptions(**options), Task())) == [expected]


@pytest.mark.parametrize(
    ("rows", "merged", "conflicts"),
    [
        (["ACGt----", "--GTAC--", "-------G"], "ACGtAC-G", []),
        (["ANRAY-", "ACGGRT"], "ACGRNT", [3, 4]),
        (["AC-T--", "-CGTAA"], "ACGTAA", [2]),
        (["ARC", "AKC"], "AGC", []),
        (["MKXLE--", "-KVIEWF"], "MKVXEWF", [3]),
    ],
)
def test_merging_rows(rows, merged, conflicts):
    alignment = Alignment.from_sequences(rows, alphabet="protein" if "W" in rows[1] else "dna")
    merger = merge_rows(alignment, np.arange(len(rows)))
    inverse = merger.edit.apply(alignment, Change())
    assert (list(alignment), merger.conflicts.tolist()) == ([merged], conflicts)
    inverse.apply(alignment, Change())
    assert list(alignment) == rows


def test_annotations_move_to_the_merged_row():
    alignment = Alignment.from_sequences(["TTTTTT", "ACG---", "--GTAC"])
    alignment.features = (Feature("site", (Span(2, 1, 3),)), Feature("other", (Span(0, 0, 1),)))
    merge_rows(alignment, np.array([1, 2])).edit.apply(alignment, Change())
    assert alignment.names == ["seq1", "seq2"]
    assert [each.spans for each in alignment.features] == [(Span(1, 3, 5),), (Span(0, 0, 1),)]
