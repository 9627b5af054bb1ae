"""Everything that needs neither Qt nor a terminal.

The names in `__all__` were the API of version 1.0, and keep working here. `import aligndesk` has
them and the rest of the API. The modules below may change.
"""

from typing import TYPE_CHECKING

import aligndesk

if TYPE_CHECKING:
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
else:

    def __getattr__(name: str) -> object:
        """Import each name on first use, so that a command loads only what it needs."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(aligndesk, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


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
