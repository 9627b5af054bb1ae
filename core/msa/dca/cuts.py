"""Cut a family into pieces (Stoye §4).

The longest sequence, the *leader*, is cut in the middle, and the others where the additional cost
is least. In a large family the positions of a sample, the *guides*, are searched together, and
every other sequence is then cut where it fits them best.
"""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

import numpy as np

from aligndesk.core.msa.dca.additional import (
    against_all_positions,
    gaps_through,
)
from aligndesk.core.msa.dca.guide_search import (
    GuideSearch,
    PartialCut,
)
from aligndesk.core.msa.dca.options import DcaOptions
from aligndesk.core.msa.dca.problem import Piece, Problem
from aligndesk.core.runtime.arrays import I64x1
from aligndesk.core.runtime.task import Task

LONGEST_PIECE = 1000
"""A longer piece is cut whatever L and D say, since its draft takes quadratic memory."""

_MOST_GUIDES = 24  # sequences whose positions are searched together; any others follow them


class Cut(NamedTuple):
    positions: I64x1
    gaps: I64x1  # which sequences are in a gap that spans the cut, as `Piece` ranks them
    depth: int
    additional_cost: float  # weighted, within its piece, and summed over the pairs of guides
    proven: bool  # whether no other cut through the middle has a lower additional cost


def divide(problem: Problem, options: DcaOptions, task: Task) -> list[Cut]:
    """Cut until every piece is short enough. The cuts come in order from left to right."""
    pieces = [Piece.whole(problem.family)]
    cuts: list[Cut] = []
    depth = 0
    while pieces := [piece for piece in pieces if _is_too_long(piece, depth, options)]:
        part = task.round(depth, 0.6)
        each = part.serial() if len(pieces) > 1 else part.quiet()
        depth += 1
        cut_piece = partial(find_cut, problem, depth=depth, options=options, task=each)
        cuts += (found := part.map(cut_piece, pieces))
        pieces = [
            half
            for piece, cut in zip(pieces, found, strict=True)
            for half in piece.halves(cut.positions, cut.gaps)
        ]
    return sorted(cuts, key=lambda cut: problem.level(cut.positions))


def _is_too_long(piece: Piece, depth: int, options: DcaOptions) -> bool:
    may_cut = options.depth is None or depth < options.depth
    longest = options.stop_size if may_cut else LONGEST_PIECE
    return int(piece.lengths.max()) > min(longest, LONGEST_PIECE)


def find_cut(problem: Problem, piece: Piece, depth: int, options: DcaOptions, task: Task) -> Cut:
    guides = _guides(piece)
    chosen, cost, proven = GuideSearch(problem, piece, guides, options.relax, task).run(
        options.cuts
    )
    cut = PartialCut(problem, piece)
    for p, position in zip(guides.tolist(), chosen.tolist(), strict=True):
        cut.lock(p, position)
    positions = cut.positions
    followers = np.setdiff1d(np.flatnonzero(piece.lengths), guides)
    fixed = {p: positions[p : p + 1] for p in guides.tolist()}
    for q, costs in against_all_positions(problem, piece, fixed, followers, task):
        cut.lock_cheapest(q, costs.sum(axis=0))
    gaps = gaps_through(problem, piece, positions, int(piece.lengths.argmax()), task)
    return Cut(
        positions, gaps, depth, max(round(float(cost), 6), 0.0) + 0.0, proven and not len(followers)
    )


def _guides(piece: Piece) -> I64x1:
    """The longest sequence, and an even sample of the others that leaves out short fragments."""
    lengths = piece.lengths
    leader = int(lengths.argmax())
    guides = np.arange(len(lengths))
    if len(guides) > _MOST_GUIDES:
        enough = min(np.sort(lengths)[-_MOST_GUIDES], np.median(lengths) / 2)
        eligible = np.setdiff1d(np.flatnonzero(lengths >= enough), leader)
        sample = np.linspace(0, len(eligible) - 1, _MOST_GUIDES - 1).astype(np.int64)
        guides = np.union1d(eligible[sample], leader)
    return guides
