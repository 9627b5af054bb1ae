"""The record that describes a tree method."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.arrays import F64x1
from aligndesk.core.runtime.options import Options
from aligndesk.core.runtime.programs import Executable
from aligndesk.core.runtime.task import Task

Parameters = TypeVar("Parameters", bound=Options)


@dataclass(frozen=True, eq=False)
class TreeResult:
    """A tree, a few words on how it was made, and details that JSON can hold."""

    tree: Tree
    summary: str = ""
    """A caption, such as `NJ, K2P`. The method's title stands in for an empty one."""
    report: Mapping[str, Any] = field(default_factory=dict)
    procedure: str = ""
    """How the tree was inferred, to follow `The tree was inferred` in a paper's methods."""
    column_rates: F64x1 | None = None
    """Each column's relative rate of substitution, if the method estimates it."""


Preview = Callable[[TreeResult], None]
"""Receives the best tree so far, on the thread that is searching."""


@dataclass(frozen=True, kw_only=True)
class TreeMethod(Generic[Parameters]):
    """All that the menu, the dialog and the command line know of a tree method.

    `run` gets an alignment of two rows or more. It returns a tree with a leaf for each row, named
    like the row.
    """

    name: str
    title: str
    description: str
    parameters: type[Parameters]
    run: Callable[[Alignment, Parameters, Task], TreeResult]
    resume: (
        Callable[[Alignment, Parameters, Task, TreeResult | None, Preview], TreeResult] | None
    ) = None
    """Used by the window in place of `run`, with the result from before an edit, if any."""
    program: Executable | None = None
    """The outside program that it runs. Preferences then has a path and arguments for it."""
    live: bool = False
    """Whether it is quick enough to run after every edit. Otherwise it runs on request."""

    @property
    def is_slow(self) -> bool:
        """Whether its first tree is built only on request, with progress on show."""
        return self.resume is not None or not self.live
