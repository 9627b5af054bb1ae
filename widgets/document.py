"""An open alignment: the model, its undo history, and where it came from."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from aligndesk.core.analysis.counts import ColumnCounts
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits import Batch, Change, Edit
from aligndesk.core.model.placement import FeaturePlaces


class Document(QObject):
    """The only way by which the window changes an alignment."""

    changed = Signal(Change)
    status_changed = Signal()  # the title, the provenance, or whether there is anything to save

    def __init__(
        self,
        alignment: Alignment,
        title: str,
        *,
        path: Path | None = None,
        format: str = "fasta",
        method: str = "",
        parameters: Mapping[str, Any] | None = None,
    ) -> None:
        super().__init__()
        self.alignment = alignment
        self.title, self.path, self.format = title, path, format
        self.method, self.parameters = method, dict(parameters or {})
        self.counts = ColumnCounts(alignment)
        self.feature_places = FeaturePlaces(alignment)
        self.revision = 0  # rises with every change, undo included
        self.undo_stack = QUndoStack(self)
        self.undo_stack.cleanChanged.connect(self.status_changed)
        alignment.reserve(alignment.width + 1)

    @property
    def modified(self) -> bool:
        return not self.undo_stack.isClean()

    def mark_saved(self) -> None:
        self.undo_stack.setClean()
        self.status_changed.emit()

    def mark_unsaved(self) -> None:
        """For a document that exists nowhere else, such as a result or a recovered one."""
        self.undo_stack.resetClean()

    def apply(
        self,
        text: str,
        edit: Edit,
        *,
        gesture: object = None,
        made_by: tuple[str, Mapping[str, Any]] | None = None,
    ) -> None:
        """Make `edit` as one undo step called `text`.

        Successive edits with the same `gesture`, such as the steps of a drag, undo together.
        `made_by` is the method and the parameters that the alignment now stems from.
        """
        self.undo_stack.push(_Step(self, text, edit, gesture, made_by))

    def _perform(self, edit: Edit) -> Edit:
        change = Change()
        inverse = edit.apply(self.alignment, change)
        self.revision += 1
        self.counts.update(change)
        self.feature_places.update(change)
        self.changed.emit(change)
        return inverse


class _Step(QUndoCommand):
    """Adapts an `Edit` to Qt's undo stack. It holds whichever direction comes next."""

    def __init__(
        self,
        document: Document,
        text: str,
        edit: Edit,
        gesture: object,
        made_by: tuple[str, Mapping[str, Any]] | None,
    ) -> None:
        super().__init__(text)
        self._document, self._edit, self._gesture, self._made_by = document, edit, gesture, made_by

    def redo(self) -> None:
        document = self._document
        if self._made_by is not None:
            (method, parameters), self._made_by = (
                self._made_by,
                (document.method, document.parameters),
            )
            document.method, document.parameters = method, dict(parameters)
        self._edit = document._perform(self._edit)
        if self._made_by is not None:
            document.status_changed.emit()

    def undo(self) -> None:
        self.redo()

    def id(self) -> int:
        return -1 if self._gesture is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Step) or other._gesture is not self._gesture:
            return False
        earlier = self._edit.edits if isinstance(self._edit, Batch) else [self._edit]
        self._edit = Batch([other._edit, *earlier])
        return True
