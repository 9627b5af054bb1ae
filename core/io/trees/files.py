"""Tree files, in Newick or NEXUS."""

from __future__ import annotations

import re

from aligndesk.core.io.trees.nexus import parse_nexus, to_nexus
from aligndesk.core.phylo.newick import parse_newick
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.files.decoding import PathLike, origin_of, read_text

NEWICK_EXTENSIONS = ("nwk", "newick", "tre", "tree", "treefile", "dnd")
NEXUS_EXTENSIONS = ("nex", "nexus", "nxs")
_IS_NEXUS = re.compile(r"\W*#nexus|\s*begin\s", re.IGNORECASE).match


def read_trees(path: PathLike) -> list[Tree]:
    return parse_trees(read_text(path), origin_of(path))


def parse_trees(text: str, origin: str) -> list[Tree]:
    """All trees in a Newick or a NEXUS file."""
    return parse_nexus(text, origin) if _IS_NEXUS(text) else parse_newick(text, origin)


def tree_text(tree: Tree, path: str) -> str:
    """A whole file: NEXUS if the extension of `path` says so, and otherwise Newick."""
    is_nexus = path.lower().rpartition(".")[2] in NEXUS_EXTENSIONS
    return to_nexus([tree]) if is_nexus else tree.newick() + "\n"
