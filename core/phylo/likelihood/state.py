"""What the kernels of a search work on, and the four operations that it is made of.

Site patterns fill the vector lanes. A *block* is one vector of patterns, and a *slab* is a block
under one rate category: a row for each state, scaled so that the largest is near 1, and a last row
with the binary exponent of that scale. So no tree is too large for single precision.

A *message* is the likelihood of a subtree as seen from the far end of its branch, in one slab for
each block and category. A *side* is the same seen from the near end. It is not stored, but given as
a pair: the slots of the two messages whose product it is, or a leaf and `LEAF`.

The operations are compiled for each alphabet in `pruning`, and called here by address. So the code
that walks and rearranges the tree is compiled once, and without them.
"""

from __future__ import annotations

from typing import NamedTuple

from aligndesk.core.runtime.arrays import F32x1, F64x1, F64x2, I32x1, I64x1, I64x2
from aligndesk.core.runtime.jit import inline
from aligndesk.core.runtime.jit.pointers import call

Side = tuple[int, int]

LEAF = -1
NO_SIDE = LEAF, LEAF
PROPAGATE, PROBE, FILL_TERMS, EVALUATE = range(4)


class State(NamedTuple):
    """All that the kernels read and write. Arrays of slabs and rows are flat."""

    operator: I64x1  # the address of the kernel that does the operations on this alphabet
    # The patterns
    leaves: I32x1  # by leaf and pattern, a bit for each state that the leaf may have
    weights: F32x1  # how many columns have each pattern
    first_slabs: I64x1  # of each block, and the number of slabs at the end
    categories: I64x1  # of each slab
    # The model. Categories are numbered through all partitions.
    partitions: I64x1  # of each category
    decays: F32x1  # by category, its rate times each of the S − 1 nonzero eigenvalues
    shares: F32x1  # the probability of each category
    priors: F32x1  # by category, that probability times the frequency of each state
    projectors: F32x1  # by partition, the outer product of each pair of eigenvectors
    eigenvectors: F32x1  # by partition, S × (S − 1), weighted by the frequencies
    invariant: F32x1  # by block, the likelihood as an invariant site and its exponent
    # The tree. Leaves come first, and use only the first of their three entries.
    neighbors: I64x2
    lengths: F64x2
    facing: I64x1  # the neighbour that each node's stored message is for, or −1
    # Working space
    messages: F32x1  # a slot for each node, then spare ones
    matrices: F32x1  # by category, the transition probabilities of the branch in hand
    factors: F32x1  # functions of `decays` for the branch in hand
    terms: F32x1  # one slot, for the likelihood as a function of one branch's length
    sites: F32x1  # slots of one row a block, with a likelihood for each pattern
    site_logs: F32x1  # each pattern's binary log-likelihood, as last computed
    slopes: F64x1  # the first two derivatives by the branch's length, as last computed
    stack: I64x1


class Slots(NamedTuple):
    subtree: int  # holds the message of the pruned subtree
    message: int  # gets the message along the branch, unless that ends in a leaf
    near_sites: int  # holds the site likelihoods with the subtree at the near end
    far_sites: int  # gets those with the subtree at the far end


NO_SLOTS = Slots(0, 0, 0, 0)


class Request(NamedTuple):
    """One of the four operations, with the arguments of them all."""

    operation: int
    near: Side
    far: Side
    length: float
    slots: Slots


@inline
def propagate(state: State, side: Side, length: float, slot: int) -> None:
    """Write into `slot` the message of a side along a branch of this length."""
    call(state.operator[0], state, Request(PROPAGATE, side, NO_SIDE, length, Slots(0, slot, 0, 0)))


@inline
def probe(state: State, near: Side, length: float, far: Side, slots: Slots) -> float:
    """Estimate the log-likelihood with a pruned subtree attached to the middle of a branch.

    A site's likelihood there is taken as the mean of those at the two ends. That is exact for
    up to one substitution on the branch, and needs one matrix product in place of three. The
    estimate lacks a constant, which depends on `site_logs`.
    """
    return call(state.operator[0], state, Request(PROBE, near, far, length, slots))


@inline
def fill_terms(state: State, near: Side, far: Side) -> None:
    """Prepare `evaluate` for the branch between two sides."""
    call(state.operator[0], state, Request(FILL_TERMS, near, far, 0.0, NO_SLOTS))


@inline
def evaluate(state: State, length: float) -> float:
    """The log-likelihood at this length of that branch. This sets `slopes` and `site_logs`."""
    return call(state.operator[0], state, Request(EVALUATE, NO_SIDE, NO_SIDE, length, NO_SLOTS))
