"""Columns, places, residues and positions, and edits across hidden columns."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.coordinates import Coordinates
from aligndesk.core.model.edits import gaps
from aligndesk.core.model.edits.changes import Change, DeleteColumns, DeleteRows, Replace
from aligndesk.core.model.edits.columns import hide_columns, show_columns
from aligndesk.core.model.hidden_columns import HiddenColumns
from aligndesk.core.model.selection import Block
from aligndesk.core.runtime.errors import AlignDeskError


def parse(*rows):
    """Rows in which brackets enclose the hidden columns."""
    alignment = Alignment.from_sequences([row.replace("[", "").replace("]", "") for row in rows])
    brackets = [n for n, letter in enumerate(rows[0]) if letter in "[]"]
    runs = (np.array(brackets) - np.arange(len(brackets))).reshape(-1, 2)
    alignment.hidden_columns = HiddenColumns.of_runs(runs, alignment.width)
    return alignment


def shown(alignment):
    rows = list(alignment)
    for start, stop in alignment.hidden_columns.runs.tolist()[::-1]:
        rows = [f"{row[:start]}[{row[start:stop]}]{row[stop:]}" for row in rows]
    return rows


@given(st.lists(st.booleans(), max_size=20))
def test_places_and_columns_agree_with_counting(flags):
    mask = np.array([*flags, False, False])
    hidden, columns = HiddenColumns(np.flatnonzero(mask)), np.arange(len(mask))
    assert hidden.places(columns).tolist() == [np.count_nonzero(~mask[:n]) for n in columns]
    assert hidden.columns(np.arange((~mask).sum())).tolist() == columns[~mask].tolist()
    assert list(map(hidden.place, columns)) == hidden.places(columns).tolist()
    assert list(map(hidden.column, columns)) == hidden.columns(columns).tolist()
    assert hidden.mask(1, len(mask)).tolist() == mask[1:].tolist()
    assert [column in hidden for column in columns] == mask.tolist()
    assert len(hidden) == mask.sum()
    assert HiddenColumns.of_runs(hidden.runs[::-1], len(mask)) == hidden


def test_positions_in_a_reference_row():
    coordinates = Coordinates(Alignment.from_sequences(["-AC--G"]))
    columns = np.arange(6)
    assert coordinates.residues(0, columns).tolist() == [-1, 0, 1, -1, -1, 2]
    assert coordinates.positions(0, columns).tolist() == [0, 1, 2, 2, 2, 3]
    assert coordinates.position_labels(0, columns) == ["0+1", "1", "2", "2+1", "2+2", "3"]


@pytest.mark.parametrize(
    ("before", "build", "places", "argument", "after"),
    [
        ("AC[--]DE-", gaps.insert_gaps, (0, 1), 1, "-A[--]CDE"),
        ("AC[wy]DE-", gaps.insert_gaps, (0, 1), 1, "-A[Cw]yDE"),
        ("AC[--]-DE", gaps.slide, (1, 2), 1, "A-[--]CDE"),
        ("AC[--]DE-", gaps.push, (1, 2), 1, "A-[--]CDE"),
        ("-A[--]-DE", gaps.justify, (0, 5), -1, "AD[--]E--"),
    ],
)
def test_gaps_move_over_hidden_columns(before, build, places, argument, after):
    alignment = parse(before, "MM[MM]MMM")
    edit = build(alignment, [Block.of([0], *places)], argument)
    inverse = edit.apply(alignment, Change())
    assert shown(alignment) == [after, "MM[MM]MMM"]
    inverse.apply(alignment, Change())
    assert shown(alignment)[0] == before


def test_hidden_columns_move_with_whole_columns():
    alignment = parse("A[C]D[EF]G", "A[-]D[E-]G")
    gaps.insert_gaps(alignment, [Block.of([0, 1], 1, 2)]).apply(alignment, Change())
    assert shown(alignment)[0] == "A[C]-D[EF]G"
    inverse = DeleteColumns(np.array([0, 4])).apply(alignment, Change())
    assert shown(alignment)[0] == "[C]-D[F]G"
    inverse.apply(alignment, Change())
    DeleteRows(np.array([1])).apply(alignment, Change())
    assert shown(alignment) == ["A[C]-D[EF]G"]


def test_a_new_layout_shows_every_column_until_it_is_undone():
    alignment = parse("A[C]D", "A[-]D")
    inverse = Replace(alignment.ungapped()).apply(alignment, Change())
    assert not alignment.hidden_columns
    inverse.apply(alignment, Change())
    assert shown(alignment) == ["A[C]D", "A[-]D"]


def test_one_column_stays_in_view():
    alignment = parse("A[CD]E")
    with pytest.raises(AlignDeskError, match="every column"):
        hide_columns(alignment, np.array([0, 3]))
    show_columns(alignment, 2, 4).apply(alignment, Change())
    assert shown(alignment) == ["A[C]DE"]
    DeleteColumns(np.array([0, 2, 3])).apply(alignment, Change())
    assert shown(alignment) == ["C"]
