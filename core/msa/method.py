"""The record that describes an alignment method."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.options import Options
from aligndesk.core.runtime.programs import Executable
from aligndesk.core.runtime.task import Task

PROGRAM_RANK = 50
"""Our methods rank below this, and installed programs from here on."""

Parameters = TypeVar("Parameters", bound=Options)


@dataclass(frozen=True)
class Result:
    """An alignment, a sentence on how it was made, and details that JSON can hold."""

    alignment: Alignment
    summary: str = ""
    report: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Method(Generic[Parameters]):
    """All that the menu, the dialog and the command line know of a method.

    `run` gets two sequences or more, none empty and none with gaps. It returns the same rows in
    the same order, most easily through `Alignment.with_layout`.
    """

    name: str
    title: str
    description: str
    parameters: type[Parameters]
    run: Callable[[Alignment, Parameters, Task], Result]
    run_perturbed: Callable[[Alignment, Parameters, Task, int], Result] | None = None
    """Like `run`, with the model perturbed by a seed. A method needs it to make an ensemble."""
    presets: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """Stops of the quality–time slider, fastest first: a title and the parameters it sets."""
    honours_anchors: bool = False
    """Whether features of kind `ANCHOR` hold in the result."""
    program: Executable | None = None
    """The outside program that it runs. Preferences then has a path and arguments for it."""
    rank: int = 100
    """Menus list methods by rising rank."""


Aligner = Callable[[Alignment, Task], Result]
"""A method with its parameters."""
