"""Branch supports from resampled site likelihoods (RELL; Kishino et al. 1990).

SH-aLRT (Guindon et al. 2010) tests each branch against its two NNIs. The ultrafast bootstrap (Minh
et al. 2013) gives each replicate the best of many candidate trees. Neither searches once for each
replicate: a replicate costs one product of its weights with a candidate's site likelihoods.
"""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from aligndesk.core.phylo.likelihood.engine import Engine
from aligndesk.core.phylo.likelihood.search import Disturbance, Search
from aligndesk.core.phylo.likelihood.topology import Topology
from aligndesk.core.runtime.arrays import F32x1, F32x2, F32x3, I64x1, I64x2
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.runtime.jit.slabs import LANES, load_rows, store_rows, zeros
from aligndesk.core.runtime.limits import require_memory
from aligndesk.core.runtime.task import Task

_ALRT_STREAM, _BOOTSTRAP_STREAM, _CANDIDATE_STREAM = range(1000, 1003)
_CLIMB_LEAVES = (
    15_000  # divided by the leaves, the most climbs of a bootstrap, within these bounds:
)
_LEAST_CLIMBS, _MOST_CLIMBS = 40, 120
_CLIMBS_PER_ROUND, _STARTS = 20, 5
_LEAST_RENEWED = 0.05  # the share of replicates that a round must improve, for another to follow
_HOPELESS = 20.0  # an NNI that loses this much hardly wins a replicate, so it is not optimised
_BRANCHES_PER_JOB = 64
_NO_LENGTH = 1e-5
_TILE = tuple(range(8))
_PRODUCTS_PER_CALL = 1_000_000_000


def _resampled(search: Search, count: int, stream: int) -> F32x3:
    """How often each pattern is drawn, by tile of replicates, lane, and replicate in the tile.

    Partitions keep their sizes, and the constant patterns of +ASC their weights.
    """
    layout, random, step = search.layout, search.random(stream), len(_TILE) * LANES
    require_memory(8 * len(layout.weights) * count, f"Resampling {count:,} replicates")
    drawn = np.zeros((-(-count // step), len(layout.weights), step), np.float32)
    for part, places in zip(search.parts, layout.places, strict=True):
        seen, constant = np.split(places, [len(part.weights)])
        drawn[:, constant] = layout.weights[constant, None]
        lanes = seen.repeat(part.weights.astype(np.int64))
        for replicate in range(count):
            times = np.bincount(random.choice(lanes, len(lanes)), minlength=len(layout.weights))
            drawn[replicate // step, :, replicate % step] += times
    return drawn


@kernel
def _multiply(left: F32x2, right: F32x3, product: F32x2) -> None:
    """Unlike a BLAS routine, this sums in the same order on any number of threads."""
    tiles, lanes, step = right.shape
    for tile in range(tiles):
        for row in range(len(left)):
            total = zeros(_TILE)
            for lane in range(lanes):
                total += load_rows(right, (tile * lanes + lane) * step, _TILE) * left[row, lane]
            store_rows(product, (row * tiles + tile) * step, total)


def _scores(differences: F32x2, drawn: F32x3, count: int, task: Task) -> F32x2:
    """Candidates × replicates, from each candidate's site likelihoods less the best tree's."""
    scores = np.empty((len(differences), drawn[:, 0].size), np.float32)
    size = max(1, _PRODUCTS_PER_CALL // drawn.size)
    for start in range(0, len(scores), size):
        task.check()
        _multiply(differences[start : start + size], drawn, scores[start : start + size])
    return scores[:, :count]


def _site_logs(engine: Engine) -> F32x1:
    engine.log_likelihood(engine.tree().branches())
    return engine.site_logs()


def _inner(tree: Topology) -> I64x2:
    branches = tree.branches()
    inner: I64x2 = branches[branches[:, 1] >= tree.leaf_count]
    return inner


def sh_alrt(search: Search, replicates: int, task: Task) -> dict[int, float]:
    """The support in percent of each inner branch of the best tree, by its split.

    A branch without length is one of three equal ways to join its subtrees, and which one the
    search left decides what NNIs its neighbours have. So they get their least support of the three.
    """
    drawn, trees = _resampled(search, replicates, _ALRT_STREAM), _resolutions(search.best.tree)

    def test(engine: Engine, job: tuple[Topology, I64x1]) -> Iterable[tuple[int, float]]:
        (tree, rows), branches = job, job[0].branches()
        engine.set_tree(tree)
        ours = _site_logs(engine)
        differences = engine.interchanges(task, branches[rows], 0.002) - ours
        totals = (differences * engine.layout.weights).sum(axis=1, dtype=np.float64)
        centred = _scores(differences, drawn, replicates, task) - totals[:, None]
        first, second = centred[0::2], centred[1::2]
        ranked = np.sort([np.zeros_like(first), first, second], axis=0)
        lead = -totals.reshape(-1, 2).max(axis=1)
        percent = 100 * (lead[:, None] > ranked[2] - ranked[1] + 0.05).mean(axis=1)
        return zip(tree.splits(branches)[rows].tolist(), percent.tolist(), strict=True)

    jobs = []
    for tree in trees:
        branches = tree.branches()
        changed = (tree.neighbors != trees[0].neighbors).any(axis=1) | (tree is trees[0])
        wanted = changed[branches[:, :2]].any(axis=1) & (tree.lengths_of(branches) > 0)
        rows = np.flatnonzero(wanted & (branches[:, 1] >= tree.leaf_count))
        starts = range(0, len(rows), _BRANCHES_PER_JOB)
        jobs += [(tree, rows[at : at + _BRANCHES_PER_JOB]) for at in starts]
    supports: dict[int, float] = {}
    for split, percent in itertools.chain(*search.on_threads(test, jobs, task)):
        supports[split] = min(percent, supports.get(split, 100))
    return supports


def _resolutions(tree: Topology) -> list[Topology]:
    """The tree, and it with the first and the second NNI at each branch without length."""
    inner, trees = _inner(tree), [tree, tree.copy(), tree.copy()]
    for node, other in inner[tree.lengths_of(inner) < _NO_LENGTH, :2].tolist():
        for choice, each in enumerate(trees[1:]):
            if other in each.neighbors[node]:
                each.interchange(node, other, 0, choice)
    return trees


class _Neighborhood(NamedTuple):
    """A tree and its NNIs as candidates. Candidate 0 is the tree itself."""

    tree: Topology
    lead: float  # its log-likelihood, less the best tree's
    choices: I64x1  # the best candidate for each replicate
    scores: F32x1

    def splits(self, choice: int) -> list[int]:
        tree = self.tree.copy()
        if choice:
            node, other = _inner(tree)[(choice - 1) // 2, :2].tolist()
            tree.interchange(node, other, 0, (choice - 1) % 2)
        return list(tree.splits(tree.branches()).tolist())


def ultrafast_bootstrap(search: Search, replicates: int, task: Task) -> dict[int, float]:
    """The percentage of replicates whose best candidate has each split.

    What a value means depends on the candidates, so they are like IQ-TREE's: the trees on the way
    of NNI climbs from one of the best few trees, disturbed, and all NNIs of these. Climbs are added
    in rounds, until a round brings few replicates a better candidate.
    """
    drawn, quiet = _resampled(search, replicates, _BOOTSTRAP_STREAM), task.quiet()
    (reference,) = search.on_threads(lambda engine, _: _site_logs(engine), [None], quiet)
    by_nni, ratchet = search.narrow._replace(radius=1), partial(search.ratchet, 1.0, 2)
    disturbances: list[Disturbance] = [search.restart, ratchet, *[search.shuffle] * 3]

    def climb(engine: Engine, index: int) -> tuple[Topology, Topology]:
        random = search.random(_CANDIDATE_STREAM, index)
        engine.set_tree(starts[random.integers(len(starts))].tree)
        disturbances[index % len(disturbances)](engine, random)
        engine.climb(quiet, by_nni, rounds=1)
        on_the_way = engine.tree()
        engine.climb(quiet, by_nni)
        return on_the_way, engine.tree()

    def neighborhood(engine: Engine, tree: Topology) -> _Neighborhood:
        engine.set_tree(tree)
        floor = engine.smooth(quiet, 0.1, rounds=2) - _HOPELESS
        tree, own = engine.tree(), _site_logs(engine)
        logs = np.vstack([own, engine.interchanges(quiet, _inner(tree), 0.1, floor)]) - reference
        scores = _scores(logs, drawn, replicates, quiet)
        lead = float((logs[0] * engine.layout.weights).sum())
        return _Neighborhood(tree, lead, scores.argmax(axis=0), scores.max(axis=0))

    found = search.on_threads(neighborhood, [search.best.tree], quiet)
    seen = {_key(search.best.tree)}
    most = min(max(_CLIMB_LEAVES // search.best.tree.leaf_count, _LEAST_CLIMBS), _MOST_CLIMBS)
    for first in range(0, most, _CLIMBS_PER_ROUND):
        stage, known = (
            task.part(first / most, min((first + _CLIMBS_PER_ROUND) / most, 1)),
            len(found),
        )
        starts = sorted(found, key=lambda each: -each.lead)[:_STARTS]
        climbs = search.on_threads(climb, range(first, first + _CLIMBS_PER_ROUND), stage.step(0, 2))
        trees = {key: tree for tree in itertools.chain(*climbs) if (key := _key(tree)) not in seen}
        seen.update(trees)
        found += search.on_threads(neighborhood, trees.values(), stage.step(1, 2))
        winners = np.argmax([each.scores for each in found], axis=0)
        if np.mean(winners >= known) < _LEAST_RENEWED:
            break
    wins: Counter[int] = Counter()
    for index, each in enumerate(found):
        task.check()
        for choice, times in Counter(each.choices[winners == index].tolist()).items():
            wins.update(dict.fromkeys(each.splits(choice), times))
    return {split: 100 * times / replicates for split, times in wins.items()}


def _key(tree: Topology) -> bytes:
    return np.sort(tree.splits(tree.branches())).tobytes()
