from dataclasses import astuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aligndesk.core.analysis.columns import NO_VALUE
from aligndesk.core.analysis.comparison import column_overlaps
from aligndesk.core.analysis.comparison.agreement import Agreement
from aligndesk.core.analysis.comparison.matching import match_rows
from aligndesk.core.analysis.comparison.scores import compare_alignments
from aligndesk.core.io.alignments.files import load
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.model.edits.gaps import transplant
from aligndesk.core.model.selection import Block
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from tests.helpers import script, unwarned
from tests.oracles import comparison as oracle


def named(**rows):
    return Alignment.from_sequences(list(rows.values()), rows)


def agreement_of(test, reference):
    return Agreement.of(test, reference, match_rows(test, reference, Task()), Task())


def take(test, reference, region):
    rows = match_rows(test, reference, Task()).rows
    edit = transplant(test, Block(rows[0], *region[0]), reference, Block(rows[1], *region[1]))
    change = Change()
    inverse = edit.apply(test, change)
    assert not change.residues
    return inverse


@given(oracle.two_layouts(), st.booleans())
def test_scores_equal_those_from_listed_pairs(layouts, core):
    test, reference = map(Alignment.from_sequences, layouts)
    backwards = reference.take(range(len(reference))[::-1])
    expected = oracle.scores(*layouts, core)
    if expected is None:
        with pytest.raises(AlignDeskError, match="no column of two"):
            compare_alignments(test, backwards, core=core)
    else:
        assert astuple(compare_alignments(test, backwards, core=core)) == pytest.approx(expected)


def test_groups_add_up_over_slices(monkeypatch):
    layouts = ["AC-DE", "A-CDE", "ACD-E", "-ACDE"], ["ACDE"] * 4
    monkeypatch.setattr(column_overlaps, "_CELLS_AT_ONCE", 1)
    found = compare_alignments(*map(Alignment.from_sequences, layouts))
    assert astuple(found) == pytest.approx(oracle.scores(*layouts))


@pytest.mark.parametrize("folder", ["bali3", "sabre", "bralibase2", "balifam1000"])
def test_core_scores_equal_the_accuracy_tool(shared, folder):
    tool = script(shared / "tools" / "accuracy.py")
    for path in sorted((shared / "data" / folder / "ref").iterdir())[:3]:
        sequences = tool.read_fasta(path.parents[1] / "in" / path.name)
        width = max(map(len, sequences.values()))
        centred = {name: text.center(width, "-") for name, text in sequences.items()}
        found = compare_alignments(
            named(**centred), load(path).alignment, core=True, task=unwarned()
        )
        assert (found.sp, found.tc) == pytest.approx(tool.score(centred, tool.read_fasta(path)))


def test_rows_pair_by_name_then_by_sequence():
    first = named(a="MKVL", b="MKXL", c="MKWL", old="MEEL", mine="PPPP")
    second = named(yours="WWWW", new="meel", c="MKYL", b="MKBL", a="mkvl", twin="MKWL")
    match = match_rows(first, second, Task())
    assert [rows.tolist() for rows in match.rows] == [[0, 1, 3], [4, 3, 1]]
    assert match.remarks(("one", "two")) == [
        "Left out 1 row with different residues: c.",
        "Left out 1 row found only in one: mine.",
        "Left out 2 rows found only in two: yours and twin.",
        "Paired 1 row by sequence: old = new.",
    ]


def test_repeated_names_and_shortened_names_find_their_own_rows():
    first = Alignment.from_sequences(
        ["MKV", "MEL", "PWF", "PWF"], ["x", "x", "Homo_sapiens", "Pan_troglodytes"]
    )
    second = Alignment.from_sequences(
        ["MEL", "MKV", "PWF", "PWF"], ["x", "x", "Pan_troglo", "Homo_sapie"]
    )
    assert match_rows(first, second, Task()).rows[1].tolist() == [1, 0, 3, 2]


def test_u_is_t_only_in_nucleotides():
    assert len(match_rows(named(a="ACGU"), named(a="acgt"), Task())) == 1
    assert match_rows(named(a="MKLEU"), named(a="MKLET"), Task()).changed == ["a"]


@pytest.mark.parametrize(
    ("test", "message"),
    [
        (named(a="MKVL", b="MK"), "in the test alignment are not aligned"),
        (named(a="MKVL", b="WW--"), "share only one, as b has different residues"),
        (named(c="PPPP", d="WW--"), "share none"),
    ],
)
def test_what_cannot_be_compared_is_explained(test, message):
    with pytest.raises(AlignDeskError, match=message):
        compare_alignments(test, named(a="MKVL", b="M-K-"))


@given(oracle.two_layouts())
def test_residues_and_columns_agree_as_their_partners_do(layouts):
    found = agreement_of(*map(Alignment.from_sequences, layouts))
    counts = oracle.agreement(*layouts)
    for side, rows in enumerate(layouts):
        expected = np.full((len(rows), len(rows[0])), NO_VALUE)
        for column, residues in enumerate(oracle.columns(rows)):
            shares = []
            for residue in residues:
                both, either = counts[residue]
                expected[residue[0], column] = 100 * both // either if either else 100
                shares.append(both / either if either else 1)
            assert found.columns[side][column] == pytest.approx(np.mean(shares or [0]))
        assert np.array_equal(found.percentages[side], expected)
    ours, theirs = map(oracle.columns, layouts)
    joined = {pair for a, b in found.identical for pair in zip(range(*a), range(*b), strict=True)}
    assert joined == {(i, theirs.index(c)) for i, c in enumerate(ours) if c and c in theirs}


@given(oracle.two_layouts())
def test_taking_every_difference_gives_the_other_alignment_and_can_be_undone(layouts):
    test, reference = map(Alignment.from_sequences, layouts)
    differences = agreement_of(test, reference).differences
    inverses = []
    for remaining in reversed(range(len(differences))):
        inverses.append(take(test, reference, differences[remaining]))
        assert len(agreement_of(test, reference).differences) == remaining
    assert oracle.pairs(oracle.columns(list(test))) == oracle.pairs(oracle.columns(layouts[1]))
    for inverse in reversed(inverses):
        inverse.apply(test, Change())
    assert list(test) == layouts[0]


def test_differences_lie_between_agreeing_columns():
    found = agreement_of(named(a="MKV-LPQW", b="M-VELP-W"), named(a="MKVLPQW", b="MVEL-PW"))
    assert found.differences.tolist() == [[[1, 4], [1, 3]], [[5, 7], [4, 6]]]
    assert found.identical[:, :, 0].tolist() == [[0, 0], [4, 3], [7, 6]]


@pytest.mark.parametrize(
    ("extra", "expected"),
    [("WW-WW", ["mkvl", "MVEL", "WWWW"]), ("WWWWW", ["mkv-l", "MVE-L", "WWWWW"])],
)
def test_taking_a_block_keeps_own_letters_and_unpaired_rows(extra, expected):
    test, reference = named(a="mkv-l", b="M-VEL", c=extra), named(b="MVEL", a="MKVL")
    take(test, reference, agreement_of(test, reference).differences[0])
    assert list(test) == expected
