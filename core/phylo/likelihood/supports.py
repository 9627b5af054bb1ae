"""Branch supports from resampled site likelihoods (RELL; Kishino et al. 1990).

SH-aLRT (Guindon et al. 2010) tests each branch against its two NNIs. The ultrafast bootstrap (Minh
et al. 2013) gives each replicate the best of many candidate trees. Neither searches once for each
replicate: a replicate costs one product of its weights with a candidate's site likelihoods.
"""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

import numpy as np

from aligndesk.core.phylo.likelihood.engine import Engine
from aligndesk.core.phylo.likelihood.search import Search
from aligndesk.core.phylo.likelihood.topology import Topology
from aligndesk.core.runtime.arrays import F32x1, F32x2, I64x1, I64x2
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.runtime.jit.slabs import LANES, load_rows, store_rows, zeros
from aligndesk.core.runtime.limits import require_memory
from aligndesk.core.runtime.task import Task

_ALRT_STREAM, _BOOTSTRAP_STREAM, _CANDIDATE_STREAM = range(1000, 1003)
_CANDIDATE_LEAVES = 15_000  # divided by the leaves, the number of trees that are climbed to
_BRANCHES_PER_JOB = 64
_TILE = tuple(range(8))
_PRODUCTS_PER_CALL = 1_000_000_000


def _resampled(search: Search, count: int, stream: int) -> F32x2:
    """Lanes × replicates: how often each pattern is drawn. Partitions keep their sizes."""
    layout, random, step = search.layout, search.random(stream), len(_TILE) * LANES
    require_memory(8 * len(layout.weights) * count, f"Resampling {count:,} replicates")
    drawn = np.zeros((len(layout.weights), -(-count // step) * step), np.float32)
    for part, places in zip(layout.parts, layout.places, strict=True):
        lanes = places.repeat(part.weights.astype(np.int64))
        for replicate in range(count):
            drawn[:, replicate] += np.bincount(
                random.choice(lanes, len(lanes)), minlength=len(drawn)
            )
    return drawn


@kernel
def _multiply(left: F32x2, right: F32x2, product: F32x2) -> None:
    """Unlike a BLAS routine, this sums in the same order on any number of threads."""
    width = right.shape[1]
    for start in range(0, width, len(_TILE) * LANES):
        for row in range(len(left)):
            total = zeros(_TILE)
            for inner in range(len(right)):
                total += load_rows(right, inner * width + start, _TILE) * left[row, inner]
            store_rows(product, row * width + start, total)


def _scores(differences: F32x2, drawn: F32x2, count: int, task: Task) -> F32x2:
    """Candidates × replicates, from each candidate's site likelihoods less the best tree's."""
    scores = np.empty((len(differences), drawn.shape[1]), np.float32)
    size = max(1, _PRODUCTS_PER_CALL // drawn.size)
    for start in range(0, len(scores), size):
        task.check()
        _multiply(differences[start : start + size], drawn, scores[start : start + size])
    return scores[:, :count]


def _site_logs(engine: Engine) -> F32x1:
    engine.log_likelihood(engine.tree().branches())
    return engine.site_logs()


def sh_alrt(search: Search, replicates: int, task: Task) -> dict[int, float]:
    """The support in percent of each inner branch of the best tree, by its split."""
    tree, drawn = search.best.tree, _resampled(search, replicates, _ALRT_STREAM)
    branches = tree.branches()
    inner = np.flatnonzero((branches[:, 1] >= tree.leaf_count) & (tree.lengths_of(branches) > 0))

    def test(engine: Engine, rows: I64x1) -> list[float]:
        ours = _site_logs(engine)
        differences = engine.interchanges(task, branches[rows], 0.002) - ours
        totals = (differences * engine.layout.weights).sum(axis=1, dtype=np.float64)
        centred = _scores(differences, drawn, replicates, task) - totals[:, None]
        first, second = centred[0::2], centred[1::2]
        ranked = np.sort([np.zeros_like(first), first, second], axis=0)
        lead = -totals.reshape(-1, 2).max(axis=1)
        return (100 * (lead[:, None] > ranked[2] - ranked[1] + 0.05).mean(axis=1)).tolist()  # type: ignore[no-any-return]

    jobs = [inner[at : at + _BRANCHES_PER_JOB] for at in range(0, len(inner), _BRANCHES_PER_JOB)]
    values = [value for found in search.on_threads(test, jobs, task) for value in found]
    return dict(zip(tree.splits(branches)[inner].tolist(), values, strict=True))


class _Neighborhood(NamedTuple):
    """A tree and its NNIs as candidates. Candidate 0 is the tree itself."""

    tree: Topology
    branches: I64x2
    choices: I64x1  # the best candidate for each replicate
    scores: F32x1


def ultrafast_bootstrap(search: Search, replicates: int, task: Task) -> dict[int, float]:
    """The percentage of replicates whose best candidate has each split.

    The candidates are the best tree, trees that climb from it under random column weights or after
    random NNIs, and all NNIs of these.
    """
    drawn, quiet = _resampled(search, replicates, _BOOTSTRAP_STREAM), task.serial()
    (reference,) = search.on_threads(lambda engine, _: _site_logs(engine), [None], quiet)

    def neighborhood(engine: Engine, index: int) -> _Neighborhood:
        random = search.random(_CANDIDATE_STREAM, index)
        if index % 2:
            search.shuffle(engine, random)
        elif index:
            search.ratchet(1.0, 2, engine, random)
        if index % 8:
            engine.climb(quiet, search.narrow._replace(radius=1))
        engine.smooth(quiet, 0.1, rounds=3)
        tree, own = engine.tree(), _site_logs(engine)
        branches = tree.branches()
        inner = branches[branches[:, 1] >= tree.leaf_count]
        logs = np.vstack([own, engine.interchanges(quiet, inner, 0.1)])
        scores = _scores(logs - reference, drawn, replicates, quiet)
        return _Neighborhood(tree, inner, scores.argmax(axis=0), scores.max(axis=0))

    count = min(max(_CANDIDATE_LEAVES // search.best.tree.leaf_count, 60), 200)
    found = search.on_threads(neighborhood, range(count), task)
    winners = np.argmax([each.scores for each in found], axis=0)
    wins: Counter[int] = Counter()
    for index, (tree, inner, choices, _) in enumerate(found):
        for choice, times in Counter(choices[winners == index].tolist()).items():
            task.check()
            chosen = tree.copy()
            if choice:
                node, other = inner[(choice - 1) // 2, :2].tolist()
                chosen.interchange(node, other, 0, (choice - 1) % 2)
            wins.update(dict.fromkeys(chosen.splits(chosen.branches()).tolist(), times))
    return {split: 100 * times / replicates for split, times in wins.items()}
