"""The likelihood in double precision, for the figure that is reported, and each site's rate.

This is the pruning algorithm in plain NumPy. It runs once for each result.
"""

from __future__ import annotations

import numpy as np

from aligndesk.core.phylo.likelihood.models import Model
from aligndesk.core.phylo.likelihood.patterns import Patterns, state_sets
from aligndesk.core.phylo.likelihood.topology import Topology
from aligndesk.core.runtime.arrays import F64x1, F64x2, F64x3
from aligndesk.core.runtime.task import Task


def site_likelihoods(
    part: Patterns, model: Model, tree: Topology, task: Task
) -> tuple[F64x1, F64x1]:
    """Each pattern's log-likelihood, and the posterior mean of its rate."""
    matrix, variation = model.substitution, model.variation
    rates, branches = variation.rates * model.speed, tree.branches()
    by_code = (state_sets(part.alphabet) >> np.arange(part.alphabet.size)[:, None] & 1) * 1.0
    waiting: dict[int, F64x3] = {}  # by node: categories × states × patterns
    logs: F64x2 = np.log(variation.shares)[:, None] + np.zeros(len(part.weights))
    for (near, far), length in zip(
        branches[::-1, :2].tolist(), tree.lengths_of(branches)[::-1].tolist(), strict=True
    ):
        task.check()
        transitions = matrix.transitions(rates * length)
        if far < tree.leaf_count:
            message = (transitions @ by_code).take(part.codes[far], axis=2)
        else:
            below = waiting.pop(far)
            scale = np.maximum(below.max(axis=1), 1e-300)
            logs += np.log(scale)
            message = transitions @ (below / scale[:, None])
        waiting[near] = waiting[near] * message if near in waiting else message
    logs += np.log(np.maximum(matrix.frequencies @ waiting.popitem()[1], 1e-300))
    with np.errstate(divide="ignore"):
        invariant = np.log(variation.invariant * (part.constant_states() @ matrix.frequencies))
    sites = np.logaddexp(np.logaddexp.reduce(logs, axis=0), invariant)
    return sites, rates @ np.exp(logs - sites)
