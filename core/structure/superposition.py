"""Rigid superposition of paired points: for the least RMSD, and for the highest TM-score.

The weighted least-squares rotation is the leading eigenvector of a 4 × 4 matrix (Horn 1987). The
TM-score (Zhang and Skolnick 2004) is maximised from many fragments as seeds, by reweighted least
squares, in which no step can lower it. Both take time in proportion to the number of points.
"""

from __future__ import annotations

import math

import numpy as np

from aligndesk.core.runtime.arrays import F64x1, F64x2
from aligndesk.core.runtime.jit import inline, kernel

IDENTITY = np.eye(3, 4)
"""A transform is a 3 × 4 matrix: a rotation, and a shift as its last column."""

_SQUARINGS = 24  # of Horn's matrix; what is left of it is its leading eigenvector
_SHORTEST_SEED = 4
_STEPS_PER_SEED, _FINAL_STEPS = 5, 30


def transformed(points: F64x2, transform: F64x2) -> F64x2:
    return np.asarray(np.einsum("ij,nj->ni", transform[:, :3], points) + transform[:, 3])


def unit_vectors(vectors: F64x2) -> F64x2:
    """Each row scaled to length 1. A row of zeros stays as it is."""
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-6))


def tm_scale(length: int) -> float:
    """The distance, d₀, at which a pair of residues counts half in a chain of this length."""
    return max(1.24 * math.cbrt(length - 15) - 1.8, 0.5)


def rmsd(moving: F64x2, fixed: F64x2) -> float:
    """The least root-mean-square deviation of paired points."""
    moved = transformed(moving, least_squares(moving, fixed, np.ones(len(moving))))
    return math.sqrt(((moved - fixed) ** 2).sum() / len(moving))


def tm_superposition(moving: F64x2, fixed: F64x2, length: int) -> tuple[float, F64x2]:
    """The TM-score of paired points for a chain of `length`, and the transform that reaches it."""
    total, transform = best_overlap(moving, fixed, np.ones(len(moving)), tm_scale(length), 24)
    return total / length, transform


@kernel
def least_squares(moving: F64x2, fixed: F64x2, weights: F64x1) -> F64x2:
    """The transform of `moving` with the least weighted sum of squared distances to `fixed`."""
    own, theirs, products, total = np.zeros(3), np.zeros(3), np.zeros((3, 3)), 1e-300
    for k in range(len(weights)):
        if weights[k] > 0:
            total += weights[k]
            for a in range(3):
                own[a] += weights[k] * moving[k, a]
                theirs[a] += weights[k] * fixed[k, a]
                for b in range(3):
                    products[a, b] += weights[k] * moving[k, a] * fixed[k, b]
    for a in range(3):
        for b in range(3):
            products[a, b] -= own[a] * theirs[b] / total
    w, x, y, z = _best_quaternion(products)
    rotation = (
        (1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y)),
        (2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x)),
        (2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)),
    )
    transform = np.empty((3, 4))
    for a in range(3):
        transform[a, 3] = theirs[a] / total
        for b in range(3):
            transform[a, b] = rotation[a][b]
            transform[a, 3] -= rotation[a][b] * own[b] / total
    return transform


@inline
def _best_quaternion(s: F64x2) -> tuple[float, float, float, float]:
    """The unit quaternion for a covariance matrix. It is the identity if that is all zero."""
    norm = 1e-100
    for value in s.flat:
        norm += value * value
    shift = math.sqrt(3 * norm)  # makes every eigenvalue positive
    matrix, square = np.empty((4, 4)), np.empty((4, 4))
    trace = s[0, 0] + s[1, 1] + s[2, 2]
    matrix[0, 0] = shift + trace
    for a in range(3):
        b, c = (a + 1) % 3, (a + 2) % 3
        matrix[a + 1, a + 1] = shift + 2 * s[a, a] - trace
        matrix[0, a + 1] = matrix[a + 1, 0] = s[b, c] - s[c, b]
        matrix[a + 1, b + 1] = matrix[b + 1, a + 1] = s[a, b] + s[b, a]
    for _ in range(_SQUARINGS):
        scale = 1 / (matrix[0, 0] + matrix[1, 1] + matrix[2, 2] + matrix[3, 3]) ** 2
        for a in range(4):
            for b in range(4):
                total = 0.0
                for c in range(4):
                    total += matrix[a, c] * matrix[c, b]
                square[a, b] = total * scale
        matrix, square = square, matrix
        if matrix[0, 0] + matrix[1, 1] + matrix[2, 2] + matrix[3, 3] > 1 - 1e-12:
            break
    row = 0
    for a in range(1, 4):
        row = a if matrix[a, a] > matrix[row, row] else row
    w, x, y, z = matrix[row, 0], matrix[row, 1], matrix[row, 2], matrix[row, 3]
    length = math.sqrt(w * w + x * x + y * y + z * z)
    return w / length, x / length, y / length, z / length


@kernel
def best_overlap(
    moving: F64x2, fixed: F64x2, weights: F64x1, scale: float, seeds: int
) -> tuple[float, F64x2]:
    """The highest weighted sum of 1 / (1 + (distance / scale)²), and its transform.

    Seeds are runs of all points, of half of them, a quarter and so on: up to `seeds` of each size.
    """
    count, current = len(weights), np.empty(len(weights))
    best, best_transform = -1.0, np.zeros((3, 4))
    size = count
    while True:
        starts = min(seeds, count - size + 1, 4 * count // max(size, 1) - 3) if count else 1
        for seed in range(starts):
            start = seed * (count - size) // max(starts - 1, 1)
            for k in range(count):
                current[k] = weights[k] if start <= k < start + size else 0.0
            for _ in range(_STEPS_PER_SEED):
                transform = least_squares(moving, fixed, current)
                total = _reweigh(moving, fixed, weights, transform, scale, current)
                if total > best:
                    best, best_transform = total, transform
        if size <= _SHORTEST_SEED or seeds * size < count // 4:
            break
        size = max(size // 2, _SHORTEST_SEED)
    _reweigh(moving, fixed, weights, best_transform, scale, current)
    for _ in range(_FINAL_STEPS):
        best_transform = least_squares(moving, fixed, current)
        best = _reweigh(moving, fixed, weights, best_transform, scale, current)
    return best, best_transform


@inline
def _reweigh(
    moving: F64x2, fixed: F64x2, weights: F64x1, transform: F64x2, scale: float, current: F64x1
) -> float:
    """Return the overlap under `transform`, and write the weights of the next step."""
    total = 0.0
    for k in range(len(weights)):
        square = 0.0
        for a in range(3):
            off = transform[a, 3] - fixed[k, a]
            for b in range(3):
                off += transform[a, b] * moving[k, b]
            square += off * off
        overlap = scale * scale / (scale * scale + square)
        total += weights[k] * overlap
        current[k] = weights[k] * overlap * overlap
    return total
