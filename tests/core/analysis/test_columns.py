import numpy as np
import pytest

from aligndesk.core import AlignDeskError, Alignment, Alphabet, Task
from aligndesk.core.analysis import columns
from aligndesk.core.analysis.counts import ColumnCounts, count_codes
from aligndesk.core.analysis.identity import identity_to, redundant_rows
from aligndesk.core.analysis.trimming import Trimmer, TrimOptions
from aligndesk.core.analysis.weak_regions import next_weak_column


def counts_of(alphabet, *texts):
    """Each text is one column."""
    return count_codes(Alignment.from_sequences(texts).matrix.T, alphabet.table)


def test_counting_in_chunks_equals_counting_each_column():
    letters = np.random.default_rng(1).choice(list(b"ACgt-"), (700, 600)).astype(np.uint8)
    expected = [np.bincount(Alphabet.DNA.table[column], minlength=32) for column in letters.T]
    assert np.array_equal(count_codes(letters, Alphabet.DNA.table), expected)


@pytest.mark.parametrize(
    ("alphabet", "texts", "threshold", "expected"),
    [
        (Alphabet.DNA, ["AAAG", "AAGG", "ACGT", "----", "A---", "NN--"], 0, "ARN-AN"),
        (Alphabet.RNA, ["UUUC", "UUUU"], 0.8, "YU"),
        (Alphabet.PROTEIN, ["LLIV", "LLLV", "XX--"], 0.6, "XLX"),
    ],
)
def test_consensus(alphabet, texts, threshold, expected):
    letters = columns.consensus(counts_of(alphabet, *texts), alphabet, threshold)
    assert letters.tobytes().decode() == expected


def test_conservation():
    counts = counts_of(Alphabet.DNA, "AAAA", "AACC", "ACGT", "AA--", "----")
    assert columns.matching_ratio(counts, Alphabet.DNA).tolist() == [1, 0.5, 0.25, 0.5, 0]
    assert columns.information(counts, Alphabet.DNA) == pytest.approx([1, 0.5, 0, 0.5, 0])
    assert columns.occupancy(counts).tolist() == [1, 1, 1, 0.5, 0]
    counts = counts_of(Alphabet.PROTEIN, "IL", "IV", "KD", "--")
    assert columns.shared_properties(counts, Alphabet.PROTEIN) == pytest.approx([1, 0.9, 0.6, 0])


def test_weak_regions_are_found_both_ways_and_across_chunks():
    matrix = np.full((4, 10_000), ord("A"), np.uint8)
    for start in (100, 4090, 9000):
        matrix[:, start : start + 20] = np.frombuffer(b"ACGT", np.uint8)[:, None]
    alignment = Alignment("abcd", matrix)
    counts = ColumnCounts(alignment)
    forwards = [next_weak_column(alignment, counts, column, 1) for column in (0, 100, 4090, 9000)]
    assert forwards == [100, 4090, 9000, None]
    assert next_weak_column(alignment, counts, 9000, -1) == 4090


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, [0, 4]),
        ({"max_gaps": 0}, [0, 1, 4]),
        ({"ends_only": True}, [0]),
        ({"max_gaps": 1, "min_conservation": 0.5}, [0, 2, 4]),
        ({"codons": True}, [0, 1, 2, 3, 4, 5]),
    ],
)
def test_trimming(options, expected):
    alignment = Alignment.from_sequences(["AAAAAAA", "-ACA-AA", "--GA-AA", "--TA-AA"])
    assert Trimmer(alignment).failing_columns(TrimOptions(**options), Task()).tolist() == expected


def test_unaligned_sequences_are_not_trimmed():
    with pytest.raises(AlignDeskError, match="not aligned"):
        Trimmer(Alignment.from_sequences(["ACGT", "AC"]))


def test_the_longest_of_near_copies_is_kept():
    alignment = Alignment.from_sequences(["--GTACGTAC", "acgtacgtac", "ACGTACGTAA", "TTTTTTTTTT"])
    rows = np.arange(4)
    assert identity_to(alignment, 1).tolist() == [0.8, 1, 0.9, 0.2]
    assert redundant_rows(alignment, rows, 1.0, Task()).tolist() == [0]
    assert redundant_rows(alignment, rows, 0.9, Task()).tolist() == [0, 2]
