"""Simulating a family whose true alignment and tree are known."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from aligndesk.core.api.inputs import options_from
from aligndesk.core.api.tree_tools import TreeLike, as_tree
from aligndesk.core.runtime.errors import AlignDeskError

if TYPE_CHECKING:
    from aligndesk.core.simulation.families import Simulated


def simulate(*, tree: TreeLike | None = None, **options: Any) -> Simulated:
    """Evolve a random ancestor along a tree, with substitutions, insertions and deletions.

    Args:
        tree: A tree whose lengths are substitutions per site. The default is a random one.
        options: The flags of `aligndesk simulate`: `sequences`, `length`, `alphabet`, `distance`,
            `indel_rate` and `seed`.

    Returns:
        The true `alignment` and the true `tree`.

    >>> family = simulate(tree="(a:0.1,b:0.1,c:0.2);", length=50, alphabet="dna")
    >>> family.alignment.names
    ['a', 'b', 'c']
    """
    from aligndesk.core.simulation import families

    if tree is not None and options.keys() & {"sequences", "distance"}:
        raise AlignDeskError("A tree already sets the number of sequences and their distances.")
    chosen = options_from(families.SimulationOptions, options, "simulate")
    return families.simulate(chosen, tree=None if tree is None else as_tree(tree))
