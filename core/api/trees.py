"""Inferring trees."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import Any

from aligndesk.core.api.inputs import AlignmentLike, as_alignment, options_from, task_for
from aligndesk.core.phylo.method import TreeResult
from aligndesk.core.phylo.tree import Tree


def build_tree(
    alignment: AlignmentLike, method: str = "nj", *, threads: int | None = None, **options: Any
) -> Tree:
    """Infer the tree of an alignment's rows, as `aligndesk tree` does.

    Args:
        alignment: The aligned sequences.
        method: `nj`, `bionj`, `upgma`, `wpgma`, `single`, `complete`, `ml`, `iqtree`, or a
            plug-in's name.
        threads: How many threads to use; all cores by default.
        **options: The command's flags, such as `distance`, `model`, `bootstrap` and `ensemble`.

    Returns:
        A tree with a leaf for each row. `infer_tree` also gives the model and the likelihood.

    >>> build_tree({"a": "AAAA", "b": "AAAC", "c": "ACCC"}, "upgma", distance="p").newick()
    '((a:0.125,b:0.125):0.1875,c:0.3125);'
    """
    return infer_tree(alignment, method, threads=threads, **options).tree


def infer_tree(
    alignment: AlignmentLike,
    method: str = "ml",
    *,
    ensemble: int | Iterable[AlignmentLike] = 0,
    threads: int | None = None,
    **options: Any,
) -> TreeResult:
    """Infer a tree, and keep all that the method found out.

    Args:
        alignment: The aligned sequences.
        method: As for `build_tree`.
        ensemble: Alternative alignments of the same sequences, or how many to make. Each branch
            gets the percentage of them whose tree has it, as the support `Ensemble`.
        threads: How many threads to use; all cores by default.
        **options: The method's flags. `start` may be a file, Newick text or a tree.

    Returns:
        The `tree`, the `report` that `--report` writes, and for `ml` the `column_rates`.

    >>> result = infer_tree({"a": "AAAA", "b": "AAAC", "c": "ACCC"}, model="JC")
    >>> result.report["model"], round(result.report["log_likelihood"], 2)
    ('JC', -13.86)
    """
    from aligndesk.core.api.tree_tools import as_tree
    from aligndesk.core.inference.build import run_tree_method
    from aligndesk.core.inference.registry import TreeChoice, find_tree_method

    if not isinstance(options.get("start"), str | os.PathLike | None):
        options["start"] = as_tree(options["start"]).newick()
    chosen = find_tree_method(method)
    choice = TreeChoice(chosen, options_from(chosen.parameters, options, method))
    members = ensemble if isinstance(ensemble, int) else [as_alignment(each) for each in ensemble]
    return run_tree_method(as_alignment(alignment), choice, task_for(threads), members)
