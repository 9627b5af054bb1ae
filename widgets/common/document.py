"""Open documents: their content, their undo history, and where they came from."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from aligndesk.core.analysis.counts import ColumnCounts
from aligndesk.core.io.project.contents import Item
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.coordinates import Coordinates, FeatureColumns
from aligndesk.core.model.edits.changes import Assign, Batch, Change, Edit
from aligndesk.core.model.features import Feature
from aligndesk.core.model.requirements import stray_spans
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.wording import counted


class BaseDocument(QObject):
    """Anything that the user can change, undo and keep in a project.

    A subclass pushes its changes onto `undo_stack`, and calls `note_revision` after each change,
    undo and redo. That is all it takes to make a project unsaved and to be recovered after a crash.
    """

    revised = Signal()
    status_changed = Signal()  # the title, the provenance, or whether there is anything to save

    def __init__(
        self, title: str, *, method: str = "", parameters: Mapping[str, Any] | None = None
    ) -> None:
        super().__init__()
        self.title, self.method, self.parameters = title, method, dict(parameters or {})
        self.path: Path | None = None
        self.revision = 0  # rises with every change, undo included
        self.undo_stack = QUndoStack(self)
        self.undo_stack.cleanChanged.connect(self.status_changed)

    def snapshot(self) -> object:
        """The content as a project stores it. Later changes must leave it as it is."""
        raise NotImplementedError

    def describe(self) -> tuple[str, str]:
        """The name of an icon and one line of text, for the Project panel."""
        raise NotImplementedError

    @property
    def modified(self) -> bool:
        return not self.undo_stack.isClean()

    def mark_saved(self) -> None:
        self.undo_stack.setClean()
        self.status_changed.emit()

    def mark_unsaved(self) -> None:
        """For a document that exists nowhere else, such as a result or a recovered one."""
        self.undo_stack.resetClean()
        self.status_changed.emit()

    def forget_history(self) -> None:
        self.undo_stack.clear()
        self.mark_unsaved()

    def note_revision(self) -> None:
        self.revision += 1
        self.revised.emit()


class FixedDocument(BaseDocument):
    """Content that the window keeps but cannot change."""

    def __init__(self, item: Item, icon: str, summary: str) -> None:
        super().__init__(item.title, method=item.method, parameters=item.parameters)
        self.content, self._description = item.content, (icon, summary)

    def snapshot(self) -> object:
        return self.content

    def describe(self) -> tuple[str, str]:
        return self._description


class Document(BaseDocument):
    """An open alignment. The window changes it only through `apply`."""

    changed = Signal(Change)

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
        super().__init__(title, method=method, parameters=parameters)
        self.alignment, self.path, self.format = alignment, path, format
        self.gesture: object = None  # while `changed` is emitted, the drag that it is part of
        self.counts = ColumnCounts(alignment)
        self.coordinates = Coordinates(alignment)
        self.feature_places = FeatureColumns(alignment)
        alignment.reserve(alignment.width + 1)

    def snapshot(self) -> Alignment:
        return self.alignment.copy()

    def describe(self) -> tuple[str, str]:
        alignment = self.alignment
        if alignment.looks_unaligned():
            noun = f"{alignment.alphabet.title} sequence"
            return "format-align-left", counted(len(alignment), noun)
        shape = f"{len(alignment):,} × {alignment.width:,}"
        return "format-align-justify", f"{shape} {alignment.alphabet.title} alignment"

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
        An edit that would leave an annotation outside its row is refused.
        """
        change, features = Change(), self.alignment.features
        inverse = edit.apply(self.alignment, change)
        if stray := self._stray_feature(features):
            inverse.apply(self.alignment, Change())
            raise AlignDeskError(
                f"{stray.name} would lie outside its row, so {self.title} was left as it is."
            )
        self.undo_stack.push(_Step(self, text, inverse, change, gesture, made_by))

    def set_features(self, text: str, features: Iterable[Feature]) -> None:
        self.apply(text, Assign("features", tuple(features)))

    def _stray_feature(self, before: tuple[Feature, ...]) -> Feature | None:
        """Only new spans are checked, so that typing stays quick in a richly annotated genome."""
        if self.alignment.features is before:
            return None
        known = set(map(id, before))
        new = [feature for feature in self.alignment.features if id(feature) not in known]
        stray = stray_spans(self.alignment, (span for feature in new for span in feature.spans))
        return next((each for each in new if not stray.keys().isdisjoint(each.spans)), None)

    def _announce(self, change: Change) -> None:
        self.counts.update(change)
        self.coordinates.update(change)
        self.feature_places.update(change)
        self.note_revision()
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
        document.gesture = None if change is None else self._gesture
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
