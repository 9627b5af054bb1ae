"""Tree files: Newick, NEXUS, PhyloXML and Auspice JSON are read, and the first two written."""

from __future__ import annotations

import os
import re
from pathlib import Path

from aligndesk.core.io.trees.auspice import parse_auspice
from aligndesk.core.io.trees.nexus import parse_nexus, to_nexus
from aligndesk.core.io.trees.phyloxml import parse_phyloxml
from aligndesk.core.phylo.consensus import is_sample, majority_consensus
from aligndesk.core.phylo.newick import parse_newick
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.files.decoding import PathLike, origin_of, read_text
from aligndesk.core.runtime.files.names import extension_of
from aligndesk.core.runtime.task import Task

NEWICK_EXTENSIONS = ("nwk", "newick", "tre", "tree", "treefile", "contree", "nhx", "dnd")
NEXUS_EXTENSIONS = ("nex", "nexus", "nxs")
TREE_EXTENSIONS = (*NEWICK_EXTENSIONS, "trees", "t", "ufboot", "phyloxml")
"""The extensions that only tree files have."""

_PAML_COUNTS = re.compile(r"\s*(?:\d+[ \t]+)?([1-9]\d{0,8})[ \t]*\n\s*(?=\()")
_IS_NEXUS = re.compile(r"\W*#nexus|\s*begin\s", re.IGNORECASE).match
_IQTREE_SUPPORTS = {2: ("SH-aLRT", "bootstrap"), 3: ("SH-aLRT", "aBayes", "bootstrap")}


def is_xml_or_json_tree(path: Path) -> bool:
    """Whether a file starts like PhyloXML or Auspice JSON, which no reader of sequences takes."""
    if not path.is_file() or not os.access(path, os.R_OK):
        return False
    with path.open("rb") as file:
        head = file.read(4096).replace(b"\0", b"")
    return b"<phyloxml" in head or bool(re.match(rb'[^\w>#(]*\{\s*"', head))


def read_trees(path: PathLike) -> list[Tree]:
    return parse_trees(read_text(path), origin_of(path))


def parse_trees(text: str, origin: str) -> list[Tree]:
    """All trees in a file's text, whose format is told by how it starts."""
    if _IS_NEXUS(text):
        return parse_nexus(text, origin)
    if parse := {"<": parse_phyloxml, "{": parse_auspice}.get(text.lstrip()[:1]):
        return parse(text, origin)
    trees = parse_newick(_without_paml_text(text), origin)
    return [_with_iqtree_names(tree) for tree in trees] if origin.endswith(".treefile") else trees


def _without_paml_text(text: str) -> str:
    """PAML counts the leaves and the trees in the first line, and allows notes after the trees."""
    counts = _PAML_COUNTS.match(text)
    if counts is None:
        return text
    trees = text[counts.end() :].split(";")[: int(counts[1])]
    ended = (re.sub(r"\A[^\n(]*(?:/[^\n]*)?", "", tree) for tree in trees[1:])
    return "\n" * counts[0].count("\n") + ";".join([trees[0], *ended]) + ";"


def _with_iqtree_names(tree: Tree) -> Tree:
    """IQ-TREE joins its supports by slashes, in a fixed order."""
    supports = list(tree.named_supports.values())
    names = _IQTREE_SUPPORTS.get(len(supports))
    if names is None or (len(names) == 3 and (supports[1] > 1).any()):
        return tree
    return tree.with_supports(dict(zip(names, supports, strict=True)))


def one_tree(trees: list[Tree], origin: str, task: Task) -> Tree:
    """The tree that stands for a file: the consensus of a sample of trees, or else the first."""
    if is_sample(trees):
        tree = majority_consensus(trees)
        task.warn(f"{origin} holds {len(trees):,} trees, so this is their {tree.title}.")
        return tree
    if len(trees) > 1:
        title = f" ({trees[0].title})" if trees[0].title else ""
        task.warn(f"{origin} holds {len(trees):,} trees, and this is the first{title}.")
    return trees[0]


def tree_text(tree: Tree, path: str, *, strict: bool = False) -> str:
    """A whole file: NEXUS if the extension of `path` says so, and otherwise Newick.

    With `strict`, names with underscores are quoted too.
    """
    if extension_of(path)[1:] in NEXUS_EXTENSIONS:
        return to_nexus([tree], strict=strict)
    return tree.newick(strict=strict) + "\n"
