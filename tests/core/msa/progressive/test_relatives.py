"""A copy or a piece of a row lands on that row, and a near copy beside it."""

import numpy as np
import pytest

from aligndesk.core.io.alignments.files import load
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.model.edits.rows import with_fresh_ids
from aligndesk.core.msa.adding import add_sequences, merge_alignments
from aligndesk.core.msa.progressive import distinct, guide_tree
from aligndesk.core.msa.progressive.relatives import nearest_relatives
from aligndesk.core.msa.realign import realign_rows
from aligndesk.core.msa.run import run_default
from aligndesk.core.runtime.task import Task
from tests.helpers import run, simulated

KINDS = {
    "copy": (slice(None), False),
    "piece": (slice(40, 110), False),
    "near copy": (slice(None), True),
    "near piece": (slice(40, 110), True),
}
every_kind = pytest.mark.parametrize("kind", KINDS)


def distant_family(count=12, alphabet="protein"):
    distance = 220 if alphabet == "protein" else 70
    return simulated(count, 180, alphabet=alphabet, distance=distance, indel_rate=0.05)


def twins_of(family, kind, rows):
    part, changed = KINDS[kind]
    texts = []
    for row in rows:
        letters = family.residues(row).copy()
        if changed:
            letters[7::25] = np.where(letters[7::25] == ord("A"), ord("C"), ord("A"))
        texts.append(letters[part].tobytes().decode())
    return with_fresh_ids(Alignment.from_sequences(texts, alphabet=family.alphabet), family)


def strays(result, kind, rows):
    first = len(result) - len(rows)
    return sum(
        np.count_nonzero(result.columns_of(first + k) != result.columns_of(row)[KINDS[kind][0]])
        for k, row in enumerate(rows)
    )


@every_kind
@pytest.mark.parametrize("alphabet", ["protein", "dna"])
def test_an_added_twin_lands_on_its_row(kind, alphabet):
    family, rows = distant_family(alphabet=alphabet), range(12)
    result = add_sequences(family, twins_of(family, kind, rows), Task())
    assert (strays(result, kind, rows), result.width) == (0, family.width)


def test_copies_of_a_structural_alignment_add_no_column(shared):
    family = load(shared / "data/bali3/ref/BB12001").alignment
    result = add_sequences(family, with_fresh_ids(family.ungapped(), family), Task())
    assert list(result) == list(family) * 2


def test_a_twin_of_an_added_sequence_lands_on_it():
    family = distant_family()
    new = add_sequences(family.take([11]), twins_of(family, "near piece", [11]), Task())
    assert strays(add_sequences(family.take(range(11)), new, Task()), "near piece", [11]) == 0


@every_kind
@pytest.mark.parametrize("swapped", [False, True])
def test_twins_guide_a_merge(kind, swapped):
    family = distant_family()
    both = add_sequences(family, twins_of(family, kind, [3]), Task())
    parts = both.take(range(8)), both.take(range(8, 13))
    result = merge_alignments(*(parts[::-1] if swapped else parts), Task())
    assert strays(result.take(np.argsort(result.row_ids)), kind, [3]) == 0


@every_kind
@pytest.mark.parametrize("aligner", [None, run_default])
def test_realigned_twins_return_to_their_rows(kind, aligner):
    family, rows = distant_family(), [0, 5, 9]
    both = add_sequences(family, twins_of(family, kind, rows), Task())
    result = realign_rows(both, np.arange(10, 15), aligner, Task()).alignment
    assert result.ungapped() == both.ungapped()
    assert strays(result, kind, rows) == 0


@every_kind
@pytest.mark.parametrize("name", ["auto", "thorough", "consistency", "progressive"])
def test_twins_stay_together_in_a_large_family(kind, name):
    family, rows = distant_family(60), range(0, 60, 4)
    both = add_sequences(family, twins_of(family, kind, rows), Task())
    assert strays(run(name, both).alignment, kind, rows) == 0


def test_the_split_around_seeds_does_not_part_near_copies(monkeypatch):
    for module in (guide_tree, distinct):
        monkeypatch.setattr(module, "MOST_COMPARED", 30)
    monkeypatch.setattr(guide_tree, "_SEEDS", 8)
    family, rows = distant_family(60), range(60)
    both = add_sequences(family, twins_of(family, "near copy", rows), Task())
    assert strays(run("progressive", both).alignment, "near copy", rows) == 0


def test_the_source_of_a_piece_is_found_among_thousands_of_near_copies():
    random = np.random.default_rng(0)
    sequences = np.tile(random.integers(4, size=600, dtype=np.uint8), (3_000, 1))
    sequences ^= (random.random(sequences.shape) < 0.02).astype(np.uint8)
    sources = [5, 1_500, 2_999]
    limits = np.repeat([0, 3_000], [3_000, 3])
    every = [*sequences, *sequences[sources, 100:500]]
    nearest, identity = nearest_relatives(every, limits, Alphabet.DNA, Task())
    assert nearest.tolist() == [-1] * 3_000 + sources
    assert identity[3_000:].tolist() == [1, 1, 1]
