"""Where a repeat begins and ends, judged from all its copies at once."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alphabet import CODES, GAP_CODE
from aligndesk.core.msa.repeat_aware.finder.local import ABSENT, LogOdds
from aligndesk.core.runtime.arrays import F64x1, F64x2, I64x1, I64x2, U8x1, U8x2

_FLANK = 20
_NEIGHBOURS = 4
_BENEFIT_OF_DOUBT = 0.15  # for each position, lest a poorly conserved end be cut off
_NOT_COVERED = -1.2  # the score of a position of the unit that a hit does not reach
_UNPAIRED = -0.5  # and that of a gap, when copies are compared


class Hits(NamedTuple):
    """Hits of one profile that do not overlap, by row and position."""

    rows: I64x1
    cells: I64x2  # [hit, position of the profile]: a residue of its row, or `ABSENT`

    @property
    def width(self) -> int:
        return int(self.cells.shape[1])

    def take(self, which: I64x1, positions: slice = slice(None)) -> Hits:
        return Hits(self.rows[which], self.cells[which, positions])

    def extents(self) -> list[tuple[int, int, int]]:
        """The row, start and stop of each."""
        starts = np.where(self.cells == ABSENT, 2**31, self.cells).min(axis=1, initial=2**31)
        stops = self.cells.max(axis=1, initial=ABSENT) + 1
        return list(zip(self.rows.tolist(), starts.tolist(), stops.tolist(), strict=True))

    def codes(self, sequences: list[U8x1]) -> U8x2:
        codes = np.full(self.cells.shape, GAP_CODE, np.uint8)
        for line, row, cells in zip(codes, self.rows, self.cells, strict=True):
            line[cells != ABSENT] = sequences[row][cells[cells != ABSENT]]
        return codes

    def completed(self, sequences: list[U8x1], least_cover: float) -> Hits:
        """Those that cover enough of the unit, continued to its ends as far as there is room."""
        kept = self.take(np.flatnonzero((self.cells != ABSENT).mean(axis=1) >= least_cover))
        extents = kept.extents()
        for n, row in enumerate(kept.rows):
            low = kept.cells[n - 1].max() + 1 if n and kept.rows[n - 1] == row else 0
            followed = n + 1 < len(extents) and kept.rows[n + 1] == row
            _continue(
                kept.cells[n],
                sequences[row],
                low,
                extents[n + 1][1] if followed else len(sequences[row]),
            )
        return kept


def common_part(hits: Hits, sequences: list[U8x1], profile: F64x2, least: float) -> Hits:
    """Shorten the seed to the stretch whose hits together score most above `least`.

    This separates two repeat types that happen to be neighbours twice, since their other copies
    stand alone.
    """
    scores = profile[np.arange(hits.width), hits.codes(sequences)]
    sums = np.zeros((len(hits.rows), hits.width + 1))
    np.cumsum(np.where(hits.cells == ABSENT, _NOT_COVERED, scores), axis=1, out=sums[:, 1:])
    sample, best, chosen = sums[:: len(sums) // 200 + 1], 0.0, slice(0, 0)
    for start in range(hits.width):
        totals = (sample[:, start:] - sample[:, start, None] - least).clip(0).sum(axis=0)
        if totals.max() > best:
            best, chosen = totals.max(), slice(start, start + int(totals.argmax()))
    return hits.take(np.flatnonzero(sums[:, chosen.stop] - sums[:, chosen.start] > least), chosen)


def fitted(hits: Hits, sequences: list[U8x1], model: LogOdds) -> Hits:
    """Move both ends to where the copies stop being alike. The result's hits may overlap.

    Only copies in one sequence are compared, as the flanks of related ones are alike anyway.
    Within an array every shift of the unit is as good as another, so the array's ends decide.
    """
    earlier, later = _paralogues(hits.rows)
    if not len(earlier):
        return hits
    wide = _with_flanks(hits, sequences, max(_FLANK, hits.width // 2))
    codes, scores = wide.codes(sequences), model.profile(np.arange(CODES, dtype=np.uint8)[None])
    scores[GAP_CODE] = scores[:, GAP_CODE] = _UNPAIRED
    likeness = scores[codes[earlier], codes[later]].mean(axis=0) + _BENEFIT_OF_DOUBT
    _, starts, stops = np.array(hits.extents()).T
    spacer = np.percentile((starts[1:] - stops[:-1])[np.diff(hits.rows) == 0], 25, method="lower")
    part = _best_stretch(likeness, hits.width + int(spacer))
    return wide.take(np.flatnonzero((wide.cells[:, part] != ABSENT).any(axis=1)), part)


def _paralogues(rows: I64x1) -> tuple[I64x1, I64x1]:
    """Pairs of hits in one row, a few for each hit."""
    earlier = np.tile(np.arange(len(rows)), _NEIGHBOURS)
    later = earlier + np.repeat(np.arange(_NEIGHBOURS) + 1, len(rows))
    together = rows[earlier] == np.append(rows, [-1] * _NEIGHBOURS)[later]
    return earlier[together], later[together]


def _with_flanks(hits: Hits, sequences: list[U8x1], flank: int) -> Hits:
    cells = np.pad(hits.cells, [(0, 0), (flank, flank)], constant_values=ABSENT)
    for line, row in zip(cells, hits.rows, strict=True):
        _continue(line, sequences[row], 0, len(sequences[row]))
    return Hits(hits.rows, cells)


def _continue(cells: I64x1, codes: U8x1, low: int, high: int) -> None:
    """Fill both ends of a hit without gaps, with unclaimed residues between `low` and `high`."""
    first, last = np.flatnonzero(cells != ABSENT)[[0, -1]]
    start, stop = cells[first], cells[last] + 1
    left = _unclaimed(codes[low:start][::-1][:first])
    right = _unclaimed(codes[stop:high][: len(cells) - last - 1])
    cells[first - left : first] = np.arange(start - left, start)
    cells[last + 1 : last + 1 + right] = np.arange(stop, stop + right)


def _unclaimed(codes: U8x1) -> int:
    return int(np.append(codes == GAP_CODE, True).argmax())


def _best_stretch(scores: F64x1, longest: int) -> slice:
    sums = np.append(0, np.cumsum(scores))
    stops = [start + sums[start : start + longest + 1].argmax() for start in range(len(scores))]
    start = int((sums[stops] - sums[:-1]).argmax())
    return slice(start, int(stops[start]))
