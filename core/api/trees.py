"""Inferring trees."""

from __future__ import annotations

from typing import Any

from aligndesk.core.api.inputs import AlignmentLike, as_alignment, options_from, task_for
from aligndesk.core.phylo.tree import Tree


def build_tree(
    alignment: AlignmentLike, method: str = "nj", *, threads: int | None = None, **options: Any
) -> Tree:
    """Infer the tree of an alignment's rows, as `aligndesk tree` does.

    Args:
        alignment: The aligned sequences.
        method: `nj`, `bionj`, `upgma`, `wpgma`, `single`, `complete`, or a plug-in's name.
        threads: How many threads to use; all cores by default.
        **options: The method's parameters, such as `distance`, `deletion`, `bootstrap` and `seed`.

    Returns:
        A tree with a leaf for each row.

    >>> build_tree({"a": "AAAA", "b": "AAAC", "c": "ACCC"}, "upgma", distance="p").newick()
    '((a:0.125,b:0.125):0.1875,c:0.3125);'
    """
    from aligndesk.core.phylo.build import infer_tree
    from aligndesk.core.phylo.registry import TreeChoice, find_tree_method

    chosen = find_tree_method(method)
    choice = TreeChoice(chosen, options_from(chosen.parameters, options, "build_tree"))
    return infer_tree(as_alignment(alignment), choice, task_for(threads)).tree
