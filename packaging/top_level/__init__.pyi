from .core.api.basics import align, build_tree, compare, read, write
from .core.model.alignment import Alignment
from .core.model.alphabet import Alphabet
from .core.msa.method import Method, Result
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
    "align",
    "build_tree",
    "compare",
    "option",
    "read",
    "write",
]
