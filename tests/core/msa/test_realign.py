import numpy as np
import pytest

from aligndesk.core import AlignDeskError, Alignment, Result, Task, align
from aligndesk.core.model.features import Feature, Kind, Span
from aligndesk.core.model.selection import Block
from aligndesk.core.msa.realign import realign_block, realign_rows


def by_default(sequences, task):
    return Result(align(sequences))


@pytest.fixture
def tied():
    """The last row is pinned four columns to the right of where it belongs."""
    alignment = Alignment.from_sequences(
        ["MKVLAAGIWHDE----", "MK-VLAGIWHDE----", "----MKVLAAGIWHDE"]
    )
    alignment.features = (Feature("pin", (Span(0, 4, 6), Span(2, 0, 2)), Kind.ANCHOR),)
    return alignment


@pytest.mark.parametrize("aligner", [None, by_default])
def test_realigned_rows_keep_their_anchors_to_the_rest(tied, aligner):
    result = realign_rows(tied, np.array([2]), aligner, Task()).alignment
    assert result.columns_of(0)[4:6].tolist() == result.columns_of(2)[:2].tolist()
    assert result.columns_of(0)[[0, 1, *range(3, 12)]].tolist() == result.columns_of(1).tolist()
    assert result.features == tied.features


def test_a_method_that_ignores_anchors_is_refused(tied):
    with pytest.raises(AlignDeskError, match="cannot keep"):
        realign_rows(tied, np.array([2]), lambda rows, task: Result(rows.ungapped()), Task())


def test_a_block_that_would_break_an_anchor_is_refused(tied):
    with pytest.raises(AlignDeskError, match="would break pin"):
        realign_block(tied, Block.of([1, 2], 0, 16), by_default, Task())
