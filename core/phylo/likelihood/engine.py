"""The likelihood of one tree at a time: the arrays that the kernels work on, and their drivers."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from aligndesk.core.phylo.likelihood import moves
from aligndesk.core.phylo.likelihood.models import Model
from aligndesk.core.phylo.likelihood.moves import SPARE_SLOTS, Reach, Scratch
from aligndesk.core.phylo.likelihood.patterns import Patterns
from aligndesk.core.phylo.likelihood.pruning import address_for
from aligndesk.core.phylo.likelihood.state import State
from aligndesk.core.phylo.likelihood.topology import Topology
from aligndesk.core.phylo.likelihood.vectors import LN2, invariant_rows
from aligndesk.core.runtime.arrays import Boolx1, Boolx2, F32x1, F32x2, I64x1, I64x2
from aligndesk.core.runtime.jit.slabs import LANES, aligned_empty
from aligndesk.core.runtime.task import Task

_FLOATS_PER_CALL = 60_000_000  # of messages: about a twentieth of a second
_MESSAGES_PER_NODE = 150  # what trying a node's three subtrees takes, at most


def _whole_rows(count: int) -> int:
    return -(-count // LANES) * LANES


def _zeros(count: int) -> F32x1:
    array: F32x1 = aligned_empty(_whole_rows(count))
    array.fill(0)
    return array


class Layout:
    """Where each pattern and each rate category is in the kernels' arrays. Threads share it.

    `needed` says for each partition, by pattern and category, whether the category is computed.
    Patterns that need the same categories are put in the same blocks.
    """

    def __init__(self, parts: Sequence[Patterns], needed: Sequence[Boolx2]) -> None:
        self.parts, self.states = parts, parts[0].alphabet.size
        self.places: list[I64x1] = []  # the lane of each pattern
        kept, offset, lanes = [], 0, 0
        for wanted in needed:
            count = wanted.shape[1]
            order = np.lexsort((wanted.argmax(axis=1), -wanted[:, ::-1].argmax(axis=1)))
            self.places.append(np.argsort(order) + lanes)
            in_block = np.logical_or.reduceat(wanted[order], np.arange(0, len(order), LANES))
            kept += [np.flatnonzero(block) + offset for block in in_block]
            offset, lanes = offset + count, lanes + _whole_rows(len(order))
        self.categories = np.concatenate(kept)
        self.first_slabs = np.cumsum([0, *map(len, kept)])
        self.partitions = np.repeat(np.arange(len(parts)), [each.shape[1] for each in needed])
        self.leaves = np.full((len(parts[0].codes), lanes), 2**self.states - 1, np.int32)
        self.weights = _zeros(lanes)
        for part, places in zip(parts, self.places, strict=True):
            self.leaves[:, places], self.weights[places] = part.sets, part.weights
        self.constant = [part.constant_states() for part in parts]
        self.slot_size = len(self.categories) * (self.states + 1) * LANES
        self.message_count = (2 * len(self.leaves) + SPARE_SLOTS) * self.slot_size

    @classmethod
    def whole(cls, parts: Sequence[Patterns], models: Sequence[Model]) -> Layout:
        """With every category for every pattern."""
        shapes = zip(parts, models, strict=True)
        return cls(parts, [np.ones((len(p.weights), m.variation.count), bool) for p, m in shapes])


class Engine:
    """Holds one tree with its messages, for one thread."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        nodes, lanes = 2 * len(layout.leaves) - 2, len(layout.weights)
        states, parts, categories = layout.states, len(layout.parts), len(layout.partitions)
        self.state = State(
            operator=np.array([address_for(states)]),
            leaves=layout.leaves.reshape(-1),
            weights=layout.weights,
            first_slabs=layout.first_slabs,
            categories=layout.categories,
            partitions=layout.partitions,
            shares=_zeros(categories),
            decays=_zeros(categories * (states - 1)),
            priors=_zeros(categories * states),
            projectors=_zeros(parts * states**3),
            eigenvectors=_zeros(parts * states * (states - 1)),
            invariant=_zeros(2 * lanes),
            neighbors=np.full((nodes, 3), -1),
            lengths=np.zeros((nodes, 3)),
            facing=np.full(nodes, -1),
            messages=aligned_empty(layout.message_count),
            matrices=_zeros(categories * states**2),
            factors=_zeros(3 * _whole_rows(categories * (states - 1))),
            terms=_zeros(layout.slot_size),
            sites=_zeros(lanes * SPARE_SLOTS),
            site_logs=_zeros(lanes),
            slopes=np.zeros(2),
            stack=np.zeros(nodes + 2, np.int64),
        )
        self._scratch = Scratch.empty(nodes)
        self._held = Topology(self.state.neighbors, self.state.lengths)
        self._messages_per_call = max(1, _FLOATS_PER_CALL // layout.slot_size // (1 + states // 10))

    def set_models(self, models: Sequence[Model]) -> None:
        state, layout = self.state, self.layout
        matrices = [model.substitution for model in models]
        rates = [model.variation.rates * model.speed for model in models]
        for target, values in (
            (state.shares, [model.variation.shares for model in models]),
            (
                state.decays,
                [r[:, None] * m.eigensystem.values for r, m in zip(rates, matrices, strict=True)],
            ),
            (
                state.priors,
                [np.outer(m.variation.shares, m.substitution.frequencies) for m in models],
            ),
            (state.projectors, [matrix.projectors for matrix in matrices]),
            (state.eigenvectors, [matrix.weighted_vectors for matrix in matrices]),
        ):
            flat = np.concatenate(values, axis=None)
            target[: len(flat)] = flat
        invariant = np.zeros(len(layout.weights))
        for model, places, constant in zip(models, layout.places, layout.constant, strict=True):
            if share := model.variation.invariant:
                invariant[places] = constant @ model.substitution.frequencies * share
        state.invariant[:] = invariant_rows(invariant)
        state.facing.fill(-1)

    def set_weights(self, weights: F32x1) -> None:
        """Weigh the lanes otherwise than the alignment does. No message depends on that."""
        self.state = self.state._replace(weights=weights)

    def set_tree(self, tree: Topology) -> None:
        """Hold this tree. Messages from the parts that are as before are kept."""
        moves.load(self.state, *tree)

    def tree(self) -> Topology:
        return self._held.copy()

    def log_likelihood(self, branches: I64x2) -> float:
        """Evaluated at the first of these branches. This also sets `site_logs`."""
        return moves.smooth(self.state, branches[:1], np.inf)

    def site_logs(self) -> F32x1:
        """The log-likelihood in each lane, as last evaluated."""
        return self.state.site_logs * np.float32(LN2)

    def smooth(
        self, task: Task, tolerance: float, within: Boolx1 | None = None, rounds: int = 20
    ) -> float:
        """Optimise the branch lengths in turn, until a round gains less than `tolerance`."""
        branches = self._held.branches(within)
        value, size = self.log_likelihood(branches), max(1, self._messages_per_call // 8)
        for _ in range(rounds):
            before = value
            for start in range(0, len(branches), size):
                task.check()
                value = moves.smooth(self.state, branches[start : start + size], tolerance / 30)
            if value - before < tolerance:
                break
        return value

    def climb(
        self,
        task: Task,
        reach: Reach,
        within: Boolx1 | None = None,
        pending: Boolx1 | None = None,
        rounds: int = 100,
    ) -> int:
        """Regraft subtrees until no move gains, and return how many rounds that took.

        The first round tries the `pending` nodes, and each later one those near a move.
        """
        scratch, size = self._scratch, max(1, self._messages_per_call // _MESSAGES_PER_NODE)
        movable = scratch.movable
        movable[:] = self._held.neighbors[:, 1] >= 0 if within is None else within
        scratch.pending[:-1] = movable if pending is None else pending
        for done in range(rounds):
            if not (scratch.pending[:-1] & movable).any():
                return done
            branches = self._held.branches(movable)
            nodes = np.append(branches[0, 0], branches[movable[branches[:, 1]], 1])
            for start in range(0, len(nodes), size):
                task.check()
                moves.sweep(self.state, scratch, nodes[start : start + size], reach)
        return rounds

    def interchanges(
        self, task: Task, branches: I64x2, tolerance: float, floor: float = -np.inf
    ) -> F32x2:
        """Each lane's log-likelihood after each NNI of these inner branches, two rows a branch.

        If an NNI's log-likelihood is below `floor`, the four branches around it keep their lengths.
        """
        found = np.empty((2 * len(branches), len(self.layout.weights)), np.float32)
        size = max(1, self._messages_per_call // _MESSAGES_PER_NODE)
        for start in range(0, len(branches), size):
            task.check()
            some, rows = branches[start : start + size], found[2 * start : 2 * (start + size)]
            moves.score_interchanges(self.state, self._scratch, some, tolerance, floor, rows)
        return found
