"""The partition function of `core.align.probabilities`, by enumeration and in plain log space.

Both take a matrix of odds, the gap tables of its rows and columns, and the long gap's weights.
"""

from itertools import combinations, pairwise

import numpy as np

from aligndesk.core.pairwise.posterior.forward_backward import (
    CLOSE,
    EXTEND,
    FLANK_AFTER,
    FLANK_BEFORE,
    OPEN,
    SITE,
)


def _step(skipping, other, start, stop, site, long):
    """The weight of skipping the positions between `start` and `stop`, after `site` of `other`."""
    if stop == start + 1:
        return 1.0
    short = skipping[OPEN, start + 1] * skipping[EXTEND, start + 1 : stop].prod()
    short *= skipping[CLOSE, stop - 1] * other[SITE, site] * other[SITE, site + 1]
    return short + long[0] * long[1] ** (stop - start - 2)


def enumerated(odds, rows, columns, long):
    """The match probabilities and ln Z, from every chain of matches."""
    height, width = odds.shape
    weights, z = np.zeros(odds.shape), 0.0
    for count in range(1, min(height, width) + 1):
        for own in combinations(range(height), count):
            for theirs in combinations(range(width), count):
                weight = odds[own, theirs].prod(dtype=float)
                weight *= rows[FLANK_BEFORE, own[0]] * columns[FLANK_BEFORE, theirs[0]]
                weight *= rows[FLANK_AFTER, own[-1]] * columns[FLANK_AFTER, theirs[-1]]
                for (i, j), (k, m) in pairwise(zip(own, theirs, strict=True)):
                    weight *= k == i + 1 or m == j + 1  # one gap between two matches at most
                    weight *= _step(rows, columns, i, k, j, long)
                    weight *= _step(columns, rows, j, m, i, long)
                weights[own, theirs] += weight
                z += weight
    return weights / z, np.log(z)


def _entering(odds, rows, columns, long):
    """ln of the weight of all that can come before each match."""
    add = np.logaddexp
    entering = rows[FLANK_BEFORE][:, None] + columns[FLANK_BEFORE]
    short_down = long_down = np.full(odds.shape[1], -np.inf)
    for i in range(len(odds) - 1):
        match = entering[i] + odds[i]
        short_along, long_along = np.full((2, len(match)), -np.inf)
        for j in range(1, len(match)):
            short_along[j] = add(match[j - 1] + columns[OPEN, j], short_along[j - 1])
            short_along[j] += columns[EXTEND, j]
            long_along[j] = add(match[j - 1] + long[0], long_along[j - 1] + long[1])
        down = (short_down + rows[CLOSE, i] + columns[SITE])[:-1] + columns[SITE, 1:]
        along = short_along + columns[CLOSE] + rows[SITE, i] + rows[SITE, i + 1]
        ready = add(add.reduce([match, along, long_along, long_down])[:-1], down)
        entering[i + 1, 1:] = add(entering[i + 1, 1:], ready)
        short_down = add(match + rows[OPEN, i + 1], short_down) + rows[EXTEND, i + 1]
        long_down = add(match + long[0], long_down + long[1])
    return entering


def in_log_space(odds, rows, columns, long):
    """The match probabilities and ln Z, by the recurrence."""
    odds, rows, columns, long = (np.log(np.array(x, float)) for x in (odds, rows, columns, long))
    swapped = [CLOSE, OPEN, EXTEND, SITE, FLANK_AFTER, FLANK_BEFORE]
    forward = _entering(odds, rows, columns, long) + odds
    backward = _entering(odds[::-1, ::-1], rows[swapped, ::-1], columns[swapped, ::-1], long)
    ends = forward + rows[FLANK_AFTER][:, None] + columns[FLANK_AFTER]
    log_z = np.logaddexp.reduce(ends, axis=None)
    return np.exp(forward + backward[::-1, ::-1] - log_z), log_z


def common_length(first, second):
    """The length of the longest common subsequence."""
    lengths = np.zeros(len(second) + 1, int)
    for letter in first:
        lengths[1:] = np.maximum.accumulate(
            np.maximum(lengths[1:], lengths[:-1] + (second == letter))
        )
    return lengths[-1]


def heaviest_chain_weight(first, second, weights):
    best = []
    for k, weight in enumerate(weights):
        before = [best[n] for n in range(k) if first[n] < first[k] and second[n] < second[k]]
        best.append(weight + max(before, default=0))
    return max(best, default=0)
