"""A pair's ensemble by listing every alignment, and its sum by the plain recurrence."""

from itertools import combinations, groupby

import numpy as np


def alignments(m, n):
    """Every set of matches, as a text of M, A (across the second) and D (down the first)."""
    for size in range(min(m, n) + 1):
        for ours in combinations(range(m), size):
            for theirs in combinations(range(n), size):
                steps, i, j = "", 0, 0
                for a, b in [*zip(ours, theirs, strict=True), (m, n)]:
                    steps += "A" * (b - j) + "D" * (a - i) + "M"
                    i, j = a + 1, b + 1
                yield steps[:-1], list(zip(ours, theirs, strict=True))


def score(steps, matches, first, second, scoring):
    """A gap is an end gap if its row has no residue on one side of it."""
    total = sum(scoring.similarity[first[i], second[j]] for i, j in matches)
    start = 0
    for kind, run in groupby(steps):
        stop = start + len(list(run))
        if kind != "M":
            at_end = set(steps[:start]) <= {kind} or set(steps[stop:]) <= {kind}
            opening, extending = scoring.gaps[int(at_end)]
            total -= opening + extending * (stop - start - 1)
        start = stop
    return total


def enumerated(first, second, scoring, kt):
    """Each alignment's score, ln Z, and the matrix of match probabilities."""
    listed = dict(alignments(len(first), len(second)))
    scores = {steps: score(steps, listed[steps], first, second, scoring) for steps in listed}
    log_z = np.logaddexp.reduce(np.array(list(scores.values())) / kt)
    matched = np.zeros((len(first), len(second)))
    for steps, matches in listed.items():
        for match in matches:
            matched[match] += np.exp(scores[steps] / kt - log_z)
    return scores, log_z, matched


def log_z(first, second, scoring, kt):
    """Mückstein's equation 17 in logarithms."""
    m, n, add = len(first), len(second), np.logaddexp
    match, across, down = np.full((3, m + 1, n + 1), -np.inf)
    match[0, 0] = 0
    for i, j in np.ndindex(m + 1, n + 1):
        if i and j:
            before = add(add(match[i - 1, j - 1], across[i - 1, j - 1]), down[i - 1, j - 1])
            match[i, j] = before + scoring.similarity[first[i - 1], second[j - 1]] / kt
        if j:
            opening, extending = scoring.gaps[int(i in (0, m))] / kt
            across[i, j] = add(match[i, j - 1] - opening, across[i, j - 1] - extending)
        if i:
            opening, extending = scoring.gaps[int(j in (0, n))] / kt
            may_open = add(match[i - 1, j], across[i - 1, j])
            down[i, j] = add(may_open - opening, down[i - 1, j] - extending)
    return add(add(match[m, n], across[m, n]), down[m, n])
