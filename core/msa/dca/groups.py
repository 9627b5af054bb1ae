"""Some of the sequences, already aligned with each other."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aligndesk.core.runtime.arrays import I64x1, U8x2


class RowGroup(NamedTuple):
    """Some sequences, and their columns, none of them all gaps."""

    rows: I64x1
    columns: U8x2


def in_row_order(whole: RowGroup) -> U8x2:
    return np.take(whole.columns, np.argsort(whole.rows), axis=1)
