"""Adding the features in a file to the open alignment."""

from __future__ import annotations

from functools import partial

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.core.io.alignments.registry import FORMATS
from aligndesk.core.io.feature_files import read_features
from aligndesk.core.model.features import Feature
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.wording import counted

_EXTENSIONS = [".gff3", ".gff", ".gtf"] + [
    extension
    for name in ("genbank", "embl", "stockholm", "nexus")
    for extension in FORMATS[name].extensions
]


def install(workbench: Workbench) -> None:
    workbench.actions.add(
        Action(
            "file.import_features",
            "&Import Features…",
            partial(_import_features, workbench),
            menu="File",
            order=320,
            tip="Annotate the sequences from a GFF3, GenBank, EMBL, Stockholm or NEXUS file",
            icon="tag-plus-outline",
            enabled=workbench.has_document,
        )
    )


def _import_features(workbench: Workbench) -> None:
    paths = workbench.prompts.files_to_open("Import Features", {"Features": _EXTENSIONS})
    if not paths:
        return
    document, path = workbench.document, paths[0]
    snapshot, revision = document.alignment.copy(), document.revision

    def add(features: list[Feature]) -> None:
        if document.revision != revision or document not in workbench.documents:
            raise AlignDeskError(f"{document.title} changed meanwhile; import {path.name} again.")
        present = set(document.alignment.features)
        new = tuple(feature for feature in features if feature not in present)
        if new:
            document.set_features("Import features", document.alignment.features + new)
        workbench.status(f"{counted(len(new), 'new feature')} from {path.name}.")

    workbench.jobs.start(f"Reading {path.name}", partial(read_features, path, snapshot), add)
