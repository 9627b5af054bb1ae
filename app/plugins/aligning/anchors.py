"""Pinning blocks and tying residues, so that they survive realignment."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.core.io.annotations.anchors import read_anchors, render_anchors
from aligndesk.core.model.coordinates import spans_of
from aligndesk.core.model.features import Feature, Kind
from aligndesk.core.msa.constraints.anchors import check_anchors
from aligndesk.core.msa.constraints.pinning import pinned, tied
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.atomic import write_atomic
from aligndesk.core.runtime.wording import counted

_FILES = {"DIALIGN anchors": ["anc", "txt"]}


class Anchoring:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench = workbench

    def pin(self) -> None:
        view = self._workbench.view
        anchors = pinned(view.alignment, view.selection)
        self._add("Pin block", anchors, f"{anchors[0].name} keeps this block when you realign.")

    def tie(self) -> None:
        view = self._workbench.view
        anchor = tied(view.alignment, view.selection)
        self._add("Tie residues", [anchor], f"{anchor.name} lines these up when you realign.")

    def load(self) -> None:
        for path in self._workbench.prompts.files_to_open("Import Anchors", _FILES):
            alignment = self._workbench.view.alignment
            present = set(alignment.features)
            new = [anchor for anchor in read_anchors(path, alignment) if anchor not in present]
            self._add("Import anchors", new, f"{counted(len(new), 'new anchor')} from {path.name}.")

    def export(self) -> None:
        document, prompts = self._workbench.document, self._workbench.prompts
        if chosen := prompts.file_to_save("Export Anchors", Path(document.title).stem, _FILES):
            write_atomic(chosen[0], render_anchors(document.alignment).encode())

    def release(self) -> None:
        """Remove the anchors that hold a selected residue."""
        view = self._workbench.view
        selected: dict[int, list[tuple[int, int]]] = {}
        for row_id, start, stop in spans_of(view.alignment, view.selection):
            selected.setdefault(row_id, []).append((start, stop))

        def is_touched(feature: Feature) -> bool:
            return feature.kind is Kind.ANCHOR and any(
                start < high and low < stop
                for row_id, start, stop in feature.spans
                for low, high in selected.get(row_id, ())
            )

        kept = [feature for feature in view.alignment.features if not is_touched(feature)]
        if len(kept) == len(view.alignment.features):
            raise AlignDeskError("None of the selected residues is anchored.")
        self._workbench.document.set_features("Release anchors", kept)

    def release_all(self) -> None:
        features = self._workbench.view.alignment.features
        self._workbench.document.set_features(
            "Release anchors", [each for each in features if each.kind is not Kind.ANCHOR]
        )

    def _add(self, text: str, anchors: list[Feature], outcome: str) -> None:
        alignment = self._workbench.view.alignment
        check_anchors(anchors, alignment)
        if anchors:
            self._workbench.document.set_features(text, [*alignment.features, *anchors])
        self._workbench.appearance.show_kind(Kind.ANCHOR)
        self._workbench.status(outcome)


def install(workbench: Workbench) -> None:
    do, has_anchors = Anchoring(workbench), partial(workbench.has_features, Kind.ANCHOR)
    action = partial(Action, menu="Align/Anchors", enabled=workbench.has_selection)
    workbench.actions.add(
        action(
            "anchors.pin",
            "&Pin Block",
            do.pin,
            order=500,
            tip="Keep the selected columns as they are when the sequences are realigned",
            shortcut="Ctrl+Shift+J",
            icon="pin-outline",
            context=("cells", "ruler"),
        ),
        action(
            "anchors.tie",
            "&Tie Residues",
            do.tie,
            order=501,
            tip="Make the next realignment line up the stretches selected in different rows",
            shortcut="Ctrl+J",
            icon="link-variant",
            context=("cells",),
        ),
        action(
            "anchors.release",
            "&Release Selected",
            do.release,
            order=510,
            tip="Remove the anchors that include a selected residue",
            icon="pin-off-outline",
            enabled=lambda: workbench.has_selection() and has_anchors(),
        ),
        action(
            "anchors.release_all",
            "Release &All",
            do.release_all,
            order=511,
            tip="Remove every anchor",
            enabled=has_anchors,
        ),
        action(
            "anchors.import",
            "&Import Anchors…",
            do.load,
            order=520,
            tip="Add the anchors of a file in DIALIGN's format",
            enabled=workbench.has_document,
        ),
        action(
            "anchors.export",
            "&Export Anchors…",
            do.export,
            order=521,
            tip="Write the anchors in DIALIGN's format",
            enabled=has_anchors,
        ),
    )
