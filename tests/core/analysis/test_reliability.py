from collections import Counter

import numpy as np
import pytest

from aligndesk.core.analysis import reliability
from aligndesk.core.analysis.columns import NO_VALUE
from aligndesk.core.analysis.reliability import Assessor, choose_pairs
from aligndesk.core.analysis.trimming import Trimmer, TrimOptions
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.pairwise.posterior import pairs
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task

LETTERS = list("ARNDCQEGHILKMFPSTWYV")


def family(rows, length=60):
    """Relatives that differ only by substitutions, so that no gap is right."""
    random = np.random.default_rng(1)
    ancestor = random.choice(LETTERS, length)
    return [
        "".join(np.where(random.random(length) < 0.2, random.choice(LETTERS, length), ancestor))
        for _ in range(rows)
    ]


def slipped(rows, count=1):
    """The second half of the first rows is one column off."""
    texts = [f"{row[:30]}-{row[30:]}" if n < count else f"{row}-" for n, row in enumerate(rows)]
    return Alignment.from_sequences(texts)


def assess(alignment, threads=1):
    return Assessor().assess(alignment, Task(threads))


def test_it_equals_its_definition():
    alignment = Alignment.from_sequences(["MKVLA-GIWHDE", "MKV-AAGLW-DE", "-KVLAEG--HEE"])
    columns = [alignment.columns_of(row) for row in range(3)]
    support, claims = np.zeros((2, 3, alignment.width))
    for a, b in choose_pairs(alignment.sequence_codes(), alignment.names):
        codes = alignment.sequence_codes()
        [matches] = pairs.match_probabilities(codes, [(a, b)], alignment.alphabet, Task())
        claims[np.ix_([a, b], np.intersect1d(columns[a], columns[b]))] += 1
        for i, j, probability in zip(*matches, strict=True):
            for row, column, other in ((a, columns[a][i], b), (b, columns[b][j], a)):
                support[row, column] += probability**0.5 * (columns[a][i] == columns[b][j])
                claims[row, column] += probability * (column not in columns[other])
    found = assess(alignment)
    assert found.columns == pytest.approx(support.sum(axis=0) / claims.sum(axis=0), abs=1e-5)
    filled = claims > 0
    assert found.percentages[filled] == pytest.approx(
        100 * support[filled] / claims[filled], abs=0.51
    )
    assert (found.percentages[~filled] == NO_VALUE).all()


def test_a_misplaced_stretch_is_found():
    found = assess(slipped(family(6)))
    assert found.percentages[:, 3:28].min() > 90
    assert found.percentages[0, 33:58].max() < 20
    assert found.percentages[1:, 33:58].min() > 70
    assert found.columns[3:28].min() > 0.9 > 0.75 > found.columns[33:58].max()
    assert (found.columns[60], found.percentages[0, 60]) == (0, NO_VALUE)


def test_moving_gaps_or_rows_computes_no_probabilities(monkeypatch):
    rows, assessor, asked = family(5), Assessor(), []
    assessor.assess(Alignment.from_sequences(rows), Task())
    edited = slipped(rows).take([4, 2, 0, 1, 3])
    expected, real = assess(edited), pairs.match_probabilities

    def counting(sequences, wanted, *rest):
        asked.extend(wanted)
        return real(sequences, wanted, *rest)

    monkeypatch.setattr(pairs, "match_probabilities", counting)
    assert np.array_equal(assessor.assess(edited, Task()).percentages, expected.percentages)
    assert not asked
    edited.matrix[0, 5] = ord("X")
    assessor.assess(edited, Task())
    assert 4 <= len(asked) < 10


def test_a_sample_covers_every_row_evenly_and_comes_close(monkeypatch):
    alignment = slipped(family(40), count=10)
    whole = assess(alignment)
    monkeypatch.setattr(reliability, "_MOST_PAIRS", 200)
    monkeypatch.setattr(reliability, "_KEPT_MATCHES", 0)
    chosen = choose_pairs(alignment.sequence_codes(), alignment.names)
    assert len(set(map(frozenset, chosen))) == 200
    assert set(Counter(row for pair in chosen for row in pair).values()) == {10}
    found = assess(alignment)
    assert found.sampled
    assert not whole.sampled
    assert found.columns == pytest.approx(whole.columns, abs=0.08)
    backwards = assess(alignment.take(range(40)[::-1]), threads=3)
    assert np.array_equal(backwards.percentages[::-1], found.percentages)


def test_rows_of_gaps_are_ignored():
    rows = family(3)
    padded = assess(Alignment.from_sequences([*rows, "-" * 60]))
    assert np.array_equal(padded.columns, assess(Alignment.from_sequences(rows)).columns)


@pytest.mark.parametrize(
    ("rows", "message"), [(["MKVL", "MK"], "not aligned"), (["MKVL", "----"], "at least two")]
)
def test_what_has_no_reliability_is_explained(rows, message):
    with pytest.raises(AlignDeskError, match=message):
        assess(Alignment.from_sequences(rows))


def test_trimming_removes_the_unreliable_columns():
    trimmer = Trimmer(slipped(family(4), count=2))
    failing = trimmer.failing_columns(TrimOptions(max_gaps=1, min_reliability=0.5), Task())
    assert failing.tolist() == list(range(30, 61))
