"""Protein structures: attaching them to rows, the 3D panel, their tracks, and exports."""

from __future__ import annotations

from functools import partial

from aligndesk.app.plugins.structures.attaching import attach_files, remove_structures
from aligndesk.app.plugins.structures.controller import StructureController
from aligndesk.app.plugins.structures.exporting import export_picture, export_superposed
from aligndesk.app.plugins.structures.live import TRACKS, LiveStructures
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action


def install(workbench: Workbench) -> None:
    lives = LiveStructures(workbench)
    controller = StructureController(workbench, lives)
    action = partial(Action, menu="Analyse/Structures", enabled=controller.has_structures)
    workbench.actions.add(
        action(
            "structure.attach",
            "&Attach Structures…",
            partial(attach_files, workbench),
            order=250,
            tip="Give rows their structures from PDB or mmCIF files",
            icon="paperclip",
            enabled=lambda: workbench.has_document() and not workbench.has_nucleotides(),
        ),
        action(
            "structure.remove",
            "&Remove Structures From Rows",
            partial(remove_structures, workbench),
            order=251,
            tip="Take their structures from the selected rows, which stay as sequences",
        ),
        action(
            "structure.only",
            "&Show Selected Rows Only",
            controller.show_selected_rows,
            order=260,
            tip="Tick the structures of the selected rows, or all of them if nothing is selected",
            icon="eye-outline",
            enabled=controller.has_several,
        ),
        action(
            "structure.reference",
            "Superpose on This &Row",
            controller.superpose_on_row,
            order=260.5,
            tip="Lay the other structures on that of the cursor's row",
            enabled=controller.has_several,
        ),
        action(
            "structure.columns",
            "Superpose by Selected &Columns",
            controller.toggle_fit_on_selection,
            order=261,
            tip="Fit the structures by the selected columns only, such as one domain",
            icon="selection-drag",
            enabled=controller.has_several,
            checked=controller.fits_on_part,
        ),
        action(
            "structure.reset",
            "Reset 3D &View",
            controller.panel.canvas.reset,
            order=262,
            tip="Show the whole of the structures again",
            icon="fit-to-screen-outline",
            enabled=controller.has_scene,
        ),
        action(
            "structure.picture",
            "Export &Picture…",
            partial(export_picture, workbench, controller.panel.canvas),
            order=270,
            tip="Save the 3D view as a PNG image for print",
            icon="camera-outline",
            enabled=controller.has_scene,
        ),
        action(
            "structure.export",
            "Export for PyMOL and Chimera&X…",
            partial(export_superposed, workbench, controller),
            order=271,
            tip="Save the superposed structures, with scripts that give them the same colours",
            icon="export-variant",
        ),
    )
    for order, (name, title) in enumerate(TRACKS.items()):
        workbench.actions.add(
            action(
                f"track.{name}",
                title,
                partial(lives.toggle_track, name),
                menu="View/Tracks",
                order=260 + order,
                tip="Show this track under an alignment whose rows have structures",
                checked=partial(lives.shows_track, name),
            )
        )
    for name in ("attach", "only", "columns", "reset", "picture", "export"):
        controller.panel.add_action(workbench.actions[f"structure.{name}"])
