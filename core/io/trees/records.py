"""Trees and their arrangements as JSON values, with nothing lost, for projects."""

from __future__ import annotations

import math
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from aligndesk.core.io.trees.styles import mark_of, mark_record
from aligndesk.core.model.metadata import Metadata
from aligndesk.core.phylo.layout.arrangement import Arrangement
from aligndesk.core.phylo.splits import leaf_keys
from aligndesk.core.phylo.style import TreeStyle
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.arrays import F64x1
from aligndesk.core.runtime.options import restored

_MALFORMED = (KeyError, TypeError, AttributeError, IndexError, OverflowError)


def tree_record(tree: Tree) -> dict[str, Any]:
    return {
        "parents": tree.parents.tolist(),
        "lengths": _numbers(tree.lengths),
        "labels": list(tree.labels),
        "row_ids": tree.row_ids.tolist(),
        "rooted": tree.rooted,
        "supports": [[name, _numbers(values)] for name, values in tree.named_supports.items()],
        "annotations": {key: list(texts) for key, texts in tree.annotations.items()},
    }


def tree_of(record: Any) -> Tree:
    """Raises `ValueError` for a malformed record, as does `arrangement_of`."""
    try:
        parents, labels = np.array(record["parents"], np.int64), tuple(record["labels"])
        lengths, row_ids = np.array(record["lengths"], float), np.array(record["row_ids"], np.int64)
        supports = {str(name): np.array(values, float) for name, values in record["supports"]}
        annotations = {key: tuple(texts) for key, texts in record["annotations"].items()}
        tree = Tree(
            parents,
            lengths,
            labels,
            lengths,
            row_ids,
            bool(record["rooted"]),
            annotations=annotations,
        )
        arrays, texts = (
            [parents, lengths, row_ids, *supports.values()],
            [labels, *annotations.values()],
        )
        sound = (
            all(array.shape == (len(labels),) and not np.isinf(array).any() for array in arrays)
            and all(len(each) == len(labels) and set(map(type, each)) == {str} for each in texts)
            and _is_preorder(parents.tolist())
        )
    except _MALFORMED:
        sound = False
    if not sound:
        raise ValueError("the nodes of a tree do not fit together")
    return tree.with_supports(supports)


def arrangement_record(shown: Arrangement) -> dict[str, Any]:
    """Leaves go by their places in the source. A tree that is another is stored once."""
    trees = list(dict.fromkeys(t for t in (shown.source, shown.tree, shown.order, shown.root) if t))
    places = {key: place for place, key in enumerate(leaf_keys(shown.source).tolist())}
    return {
        "trees": [
            tree_record(
                tree if tree in (shown.source, shown.tree) else replace(tree, annotations={})
            )
            for tree in trees
        ],
        "shown": trees.index(shown.tree),
        "order": trees.index(shown.order),
        "root": shown.root and trees.index(shown.root),
        "automatic_root": shown.automatic_root,
        "pruned": sorted(places[key] for key in shown.pruned if key in places),
        "least_support": shown.least_support,
        "stale": shown.stale,
        "style": asdict(shown.style),
        "marks": [mark_record(mark, places) for mark in shown.marks],
        "table": {
            title: shown.table.values(title, range(len(places))) for title in shown.table.columns
        },
    }


def arrangement_of(record: Any) -> Arrangement:
    try:
        trees = [tree_of(each) for each in record["trees"]]
        keys = dict(enumerate(leaf_keys(trees[0]).tolist()))
        table = {
            title: {place: str(text) for place, text in enumerate(texts) if text}
            for title, texts in record["table"].items()
        }
        return Arrangement(
            source=trees[0],
            tree=trees[record["shown"]],
            order=trees[record["order"]],
            root=None if record["root"] is None else trees[record["root"]],
            automatic_root=bool(record["automatic_root"]),
            pruned=frozenset(keys[place] for place in record["pruned"]),
            least_support=float(record["least_support"]),
            style=restored(TreeStyle, record["style"]),
            marks=tuple(mark_of(each, keys) for each in record["marks"]),
            table=Metadata(table),
            stale=bool(record["stale"]),
        )
    except _MALFORMED:
        raise ValueError("the arrangement of a tree is malformed") from None


def _numbers(values: F64x1) -> list[float | None]:
    return [None if math.isnan(value) else value for value in values.tolist()]


def _is_preorder(parents: list[int]) -> bool:
    path = [0]
    for node, parent in enumerate(parents[1:], 1):
        while path and path[-1] != parent:
            path.pop()
        if not path:
            return False
        path.append(node)
    return len(parents) > 1 and parents[0] == -1
