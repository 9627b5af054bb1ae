"""Dots, which are gaps in some files and mean "as in the first sequence" in others."""

from __future__ import annotations

import numpy as np

from aligndesk.core.io.alignments.cells import DOT
from aligndesk.core.io.alignments.rows import Rows
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.runtime.arrays import U8x1

_SAMPLED_ROWS = 200
_IS_KNOWN = np.array([chr(b).isalpha() and chr(b) not in "NnXx" for b in range(256)])


def settle_dots(rows: Rows, *, declared: bool = False) -> None:
    """Replace each dot by a gap, or by the reference row's cell where dots mean "the same".

    The reference is the first row, or else the only one without dots. Unless the file has
    `declared` what dots mean, the rows that have some decide.
    """
    if DOT not in rows.cells:
        return
    cells = np.frombuffer(rows.cells, np.uint8)
    views = np.split(cells, np.cumsum(rows.lengths)[:-1])
    dotted = [row for row, view in enumerate(views) if DOT in view]
    whole = sorted(set(range(len(views))).difference(dotted))
    if declared or whole[:1] == [0] or len(whole) == 1:
        reference = 0 if declared else whole[0]
        sample = [views[row] for row in dotted[:: len(dotted) // _SAMPLED_ROWS + 1]]
        verdict = declared or _mean_the_same(views[reference], sample)
        if verdict:
            for row in dotted:
                view = views[row][: len(views[reference])]
                np.copyto(view, views[reference][: len(view)], where=view == DOT)
        same = f"the same as in {rows.names[reference] or 'the first sequence'}"
        if verdict and not declared:
            rows.warnings.append(f"Dots were read as '{same}'.")
        elif verdict is None:
            rows.warnings.append(f"Dots were read as gaps, although they may mean '{same}'.")
    cells[cells == DOT] = GAP


def _mean_the_same(reference: U8x1, dotted: list[U8x1]) -> bool | None:
    """Whether the dots stand for the reference's residues, or None if that cannot be told.

    Rows that are written so hardly ever repeat a residue of the reference, and their letters
    stand alone among the dots. Rows in which dots are gaps repeat many, in long runs.
    """
    dots = letters = repeats = runs = size = 0
    only_at_ends = True
    for row in dotted:
        if len(row) > len(reference):
            return False
        first = reference[: len(row)]
        known, is_dot = _IS_KNOWN[row] & (first != GAP), row == DOT
        dots += int(np.count_nonzero(is_dot & (first != GAP)))
        size += int(np.count_nonzero((first != GAP) & (row != GAP)))
        letters += int(np.count_nonzero(known))
        repeats += int(np.count_nonzero(known & (row | 32 == first | 32)))
        runs += int(np.count_nonzero(known[1:] & ~known[:-1]) + known[0])
        only_at_ends &= DOT not in row.tobytes().strip(b".")
    if not dots:  # they lie opposite gaps, and are gaps either way
        return False
    if repeats <= 0.02 * letters and (letters >= 30 or dots > 0.3 * size):
        return True
    scattered = letters <= 3 * runs and dots > 0.5 * size
    if scattered and repeats <= 0.4 * letters:
        return True
    return None if scattered or (repeats <= 0.08 * letters and not only_at_ends) else False
