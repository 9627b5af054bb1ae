"""+ASC: the likelihood of an alignment that holds only variable columns, such as SNPs (Lewis 2001).

Each column's likelihood is divided by the probability that a column varies. That has the same
gradient as adding the constant columns that are expected to have been left out, and whatever gains
with those added gains at least as much with the division. So the kernels need no case for it.
"""

from __future__ import annotations

import math

import numpy as np

from aligndesk.core.phylo.likelihood.models import Model
from aligndesk.core.phylo.likelihood.patterns import Patterns, state_sets
from aligndesk.core.runtime.arrays import F64x1, I64x2


def left_out(part: Patterns, below: I64x2, lengths: F64x1, model: Model) -> Patterns:
    """A constant pattern for each state, with its expected number of columns.

    The tree is given as `topology.rooted` gives it. A row without data has none in these either.
    """
    size, missing = part.alphabet.size, state_sets(part.alphabet).argmax()
    present = (part.codes != missing).any(axis=1)
    times = np.outer(np.append([0, 0], lengths), model.variation.rates * model.speed)
    # By branch and category, the transitions; then the likelihoods by state and pattern.
    messages = model.substitution.transitions(times.ravel()).reshape(*times.shape, size, size)
    for branch, (left, right) in reversed(list(enumerate(below.tolist()))):
        if right >= 0:
            messages[branch] = messages[branch] @ (messages[left] * messages[right])
        elif not present[left]:
            messages[branch] = 1
    constant = model.variation.shares @ (model.substitution.frequencies @ messages[0])
    weights = constant * (part.weights.sum() / max(1 - constant.sum(), 1e-12))
    codes = np.where(present[:, None], np.arange(size), missing).astype(np.uint8)
    return Patterns(codes, weights, part.alphabet)


def correction(part: Patterns, below: I64x2, lengths: F64x1, model: Model) -> float:
    """What +ASC adds to the log-likelihood, if the model has it."""
    if not model.variable_only:
        return 0.0
    columns = float(part.weights.sum())
    return columns * math.log1p(left_out(part, below, lengths, model).weights.sum() / columns)
