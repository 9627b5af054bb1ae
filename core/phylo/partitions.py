"""Sets of columns that evolve under their own models."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aligndesk.core.runtime.arrays import I64x1
from aligndesk.core.runtime.errors import AlignDeskError


class Partition(NamedTuple):
    name: str
    columns: I64x1
    model: str = ""  # empty if the file that defines it names none


def codon_positions(width: int) -> list[Partition]:
    return [Partition(f"position{n + 1}", np.arange(n, width, 3)) for n in range(min(3, width))]


def completed(partitions: Sequence[Partition], width: int) -> list[Partition]:
    """The partitions, and one more for any columns that they leave out. None may overlap."""
    owners = np.full(width, -1)
    for index, (name, columns, _) in enumerate(partitions):
        if len(taken := columns[owners[columns] >= 0]):
            raise AlignDeskError(
                f"Column {taken[0] + 1:,} is in both {partitions[owners[taken[0]]].name} and "
                f"{name}, but a column can be in only one partition."
            )
        owners[columns] = index
    rest = np.flatnonzero(owners < 0)
    return [*partitions, Partition("rest" if partitions else "all", rest)][
        : len(partitions) + bool(len(rest))
    ]
