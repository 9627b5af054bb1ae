"""Everything that needs neither Qt nor a terminal.

The names in `__all__` were the API of version 1.0, and keep working here. `import aligndesk` has
them and the rest of the API. The modules below may change.
"""

from aligndesk.core.api.aligning import align
from aligndesk.core.api.files import read, write
from aligndesk.core.api.quality import compare
from aligndesk.core.api.trees import build_tree
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.msa.method import Method, Result
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.errors import AlignDeskError, AlignDeskWarning
from aligndesk.core.runtime.options import Options, option
from aligndesk.core.runtime.task import Task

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
