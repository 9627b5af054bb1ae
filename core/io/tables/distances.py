"""Distance matrices as text for other programs."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import chain

import numpy as np

from aligndesk.core.runtime.arrays import F64x1, F64x2
from aligndesk.core.runtime.files.names import extension_of, separator_for
from aligndesk.core.runtime.files.spreadsheets import to_csv


def table_text(names: Sequence[str], distances: F64x2, path: str) -> str:
    """CSV if the extension of `path` says so, and otherwise PHYLIP."""
    return (to_square_csv if extension_of(path) == ".csv" else to_phylip)(names, distances)


def to_phylip(names: Sequence[str], distances: F64x2) -> str:
    """A square matrix in relaxed PHYLIP, which is strict too where no name has over ten letters.

    The format has no quotes, so spaces in names become underscores.
    """
    words = [re.sub(r"\s", "_", name) for name in names]
    width = max(10, *map(len, words))
    rows = (
        f"{word:<{width}} {' '.join(_numbers(row))}\n"
        for word, row in zip(words, distances, strict=True)
    )
    return f"{len(names):>5}\n{''.join(rows)}"


def to_square_csv(names: Sequence[str], distances: F64x2) -> str:
    """A square matrix with names along the top and down the side."""
    rows = ([name, *_numbers(row)] for name, row in zip(names, distances, strict=True))
    return to_csv(chain([["", *names]], rows))


def percent_table(names: Sequence[str], shares: F64x2, path: str) -> str:
    """A square matrix of percentages, with commas if `path` ends in .csv and otherwise tabs.

    A value has two decimals, or more where two would round a difference up to 100.
    """
    percentages = 100 * shares
    rounded = percentages.round(2)
    rounded = np.where(rounded < 100, rounded, percentages.round(6))
    rows = ([name, *row.tolist()] for name, row in zip(names, rounded, strict=True))
    return to_csv(chain([["", *names]], rows), separator_for(path))


def _numbers(row: F64x1) -> list[str]:
    """Without exponents, which PHYLIP's own programs do not read."""
    return [f"{distance:.10f}" for distance in row.tolist()]
