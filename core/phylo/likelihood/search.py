"""The search for the most likely tree.

It climbs by SPR from a parsimony tree. Then each round climbs from four disturbed trees: a new
parsimony tree, one after random NNIs (as in IQ-TREE; Nguyen et al. 2015), and two that first climb
under random column weights (the ratchet; Nixon 1999). Each part of these that is better than in the
best tree is taken over by tree fusing. The search ends when rounds no longer gain.

A climb costs about rows × patterns × states², and rounds are few, so time is nearly linear in each.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple, TypeVar

import numpy as np

from aligndesk.core.phylo.likelihood.engine import Engine, Layout
from aligndesk.core.phylo.likelihood.fitting import Estimate, Fitter
from aligndesk.core.phylo.likelihood.fusing import fuse
from aligndesk.core.phylo.likelihood.models import Model
from aligndesk.core.phylo.likelihood.moves import Reach
from aligndesk.core.phylo.likelihood.parsimony import Parsimony
from aligndesk.core.phylo.likelihood.patterns import Patterns
from aligndesk.core.phylo.likelihood.topology import Topology
from aligndesk.core.runtime.limits import require_memory
from aligndesk.core.runtime.task import Task

Item = TypeVar("Item")
Out = TypeVar("Out")

WIDE = Reach(radius=12, cutoff=30.0, margin=10.0, trials=2, near_miss=1.0, least_gain=0.02)
NARROW = Reach(radius=6, cutoff=15.0, margin=4.0, trials=1, near_miss=0.0, least_gain=0.1)

_LEAST_COLUMNS = 1e-3  # a pattern's rate category is skipped if it explains fewer columns
_BYTES_FOR_THREADS = 2_000_000_000
_LEAST_ROUND_GAIN = 0.2
_PATIENCE = 4  # rounds without such a gain end the search; one counts twice if its attempts agree
_MOST_ROUNDS = 14
_DRIFT = 10.0  # in log-likelihood

Disturbance = Callable[[Engine, np.random.Generator], None]


class _Attempt(NamedTuple):
    own: Topology  # where its climb ended
    lead: float  # the log-likelihood of that, less the best tree's
    fused: Topology  # the better parts of both
    gain: float  # the lead of that


class Search:
    """The best tree and models so far, and the means to improve them."""

    def __init__(
        self,
        parts: Sequence[Patterns],
        seed: int,
        task: Task,
        on_improved: Callable[[Estimate], None] = lambda _: None,
    ) -> None:
        self.parts, self.seed, self._task = parts, seed, task.quiet()
        self.fitter = Fitter(parts, task)
        self.rounds = 0
        self.lengths_are_fixed = False
        self._on_improved = on_improved
        self._engines: list[Engine] = []
        # Single precision blurs the likelihood of a very long alignment.
        self._noise = 1e-6 * sum(float(part.weights.sum()) for part in parts)
        self.wide = WIDE._replace(least_gain=WIDE.least_gain + self._noise)
        self.narrow = NARROW._replace(least_gain=NARROW.least_gain + self._noise)

    @cached_property
    def parsimony(self) -> Parsimony:
        return Parsimony(self.parts)

    def random(self, *stream: int) -> np.random.Generator:
        return np.random.default_rng([self.seed, *stream])

    def parsimony_tree(self, random: np.random.Generator) -> Topology:
        return self.parsimony.tree(random.permutation(len(self.parts[0].codes)), self._task)

    def fit(self, tree: Topology, models: Sequence[Model], tolerance: float) -> None:
        """Go on from this tree, with these models fitted to it."""
        free = not self.lengths_are_fixed
        speeds = free or len(models) > 1
        self.best = self.fitter.fit(tree, models, tolerance, lengths=free, speeds=speeds)
        if not free:
            self.best = self.best._replace(tree=tree)
        self._on_improved(self.best)
        self._engines.clear()
        self.__dict__.pop("layout", None)

    @cached_property
    def layout(self) -> Layout:
        """In a large tree, most sites can be in only one or two of the rate categories."""
        needed, (tree, models, _) = [], self.best
        parts = self.fitter.completed(tree, models)
        for part, posteriors in zip(parts, self.fitter.posteriors(tree, models), strict=True):
            seen = len(posteriors)
            wanted = np.ones((len(part.weights), posteriors.shape[1]), bool)
            wanted[:seen] = posteriors * part.weights[:seen, None] > _LEAST_COLUMNS
            wanted[np.arange(seen), posteriors.argmax(axis=1)] = True
            needed.append(wanted)
        layout = Layout(parts, needed)
        require_memory(4 * layout.message_count, "This maximum-likelihood search")
        return layout

    def on_threads(
        self, work: Callable[[Engine, Item], Out], items: Iterable[Item], task: Task
    ) -> list[Out]:
        """Apply `work` to each item, with an engine that holds the best tree and models."""
        layout = self.layout

        def run(item: Item) -> Out:
            try:
                engine = self._engines.pop()
            except IndexError:
                engine = Engine(layout)
                engine.set_models(self.best.models)
            engine.set_tree(self.best.tree)
            result = work(engine, item)
            self._engines.append(engine)
            return result

        threads = min(task.threads, max(1, _BYTES_FOR_THREADS // (4 * layout.message_count)))
        return replace(task, threads=threads).map(run, items)

    def climb(self, reach: Reach, tolerance: float, rounds: int = 100) -> None:
        """Improve the best tree by SPR, and then the models."""

        def work(engine: Engine, _: None) -> Topology:
            engine.climb(self._task, reach, rounds=rounds)
            return engine.tree()

        (tree,) = self.on_threads(work, [None], self._task)
        self.fit(tree, self.best.models, tolerance)

    def explore(self, task: Task) -> None:
        """Run rounds until they gain no more.

        After a round without gain, each attempt goes on from its own last tree if that was
        nearly as good as the best. So the attempts drift apart, and may reach other peaks.
        """
        strong, weak = partial(self.ratchet, 0.4, 2), partial(self.ratchet, 1.0, 1)
        # The slowest comes first, so that threads end together.
        disturbances: list[Disturbance] = [strong, self.restart, weak, self.shuffle]
        starts, idle = [self.best.tree] * len(disturbances), 0
        while idle < _PATIENCE and self.rounds < _MOST_ROUNDS:
            message = f"Searching, round {self.rounds + 1}: ln L = {self.best.log_likelihood:,.2f}"
            stage = task.round(self.rounds, 0.75, message)
            self.rounds += 1
            jobs = zip(disturbances, starts, itertools.count())
            attempts = self.on_threads(self._attempt, jobs, stage)
            fused = [each.fused for each in sorted(attempts, key=lambda each: -each.gain)]
            ((tree, gain),) = self.on_threads(self._combine, [fused], self._task)
            self.best = Estimate(tree, self.best.models, self.best.log_likelihood + gain)
            if gain > 2:
                self.fit(tree, self.best.models, 0.05)
            elif gain > 0:
                self._on_improved(self.best)
            if gain > _LEAST_ROUND_GAIN + self._noise:
                starts, idle = [self.best.tree] * len(starts), 0
            else:
                starts = [each.own if each.lead > -_DRIFT else tree for each in attempts]
                agreed = all(abs(attempt.lead) < 0.5 for attempt in attempts)
                idle += 2 if agreed else 1

    def _attempt(self, engine: Engine, job: tuple[Disturbance, Topology, int]) -> _Attempt:
        disturb, start, number = job
        before = engine.log_likelihood(self.best.tree.branches())
        engine.set_tree(start)
        disturb(engine, self.random(self.rounds, number))
        engine.climb(self._task, self.narrow._replace(radius=1), rounds=self.rounds % 2 * 3)
        engine.climb(self._task, self.wide)
        value, own = engine.smooth(self._task, 0.1 + self._noise, rounds=2), engine.tree()
        if value < before:
            engine.set_tree(self.best.tree)
        fused = fuse(engine, own if value < before else self.best.tree, self._task)
        return _Attempt(own, value - before, engine.tree(), fused - before)

    def _combine(self, engine: Engine, trees: list[Topology]) -> tuple[Topology, float]:
        start = self.best.tree
        before = engine.log_likelihood(start.branches())
        engine.set_tree(trees[0])
        for tree in trees[1:]:
            fuse(engine, tree, self._task)
        changed = (engine.tree().neighbors != start.neighbors).any(axis=1)
        if not changed.any():
            return start, 0.0
        engine.climb(self._task, self.wide, pending=changed)
        return engine.tree(), engine.log_likelihood(engine.tree().branches()) - before

    def restart(self, engine: Engine, random: np.random.Generator) -> None:
        """Take a new parsimony tree."""
        engine.set_tree(self.parsimony_tree(random))
        engine.smooth(self._task, 1, rounds=1)

    def shuffle(self, engine: Engine, random: np.random.Generator) -> None:
        """Make a random NNI at half of the inner branches."""
        tree = engine.tree()
        branches = tree.branches()
        inner = random.permutation(branches[branches[:, 1] >= tree.leaf_count, :2])
        choices = random.integers(2, size=((len(inner) + 1) // 2, 2)).tolist()
        for (node, other), choice in zip(inner.tolist(), choices, strict=False):
            if other in tree.neighbors[node].tolist():
                tree.interchange(node, other, *choice)
        engine.set_tree(tree)
        engine.smooth(self._task, 1, rounds=1)

    def ratchet(
        self, evenness: float, rounds: int, engine: Engine, random: np.random.Generator
    ) -> None:
        """Climb with each column weighed by a gamma variate of mean 1 and shape `evenness`."""
        weights = engine.layout.weights
        engine.set_weights((random.gamma(weights * evenness) / evenness).astype(np.float32))
        engine.climb(self._task, self.narrow, rounds=rounds)
        engine.set_weights(weights)
