"""The JSON trees of Nextstrain's Auspice, version 2."""

from __future__ import annotations

import json
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from aligndesk.core.phylo.newick import tree_of_nodes
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.errors import AlignDeskError, error_at

_MEASURES = {"num_date": "time", "div": "divergence"}


def parse_auspice(text: str, origin: str) -> list[Tree]:
    """The tree with lengths in years and then in divergence, as far as the file has them."""
    try:
        document = json.loads(text)
        roots = document["tree"] if isinstance(document["tree"], list) else [document["tree"]]
        return [tree for root in roots for tree in _trees(root)]
    except json.JSONDecodeError as error:
        raise error_at(origin, error.lineno, f"this is not valid JSON ({error.msg})") from None
    except RecursionError:
        raise AlignDeskError(
            f"{origin} is too deeply nested; save it as Newick or NEXUS."
        ) from None
    except (KeyError, TypeError, AttributeError, ValueError):
        raise AlignDeskError(
            f"{origin} is JSON, but not a tree in Auspice's version 2, where each node has a "
            "name, and numbers for div and num_date."
        ) from None


def _trees(root: dict[str, Any]) -> list[Tree]:
    parents: list[int] = []
    labels = []
    annotations: dict[str, dict[int, str]] = defaultdict(dict)
    waiting = [(-1, root)]
    while waiting:
        (parent, entry), node = waiting.pop(), len(parents)
        children = entry.get("children", [])
        waiting += [(node, child) for child in reversed(children)]
        parents.append(parent)
        clade = entry.get("branch_attrs", {}).get("labels", {}).get("clade", "")
        labels.append(str(clade if children else entry["name"] or "").strip())
        for key, value in _notes(entry):
            if value is not None:
                annotations[key][node] = str(value)
    tree = tree_of_nodes(parents, [math.nan] * len(parents), labels, {}, annotations, rooted=True)
    trees = []
    for key, title in _MEASURES.items():
        if len(annotations[key]) == len(parents):
            depth = np.array(tree.annotations[key], np.float64)
            lengths = np.append(np.nan, depth[1:] - depth[tree.parents[1:]])
            lengths[np.isinf(lengths)] = np.nan
            trees.append(replace(tree, lengths=lengths, title=title))
    return trees or [tree]


def _notes(entry: dict[str, Any]) -> Iterator[tuple[str, object]]:
    for key, value in entry.get("node_attrs", {}).items():
        if not isinstance(value, dict):
            yield key, value
        elif "value" in value:
            yield key, value["value"]
            if isinstance(interval := value.get("confidence"), list):
                yield f"{key}_CI", f"{{{interval[0]},{interval[1]}}}"
    genes = entry.get("branch_attrs", {}).get("mutations", {})
    changes = (
        change if gene == "nuc" else f"{gene}:{change}" for gene in genes for change in genes[gene]
    )
    yield "mutations", " ".join(changes)
