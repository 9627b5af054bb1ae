import random

import numpy as np
import pytest
from Bio.Seq import reverse_complement

from aligndesk.core import AlignDeskError, Alignment, Task, compare
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.model.features import Feature, Span
from aligndesk.core.msa.adding import add_sequences
from aligndesk.core.reference import banded, placement
from aligndesk.core.reference.aligning import align_to_reference, extend_alignment, keeping_columns
from tests.helpers import simulated, unwarned


def aligned(reference, *sequences, **options):
    rows = Alignment.from_sequences(sequences)
    return align_to_reference(rows, reference, unwarned(), **options)


def ungapped(alignment):
    return [row.replace("-", "") for row in alignment]


def best_score(reference, sequence):
    """Gotoh's recurrence over the whole matrix, with both ends fixed."""
    scores, never, opening = placement._substitution(), -(10**9), banded.GAP_OPEN
    best = [0] + [-opening - n for n in range(1, len(sequence) + 1)]
    above = [never] * len(best)
    for i, base in enumerate(reference, 1):
        row, left = [-opening - i], never
        for j, other in enumerate(sequence, 1):
            above[j] = max(above[j], best[j] - opening) - 1
            left = max(left, row[-1] - opening) - 1
            row.append(max(best[j - 1] + scores[base, other], above[j], left))
        best = row
    return best[-1]


@pytest.mark.parametrize("seed", range(12))
def test_the_band_finds_the_optimum(seed, genome):
    pair = simulated(2, 120, alphabet="dna", distance=25, indel_rate=0.15, seed=seed)
    first, second = (genome[:30] + row + genome[30:60] for row in ungapped(pair))
    result = aligned(Alignment.from_sequences([first], ["ref"]), second).alignment
    upper, lower = result.codes()
    both = (upper < 4) & (lower < 4)
    opened = sum(
        np.count_nonzero(np.diff(row > 4, prepend=False) & (row > 4)) for row in (upper, lower)
    )
    score = placement._substitution()[upper[both], lower[both]].sum()
    score -= banded.GAP_OPEN * opened + np.count_nonzero(~both)
    assert score == best_score(*(Alphabet.DNA.encode(result.residues(row)) for row in (0, 1)))


def test_any_sequence_keeps_its_bases(reference, genome):
    rng, sequences = random.Random(5), []
    for _ in range(150):
        text = genome[rng.randrange(800) : -rng.randrange(1, 800)]
        for _ in range(rng.randrange(12)):
            at, size = rng.randrange(len(text)), rng.choice([1, 2, 3, 9, 40, 150])
            junk = "".join(rng.choices("ACGT", k=size))
            new = rng.choice(["", "N" * size, junk, text[max(at - size, 0) : at] * 3])
            text = text[:at] + new + text[at + rng.choice([0, size]) :]
        sequences.append(text)
    result = aligned(reference, *sequences).alignment
    assert ungapped(result) == [genome, *sequences]
    assert (result.matrix != ord("-")).any(axis=0).all()


def test_pieces_other_strands_and_runs_of_n(reference, genome):
    masked = genome[:500] + "N" * 700 + genome[1200:]
    pieces = genome[1000:1025], reverse_complement(genome[200:900]).lower()
    result = aligned(reference, masked, *pieces)
    assert list(result.alignment)[1:] == [
        masked,
        "-" * 1000 + genome[1000:1025] + "-" * 1975,
        "-" * 200 + genome[200:900].lower() + "-" * 2100,
    ]
    assert result.report["reversed"] == ["seq3"]


def test_a_distant_relative():
    truth = simulated(2, 6000, alphabet="dna", distance=30, indel_rate=0.02)
    result = align_to_reference(truth.take([1]), truth.take([0]), Task())
    assert compare(result.alignment, truth).sp > 0.97


def test_unrelated_stretches_too_large_for_one_band(monkeypatch):
    rng = random.Random(2)
    left, right, ours, theirs = ("".join(rng.choices("ACGT", k=k)) for k in (400, 400, 6000, 13000))
    for old, new in (ours, theirs), (theirs, ours):
        result = aligned(Alignment.from_sequences([left + old + right]), left + new + right)
        assert ungapped(result.alignment)[1] == left + new + right
        assert all(row.startswith(left) and row.endswith(right) for row in result.alignment)


def test_gaps_lie_leftmost_or_between_codons(genome):
    flank, repeat = genome[:299] + "C", "GTTTATTACCAC"
    reference = Alignment.from_sequences([flank + repeat + genome[300:600]], ["ref"])
    shorter = flank + "GTTTACCAC" + genome[300:600]
    assert aligned(reference, shorter).alignment.text(1)[300:312] == "GT---TTACCAC"
    reference.features = (Feature("g", (Span(0, 0, 600),), type="CDS", strand=1),)
    rows = aligned(reference, shorter, shorter[250:400]).alignment
    assert [row[300:312] for row in rows][1:] == ["GTT---TACCAC"] * 2


def test_keeping_the_length_reports_insertions(reference, genome):
    longer = "GGG" + genome[:1000] + "GCGCC" + genome[1000:]
    rows = Alignment.from_sequences([longer], ["a"])
    rows.features = (Feature("site", (Span(0, 2008, 2010),)),)
    result = align_to_reference(rows, reference, Task(), keep_length=True)
    assert list(result.alignment) == [genome, genome]
    assert result.report["insertions"] == {"a": ["0:GGG", "1000:GCGCC"]}
    assert result.alignment.features[0].spans == (Span(0, 2000, 2002),)
    again = align_to_reference(result.alignment, reference, Task()).alignment
    assert list(again) == ["---" + genome[:1000] + "-----" + genome[1000:], longer]
    assert again.features == rows.features


@pytest.mark.parametrize("with_reference", [True, False])
@pytest.mark.parametrize("keep_length", [True, False])
def test_adding_keeps_the_columns(reference, genome, with_reference, keep_length):
    old = aligned(reference, genome[:1000] + "GCGCG" + genome[1000:], genome[5:]).alignment
    old = old if with_reference else old.take([1, 2])
    new = genome[:1000] + "GCG" + genome[1000:2000] + "TTTTTTT" + genome[2000:]
    result = extend_alignment(
        old, reference, Alignment.from_sequences([new], ["new"]), Task(), keep_length=keep_length
    )
    grown = result.alignment
    assert grown.names == [*old.names, "new"]
    assert len(set(grown.row_ids)) == len(grown)
    assert grown.width == old.width + (0 if keep_length else 7)
    assert len(result.report["insertions"]) == keep_length
    assert grown.text(len(old))[1000:1005].replace("-", "") == "GCG"
    kept = grown.matrix[:-1]
    assert np.array_equal(kept[:, (kept != ord("-")).any(axis=0)], old.matrix)


def test_keeping_the_columns_of_proteins():
    old = Alignment.from_sequences(["MKVLHEWRC-DYGFPIN", "MKVLHEWRC-DYGFPIN"])
    new = Alignment.from_sequences(["MKVLHSSEWRCDYGFPIN"], ["new"])
    new.row_ids = [2]
    result = keeping_columns(add_sequences(old, new, Task()), old)
    assert list(result.alignment) == ["MKVLHEWRC-DYGFPIN"] * 3
    assert result.report == {"insertions": {"new": ["5:SS"]}}


def test_strangers_are_left_out_and_named(reference, genome):
    stranger, warnings = "".join(random.Random(9).choices("ACGT", k=2000)), []
    rows = Alignment.from_sequences([stranger, genome[:99], "NNNN", ""], ["x", "y", "n", "e"])
    result = align_to_reference(rows, reference, Task(on_warning=warnings.append))
    assert result.alignment.names == ["ref", "y"]
    assert warnings == ["Left out, as not matching the reference ref: x, n and e."]
    with pytest.raises(AlignDeskError, match="ref does not match seq1, on either strand"):
        aligned(reference, stranger)
    with pytest.raises(AlignDeskError, match="sequences are protein"):
        aligned(reference, "MKVLHEWRC")


def test_threads_change_nothing(reference, genome):
    rows = Alignment.from_sequences([genome[n:1500] + genome[1500 + n :] for n in range(20)])
    one, four = (align_to_reference(rows, reference, Task(n)).alignment for n in (1, 4))
    assert one == four
