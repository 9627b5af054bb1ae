"""Choosing what stands left of each row: its name, description, organism or metadata."""

from __future__ import annotations

from functools import partial

from PySide6.QtWidgets import QMenu

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action, Submenu, mark_as_choice
from aligndesk.core.model.labels import LABELS, METADATA
from aligndesk.widgets.common.text import abridged, title_case, without_mnemonic

_MENU = "View/Labels"


def install(workbench: Workbench) -> None:
    def is_chosen(style: str) -> bool:
        return workbench.has_document() and workbench.view.label == style

    def choose(style: str) -> None:
        view = workbench.view
        view.restyle(label=style)
        if style != "name" and view.labels == view.alignment.names:
            what = "organism" if "organism" in style else "description"
            what = "value in that column" if style.startswith(METADATA) else what
            workbench.status(f"No row has a known {what}, so the names stay.")
        workbench.actions.refresh()

    def list_metadata(menu: QMenu) -> None:
        titles = workbench.view.alignment.metadata.columns if workbench.has_document() else {}
        for title in titles:
            entry = menu.addAction(without_mnemonic(abridged(title, 50)))
            entry.setCheckable(True)
            mark_as_choice(entry)
            entry.setChecked(is_chosen(METADATA + title))
            entry.triggered.connect(lambda _=False, title=title: choose(METADATA + title))
        if not titles:
            menu.addAction("No metadata is imported").setEnabled(False)

    for order, (style, title) in enumerate(LABELS.items()):
        workbench.actions.add(
            Action(
                f"label.{style.replace(' ', '_')}",
                title_case(title),
                partial(choose, style),
                menu=_MENU,
                order=170 + order,
                tip=f"Label each row with its {title.lower()}, here and in trees and matrices",
                enabled=workbench.has_document,
                checked=partial(is_chosen, style),
                one_of=True,
                context=("names",),
            )
        )
    workbench.actions.add(Submenu("From the &Metadata", list_metadata, menu=_MENU, order=180))
