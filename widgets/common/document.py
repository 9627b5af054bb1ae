"""An open alignment: the model, its undo history, and where it came from."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from aligndesk.core.analysis.counts import ColumnCounts
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.coordinates import Coordinates, FeaturePlaces
from aligndesk.core.model.edits.changes import Batch, Change, Edit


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
        self.coordinates = Coordinates(alignment)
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

    def forget_history(self) -> None:
        self.undo_stack.clear()
        self.mark_unsaved()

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
        change = Change()
        inverse = edit.apply(self.alignment, change)
        self.undo_stack.push(_Step(self, text, inverse, change, gesture, made_by))

    def _announce(self, change: Change) -> None:
        self.revision += 1
        self.counts.update(change)
        self.coordinates.update(change)
        self.feature_places.update(change)
        self.changed.emit(change)


class _Step(QUndoCommand):
    """Adapts an edit that was just made to Qt's undo stack. It holds the edit that comes next."""

    def __init__(
        self,
        document: Document,
        text: str,
        inverse: Edit,
        change: Change,
        gesture: object,
        made_by: tuple[str, Mapping[str, Any]] | None,
    ) -> None:
        super().__init__(text)
        self._document, self._edit = document, inverse
        self._gesture, self._made_by = gesture, made_by
        self._unannounced: Change | None = change

    def redo(self) -> None:
        try:
            self._turn()
        except Exception as error:  # PySide crashes if one leaves this method
            sys.excepthook(type(error), error, error.__traceback__)
            # The steps around this one no longer fit the alignment.
            QTimer.singleShot(0, self._document, self._document.forget_history)

    def undo(self) -> None:
        self.redo()

    def _turn(self) -> None:
        document, change = self._document, self._unannounced
        self._unannounced = None
        if change is None:
            change = Change()
            self._edit = self._edit.apply(document.alignment, change)
        if self._made_by is not None:
            earlier = (document.method, document.parameters)
            document.method, document.parameters = self._made_by[0], dict(self._made_by[1])
            self._made_by = earlier
        document._announce(change)
        if self._made_by is not None:
            document.status_changed.emit()

    def id(self) -> int:
        return -1 if self._gesture is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Step) or other._gesture is not self._gesture:
            return False
        earlier = self._edit.edits if isinstance(self._edit, Batch) else [self._edit]
        self._edit = Batch([other._edit, *earlier])
        return True
