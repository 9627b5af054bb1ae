"""Looking at coding DNA as protein."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QMenu

from aligndesk.app.services.choices import choose_code, chosen_code
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action, Submenu, mark_as_choice
from aligndesk.core.model.translation import Reading, genetic_codes, translated


def install(workbench: Workbench) -> None:
    def shown() -> Reading | None:
        return workbench.view.reading if workbench.has_nucleotides() else None

    def reading() -> Reading:
        return shown() or Reading(chosen_code(workbench))

    def choose(**values: int) -> None:
        chosen = replace(reading(), **values)
        choose_code(workbench, chosen.code)
        if workbench.has_nucleotides():
            workbench.view.restyle(reading=chosen)
        workbench.actions.refresh()

    def list_codes(menu: QMenu) -> None:
        for number, name in genetic_codes().items():
            entry = menu.addAction(f"{number}  {name}")
            entry.setCheckable(True)
            mark_as_choice(entry)
            entry.setChecked(number == reading().code)
            entry.triggered.connect(lambda _=False, code=number: choose(code=code))

    def open_translation() -> None:
        protein = translated(workbench.view.alignment, reading())
        workbench.show_result(protein, f"{workbench.document.title} (protein)")

    menu = "View/Translation"
    action = partial(Action, menu=menu, enabled=workbench.has_nucleotides)
    workbench.actions.add(
        action(
            "view.translate",
            "Show &Translation",
            lambda: workbench.view.restyle(reading=None if shown() else reading()),
            order=300,
            tip="Show every three columns as the amino acid that they code for",
            shortcut="Ctrl+T",
            icon="translate",
            checked=lambda: shown() is not None,
        ),
        *(
            action(
                f"view.frame_{frame + 1}",
                f"Frame &{frame + 1}",
                partial(choose, frame=frame),
                order=310 + frame,
                tip=f"Start the first codon in column {frame + 1}",
                checked=partial(
                    lambda each: (now := shown()) is not None and now.frame == each, frame
                ),
                one_of=True,
            )
            for frame in range(3)
        ),
        Submenu("Genetic &Code", list_codes, menu=menu, order=320),
        action(
            "view.open_translation",
            "Open as &Protein",
            open_translation,
            order=330,
            tip="Open the translation as an alignment of its own",
        ),
    )
