"""Trees as documents: every change of their arrangement or style can be undone."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Protocol

from PySide6.QtGui import QUndoCommand

from aligndesk.core.phylo.layout.arrangement import Arrangement
from aligndesk.core.runtime.wording import counted
from aligndesk.widgets.common.document import BaseDocument


class TreeHolder(Protocol):
    """A tree of its own, or the live tree of an alignment."""

    def exchange(self, shown: Arrangement) -> Arrangement:
        """Take these decisions, and return the former ones."""


class TreeStep(QUndoCommand):
    """Successive steps with the same `gesture`, such as the turns of a spin box, undo together."""

    def __init__(
        self, holder: TreeHolder, text: str, shown: Arrangement, gesture: str = ""
    ) -> None:
        super().__init__(text)
        self._holder, self._other, self._gesture = holder, shown, gesture

    def redo(self) -> None:
        self._other = self._holder.exchange(self._other)

    def undo(self) -> None:
        self.redo()

    def id(self) -> int:
        return 2 if self._gesture else -1

    def mergeWith(self, other: QUndoCommand) -> bool:
        return isinstance(other, TreeStep) and other._gesture == self._gesture


class TreeDocument(BaseDocument):
    """A tree that was read from a file or kept. It does not follow any alignment."""

    def __init__(
        self,
        shown: Arrangement,
        title: str,
        method: str = "",
        parameters: Mapping[str, Any] | None = None,
    ) -> None:
        super().__init__(title, method=method, parameters=parameters)
        self.shown = shown

    def snapshot(self) -> Arrangement:
        return replace(self.shown, tree=replace(self.shown.tree, title=self.title))

    def describe(self) -> tuple[str, str]:
        return (
            "file-tree-outline",
            f"Tree of {counted(len(self.shown.tree.leaves), 'leaf', 'leaves')}",
        )

    def exchange(self, shown: Arrangement) -> Arrangement:
        former, self.shown = self.shown, shown
        self.note_revision()
        return former
