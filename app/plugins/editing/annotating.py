"""Marking regions, and the panel that lists every feature."""

from __future__ import annotations

from functools import partial

import numpy as np
from PySide6.QtCore import Qt

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.core.model.coordinates import spans_of
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.model.features import Feature, Kind
from aligndesk.core.model.selection import Block, Selection
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.widgets.editor.describe import features_at
from aligndesk.widgets.editor.feature_dialog import FeatureDialog
from aligndesk.widgets.editor.feature_list import FeatureList
from aligndesk.widgets.editor.view import Cell


class Annotating:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench = workbench

    def at_cursor(self) -> list[Feature]:
        workbench = self._workbench
        return (
            features_at(workbench.view, workbench.view.cursor) if workbench.has_document() else []
        )

    def mark(self) -> None:
        view = self._workbench.view
        spans = spans_of(view.alignment, view.selection)
        if not spans:
            raise AlignDeskError("A region is made of residues, and only gaps are selected.")
        regions = sum(each.kind is Kind.REGION for each in view.alignment.features)
        draft = Feature(f"Region {regions + 1}", spans)
        if feature := FeatureDialog(self._workbench.window, "Mark Region", draft).ask():
            view.document.set_features("Mark region", [*view.alignment.features, feature])

    def change(self, old: Feature) -> None:
        document = self._workbench.document
        if new := FeatureDialog(self._workbench.window, "Edit Annotation", old).ask():
            features = document.alignment.features
            document.set_features(
                "Edit annotation", [new if each is old else each for each in features]
            )

    def remove(self, unwanted: list[Feature]) -> None:
        gone = set(map(id, unwanted))
        features = self._workbench.view.alignment.features
        self._workbench.document.set_features(
            "Remove annotations", [each for each in features if id(each) not in gone]
        )

    def select(self, feature: Feature) -> None:
        view = self._workbench.view
        rows = view.alignment.rows_by_id()
        covered = np.intersect1d([rows.get(span.row_id, -1) for span in feature.spans], view.rows)
        places = view.document.feature_places.in_rows(covered.astype(np.int64))
        places = places[places[:, 3] == view.alignment.features.index(feature)]
        if len(places):
            extents, group = np.unique(places[:, 1:3], axis=0, return_inverse=True)
            blocks = (Block.of(places[group == n, 0], *e) for n, e in enumerate(extents.tolist()))
            view.go_to(Cell(*places[0, :2].tolist()), Selection.of(*blocks))


def install(workbench: Workbench) -> None:
    do = Annotating(workbench)
    action = partial(Action, menu="Edit/Annotate", context=("cells", "ruler"), in_editor=True)
    workbench.actions.add(
        action(
            "annotate.mark",
            "&Mark Region…",
            do.mark,
            order=600,
            tip="Give the selected residues a name and a colour, which follow them through edits",
            shortcut="Ctrl+M",
            icon="marker",
            enabled=workbench.has_selection,
        ),
        action(
            "annotate.change",
            "&Edit Annotation Here…",
            lambda: do.change(do.at_cursor()[-1]),
            order=601,
            tip="Change the name, colour or note of the annotation under the cursor",
            enabled=lambda: bool(do.at_cursor()),
        ),
        action(
            "annotate.remove",
            "&Remove Annotation Here",
            lambda: do.remove(do.at_cursor()[-1:]),
            order=602,
            tip="Remove the annotation under the cursor",
            enabled=lambda: bool(do.at_cursor()),
        ),
    )

    panel = FeatureList()
    panel.chosen.connect(do.select)
    panel.change_requested.connect(do.change)
    panel.removal_requested.connect(do.remove)
    workbench.add_dock("annotations", "Annotations", panel, Qt.DockWidgetArea.LeftDockWidgetArea)

    def refresh() -> None:
        panel.show_features(workbench.view.alignment if workbench.has_document() else None)

    def follow(change: Change) -> None:
        if change.relabelled:
            refresh()

    workbench.current_changed.connect(refresh)
    workbench.edited.connect(follow)
