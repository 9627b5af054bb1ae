from .core.api.basics import align, compare, read, write
from .core.api.dna import mutations
from .core.api.fullerenes import fullerenes
from .core.api.sequences import concat, find, identity
from .core.api.tree_tools import (
    consensus_tree,
    read_tree,
    read_trees,
    reroot,
    robinson_foulds,
    write_tree,
)
from .core.api.trees import build_tree
from .core.model.alignment import Alignment
from .core.model.alphabet import Alphabet
from .core.msa.method import Method, Result
from .core.phylo.method import TreeMethod, TreeResult
from .core.phylo.tree import Tree
from .core.runtime.errors import AlignDeskError, AlignDeskWarning
from .core.runtime.options import Options, option
from .core.runtime.task import Task

__all__ = [
    "AlignDeskError",
    "AlignDeskWarning",
    "Alignment",
    "Alphabet",
    "Method",
    "Options",
    "Result",
    "Task",
    "Tree",
    "TreeMethod",
    "TreeResult",
    "align",
    "build_tree",
    "compare",
    "concat",
    "consensus_tree",
    "find",
    "fullerenes",
    "identity",
    "mutations",
    "option",
    "read",
    "read_tree",
    "read_trees",
    "reroot",
    "robinson_foulds",
    "write",
    "write_tree",
]
