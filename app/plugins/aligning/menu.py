"""The Align menu."""

from __future__ import annotations

from functools import partial
from typing import Any

from aligndesk.app.plugins.aligning.commands import Aligning
from aligndesk.app.services.preferences import ask_for_preferences
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.core.msa.method import PROGRAM_RANK, Method
from aligndesk.core.msa.registry import DEFAULT_METHOD, known_methods
from aligndesk.widgets.common.text import without_mnemonic


def install(workbench: Workbench) -> None:
    do = Aligning(workbench)
    action = partial(Action, menu="Align", enabled=workbench.has_document)
    workbench.actions.add(
        action(
            "align.run",
            "&Align",
            do.with_default,
            order=100,
            tip="Align all sequences with the method that suits them best",
            shortcut="Ctrl+L",
            icon="play",
        ),
        action(
            "align.codons",
            "Align by &Translation",
            do.by_translation,
            order=101,
            tip="Align coding DNA by codons, and mark its frameshifts and early stops",
            enabled=workbench.has_nucleotides,
        ),
        action(
            "align.block",
            "Realign Selected &Block…",
            do.block,
            order=400,
            tip="Align the selected residues again, and leave the rest as it is",
            shortcut="Ctrl+R",
            enabled=workbench.has_selection,
            context=("cells", "ruler"),
        ),
        action(
            "align.rows",
            "Realign Ro&ws Against the Rest…",
            do.rows,
            order=401,
            tip="Align the selected rows again, keeping the columns of the others",
            shortcut="Ctrl+Shift+R",
            enabled=workbench.has_several_rows,
            context=("names",),
        ),
        action(
            "align.add",
            "Add &Sequences…",
            partial(do.add, merge=False),
            order=402,
            tip="Align more sequences to this alignment, keeping its columns",
            icon="playlist-plus",
        ),
        action(
            "align.merge",
            "&Merge With Alignment…",
            partial(do.add, merge=True),
            order=403,
            tip="Align another alignment to this one, keeping the columns of both",
        ),
    )
    for order, method in enumerate(known_methods().values()):
        workbench.actions.add(
            action(
                f"method.{method.name}",
                f"{without_mnemonic(method.title)}…",
                partial(do.with_method, method.name),
                menu="Align/With Method" if method.rank < PROGRAM_RANK else "Align/Other Programs",
                order=200 + order / 100,
                tip=method.description.split(". ")[0].rstrip("."),
                enabled=partial(_can_run, workbench, method),
                shortcut="Ctrl+Shift+L" if method.name == DEFAULT_METHOD else (),
            )
        )
    workbench.actions.add(
        Action(
            "programs.set_up",
            "Set Up Programs…",
            partial(ask_for_preferences, workbench, programs=True),
            menu="Align/Other Programs",
            order=290,
            tip="Say where other programs are installed, and give them arguments of your own",
        )
    )


def _can_run(workbench: Workbench, method: Method[Any]) -> bool:
    return workbench.has_document() and bool(method.program is None or method.program.locate())
