"""What `auto`, `consistency` and `progressive` all promise."""

from functools import partial

import numpy as np
import pytest

from aligndesk.core.analysis.comparison.scores import compare_alignments
from aligndesk.core.io.alignments.files import load
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.features import Feature, Kind, Span
from aligndesk.core.msa.constraints.anchors import Ties
from aligndesk.core.runtime.errors import Cancelled
from aligndesk.core.runtime.task import Task
from tests.helpers import run, simulated

every_method = pytest.mark.parametrize("name", ["auto", "thorough", "consistency", "progressive"])

PROTEIN = "MKTAYIAKQRQISFVKSHFSRQLEERLGLIEVQAPILSRVGDGTQDNLSGAEKAVQVKVKALPDAQFEVV"
GENE = "ATGGCTAGCAAGGGCGAGGAGCTGTTCACCGGTGTCGTGCCCATCCTCGTAGAACTTGACGGAGATGTCAAC"


family = partial(simulated, indel_rate=0.03)


@every_method
@pytest.mark.parametrize(
    "rows",
    [
        ["MKVLAAGIWHDE--", "MKVL--GIWHDE--", "MKVLAAGIWHDEKK"],
        ["--VL--", "MKVLAW"],
        ["mkvUOJ*wde", "MKV-OJ*WDE"],
        ["MKVLAW", "------", "MK-LAW"],
        [
            PROTEIN,
            "-" * 20 + PROTEIN[20:35] + "-" * 35,
            PROTEIN[:30] + "-" * 40,
            "-" * 50 + PROTEIN[50:],
        ],
        [GENE, "-" * 5 + GENE[5:], GENE[:-9] + "-" * 9, "C" + GENE[1:-1] + "T"],
        [GENE[:50] + "-" * 22, "-" * 25 + GENE[25:]],
        [GENE, GENE[:39] + "---" + GENE[42:], GENE],
        [PROTEIN] * 300,
    ],
    ids=["deletion", "tiny", "rare", "empty", "fragments", "ends", "overlap", "codon", "copies"],
)
def test_obvious_alignments(name, rows):
    assert list(run(name, Alignment.from_sequences(rows)).alignment) == rows


@every_method
@pytest.mark.parametrize(
    "rows",
    [["N" * 30, "N" * 12, GENE], ["X" * 30, "XX", PROTEIN], ["A", "C", "W"], ["?*", "BZJ", "A-.C"]],
)
def test_rows_without_information_leave_no_empty_column(name, rows):
    aligned = run(name, Alignment.from_sequences(rows)).alignment
    assert (aligned.matrix != ord("-")).any(axis=0).all()
    assert aligned.width < max(map(len, rows)) + 3


@every_method
@pytest.mark.parametrize(
    ("alphabet", "distance", "least"),
    [("protein", 10, 0.99), ("protein", 100, 0.9), ("dna", 5, 0.99), ("rna", 35, 0.93)],
)
def test_simulated_families_are_recovered(name, alphabet, distance, least):
    truth = family(12, 200, alphabet=alphabet, distance=distance)
    assert compare_alignments(run(name, truth).alignment, truth).sp > least


def test_consistency_beats_progressive_on_distant_proteins(shared):
    scores = {"consistency": 0, "progressive": 0}
    for case in sorted((shared / "data/bali3/ref").glob("BB11*")):
        truth = load(case).alignment
        for name in scores:
            scores[name] += compare_alignments(run(name, truth).alignment, truth, core=True).sp / 19
    assert scores["consistency"] > max(0.67, scores["progressive"] + 0.03)


@every_method
def test_threads_do_not_change_the_result(name):
    sequences = family(90, 60, distance=120)
    one, three = (run(name, sequences, Task(threads=n)).alignment for n in (1, 3))
    assert one == three


@every_method
def test_progress_rises_and_cancelling_stops_it(name):
    sequences, seen = family(60, 40, distance=100), []
    run(name, sequences, Task(1, lambda fraction, _: seen.append(fraction)))
    assert (np.diff(seen) > -1e-9).all()
    assert seen[-1] > 0.9
    task = Task(1, lambda fraction, _: fraction > 0.5 and task.cancel())
    with pytest.raises(Cancelled):
        run(name, sequences, task)


@every_method
@pytest.mark.parametrize("seed", range(8))
def test_anchors_hold_however_unlikely(name, seed):
    """They are taken from a random alignment, so they fit each other but not the letters."""
    random = np.random.default_rng(seed)
    sequences = family(45 if seed < 2 else 7, 50, distance=80, seed=seed).ungapped()
    places = np.arange(sequences.width + 25) < sequences.lengths()[:, None]
    places = random.permuted(places, axis=1)
    anchors = []
    for column in random.choice(places.shape[1], 15):
        rows = random.permutation(np.flatnonzero(places[:, column]))[: random.integers(2, 4)]
        spans = [Span(int(row), at := int(places[row, :column].sum()), at + 1) for row in rows]
        anchors.append(Feature("tie", tuple(spans), Kind.ANCHOR))
    sequences.features = tuple(anchors)
    assert Ties.of(sequences).hold_in(run(name, sequences).alignment)


@every_method
def test_an_anchor_takes_its_surroundings_along(name):
    sequences = Alignment.from_sequences([PROTEIN[:30] * 2, PROTEIN[:30]])
    for start in (0, 30):
        spans = Span(0, start + 10, start + 12), Span(1, 10, 12)
        sequences.features = (Feature("tie", spans, Kind.ANCHOR),)
        assert run(name, sequences).alignment.text(1)[start : start + 30] == PROTEIN[:30]


@pytest.mark.parametrize(
    ("count", "length", "distance", "says"),
    [
        (6, 80, 40, "6 sequences by consistency."),
        (80, 60, 40, "subfamilies, each aligned progressively."),
        (6, 900, 1, "progressively, as they are nearly identical."),
        (4, 8_000, 15, "progressively, as they are long."),
    ],
)
def test_auto_says_what_it_picked(count, length, distance, says):
    truth = family(count, length, alphabet="dna", distance=distance)
    result = run("auto", truth)
    assert result.summary.endswith(says)
    assert compare_alignments(result.alignment, truth).sp > 0.85


def test_consistency_takes_long_sequences_too():
    truth = family(4, 8_000, alphabet="dna", distance=10)
    assert compare_alignments(run("consistency", truth).alignment, truth).sp > 0.99


@every_method
@pytest.mark.parametrize("lost", [1_500, 150_000])
def test_a_huge_deletion_is_one_gap_and_a_read_stays_whole(name, lost):
    genome = "".join(np.random.default_rng(0).choice(list("ACGT"), lost + 700))
    genome = genome[:299] + "AC" + genome[301 : lost + 299] + "GT" + genome[lost + 301 :]
    rows = [
        genome,
        genome[:300] + "-" * lost + genome[lost + 300 :],
        "-" * 20 + genome[20:215] + "-" * (lost + 485),
    ]
    assert list(run(name, Alignment.from_sequences(rows)).alignment) == rows


def test_short_pieces_of_distant_genes_find_their_place():
    truth = family(24, 700, alphabet="dna", distance=70, seed=3)
    for row in range(8, 24):
        columns = truth.columns_of(row)
        truth.matrix[row, np.delete(columns, np.s_[30 * row - 240 : 30 * row - 120])] = ord("-")
    assert compare_alignments(run("auto", truth).alignment, truth).sp > 0.8


@pytest.mark.parametrize(("count", "runs"), [(10, 1), (40, 3)])
def test_thorough_keeps_sequences_apart_and_takes_a_consensus_of_large_families(count, runs):
    truth = family(count, 80, distance=220)
    result, usual = run("thorough", truth), run("auto", truth).alignment
    assert result.report == {"alignments": runs, "subfamilies": count}
    assert (
        compare_alignments(result.alignment, truth).sp > compare_alignments(usual, truth).sp - 0.02
    )


def test_one_long_sequence_does_not_make_its_relatives_one_subfamily():
    rows = list(family(10, 200, alphabet="rna", distance=12).ungapped())
    rows = [row.replace("-", "") for row in rows]
    rows[0] += "".join(np.random.default_rng(0).choice(list("ACGU"), 100))
    assert run("auto", Alignment.from_sequences(rows)).report["subfamilies"] > 5
