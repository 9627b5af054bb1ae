import numpy as np
import pytest

from aligndesk.core import AlignDeskError, Alignment, Alphabet
from aligndesk.core.model.edits import gaps, residues, rows
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.model.features import Feature, Kind, Span
from aligndesk.core.model.selection import Block, Selection
from aligndesk.core.runtime.wording import natural_key


def after(text, build, *arguments):
    alignment = Alignment.from_sequences(text.split())
    build(alignment, *arguments).apply(alignment, Change())
    return " ".join(alignment)


def top(start, stop):
    return [Block.of([0], start, stop)]


@pytest.mark.parametrize(
    ("before", "build", "arguments", "expected"),
    [
        ("ACGT ACGT", gaps.insert_gaps, (top(1, 2), 2), "A--CGT ACGT--"),
        ("ACG- ACGT", gaps.insert_gaps, (top(1, 2), 1), "A-CG ACGT"),
        ("A--CGT ACGT--", gaps.remove_gaps, (top(1, 3),), "ACGT ACGT"),
        ("A-CG ACGT", gaps.remove_gaps, (top(1, 2),), "ACG- ACGT"),
        ("AC--T ACGGT", gaps.slide, (top(1, 2), 2), "A--CT ACGGT"),
        ("ACGT ACGT", gaps.slide, (top(2, 4), 1), "AC-GT ACGT-"),
        ("ACG-T ACGGT", gaps.push, (top(0, 1), 1), "-ACGT ACGGT"),
        ("A-CGT ACGGT", gaps.push, (top(4, 4), -1), "ACG-T ACGGT"),
        ("A-C-GT ACGGGT", gaps.justify, (top(0, 4), 1), "--ACGT ACGGGT"),
        ("-A-C- -AG--", gaps.drop_empty_columns, (), "A-C AG-"),
        ("AaCR- AACGT", residues.reverse_complement, (np.array([0]),), "-YGtT AACGT"),
        ("AAC AACGT", residues.reverse_complement, (np.array([0]),), "GTT-- AACGT"),
        ("A C G T", rows.move_rows, (np.array([0, 2]), 1), "C A T G"),
    ],
)
def test_edit(before, build, arguments, expected):
    assert after(before, build, *arguments) == expected


@pytest.mark.parametrize(
    ("build", "arguments", "reason"),
    [
        (gaps.remove_gaps, (top(1, 2),), "seq1 has a residue in column 2"),
        (gaps.slide, (top(1, 2), 1), "no gap to the right"),
        (gaps.push, (top(1, 2), -1), "seq1 has no gap to the left"),
        (gaps.drop_empty_columns, (), "No column"),
        (rows.delete_rows, (np.arange(2),), "no row"),
        (rows.move_rows, (np.array([0]), -1), "already at the top"),
    ],
)
def test_an_impossible_edit_says_why(build, arguments, reason):
    with pytest.raises(AlignDeskError, match=reason):
        after("ACGT ACGT", build, *arguments)


@pytest.mark.parametrize(("cells", "expected"), [("C", "ACT A-T"), ("-C--", "A-C--T A----T")])
def test_a_splice_adds_or_drops_columns(cells, expected):
    block = Alignment.from_sequences([cells]).matrix
    assert after("A-CT A--T", gaps.splice, top(1, 3)[0], block) == expected


def test_features_stay_on_the_residues_that_remain():
    alignment = Alignment.from_sequences(["AC-GTAC", "ACTGTAC"])
    alignment.features = (
        Feature("site", (Span(0, 1, 5),)),
        Feature("pin", (Span(0, 1, 3), Span(1, 2, 4)), Kind.ANCHOR),
    )
    residues.delete_columns(alignment, np.array([0, 2])).apply(alignment, Change())
    assert alignment.features == (Feature("site", (Span(0, 0, 4),)),)


def test_an_excerpt_keeps_tied_spans_in_step():
    alignment = Alignment.from_sequences(["ACGTAC", "ACGTAC"])
    alignment.features = (Feature("pin", (Span(0, 0, 4), Span(1, 2, 6)), Kind.ANCHOR),)
    part = alignment.excerpt(Block.of([0, 1], 1, 5))
    assert part.features[0].spans == (Span(0, 0, 2), Span(1, 2, 4))


def test_selections_take_holes_and_split_into_strips():
    selection = Selection.of(Block.of([0, 1], 0, 6)).without(Block.of([1], 0, 2))
    assert (1, 1) not in selection
    assert (1, 2) in selection
    assert selection.column_count == 6
    assert [(b.rows.tolist(), b.start, b.stop) for b in selection.strips()] == [
        ([0], 0, 6),
        ([1], 2, 6),
    ]


@pytest.mark.parametrize(
    ("text", "alphabet"),
    [
        ("acgtnnnnnnnnry", Alphabet.DNA),
        ("ACGU--ACGU", Alphabet.RNA),
        ("MKVLAAGIT", Alphabet.PROTEIN),
        ("NNNN", Alphabet.DNA),
        ("XXXX", Alphabet.PROTEIN),
    ],
)
def test_the_alphabet_is_detected(text, alphabet):
    assert Alignment.from_sequences([text]).alphabet is alphabet


def test_names_sort_with_their_numbers():
    assert sorted(["s10", "S2", "1a", "s"], key=natural_key) == ["1a", "s", "S2", "s10"]
