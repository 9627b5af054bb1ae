"""A pair's alignments as rows of steps, padded with `END`."""

from __future__ import annotations

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.pairwise.proba.recurrence import ACROSS, DOWN, END, MATCH
from aligndesk.core.runtime.arrays import Boolx2, F64x1, F64x2, I64x1, I64x2, U8x1, U8x2
from aligndesk.core.runtime.jit import kernel

_NEWLINE = ord("\n")


def path_of(alignment: Alignment, first: int, second: int) -> U8x1:
    """How an alignment aligns two of its rows, with adjacent gaps in the ensemble's order."""
    ours, theirs = alignment.matrix[[first, second]] != GAP
    steps = np.select([ours & theirs, theirs], [MATCH, ACROSS], DOWN)[ours | theirs]
    path: U8x1 = steps[np.lexsort([steps, np.cumsum(steps == MATCH)])].astype(np.uint8)
    return path


def layout_of(path: U8x1) -> Boolx2:
    """Where the two rows have residues."""
    steps = path[path != END]
    return np.stack([steps != ACROSS, steps != DOWN])


def matches_of(path: U8x1) -> I64x2:
    """The matched residues of the first sequence, and those of the second, counting from 0."""
    layout = layout_of(path)
    matched: I64x2 = layout.cumsum(axis=1)[:, layout.all(axis=0)] - 1
    return matched


def gapped_rows(pair: Alignment, paths: U8x2) -> tuple[list[str], list[str]]:
    """The gapped first row of each path, and the second."""
    first, second = (
        _lines(paths, pair.residues(row), gap).tobytes().decode().split()
        for row, gap in enumerate((ACROSS, DOWN))
    )
    return first, second


@kernel
def _lines(paths: U8x2, letters: U8x1, gap: int) -> U8x1:
    text, size = np.empty(paths.size + len(paths), np.uint8), 0
    for path in paths:
        residue = 0
        for step in path:
            if step == END:
                break
            text[size] = GAP if step == gap else letters[residue]
            residue += step != gap
            size += 1
        text[size] = _NEWLINE
        size += 1
    return text[:size]


def shared_matches(paths: U8x2, reference: U8x1) -> F64x1:
    """For each path, the share of the reference's matches that it has too."""
    ours, theirs = matches_of(reference)
    partners = np.full(np.count_nonzero(layout_of(reference)[0]), -1)
    partners[ours] = theirs
    return _count_shared(paths, partners) / len(ours) if len(ours) else np.ones(len(paths))


@kernel
def _count_shared(paths: U8x2, partners: I64x1) -> F64x1:
    counts = np.zeros(len(paths))
    for k in range(len(paths)):
        i = j = 0
        for step in paths[k]:
            if step == END:
                break
            if step == MATCH and partners[i] == j:
                counts[k] += 1
            i += step != ACROSS
            j += step != DOWN
    return counts


@kernel
def turn_around(paths: U8x2, lengths: I64x1) -> None:
    """Reverse the steps of each path in place."""
    for k in range(len(paths)):
        for step in range(lengths[k] // 2):
            mirror = lengths[k] - 1 - step
            paths[k, step], paths[k, mirror] = paths[k, mirror], paths[k, step]


@kernel
def path_scores(paths: U8x2, first: U8x1, second: U8x1, similarity: F64x2, gaps: F64x2) -> F64x1:
    """`gaps` holds the costs [whether it is an end gap, opening or extending]."""
    scores = np.empty(len(paths))
    for k in range(len(paths)):
        i = j = 0
        score, previous = 0.0, MATCH
        for step in paths[k]:
            if step == END:
                break
            if step == MATCH:
                score += similarity[first[i], second[j]]
            else:
                at_end = i in (0, len(first)) if step == ACROSS else j in (0, len(second))
                score -= gaps[int(at_end), int(step == previous)]
            i += step != ACROSS
            j += step != DOWN
            previous = step
        scores[k] = score
    return scores
