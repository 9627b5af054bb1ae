"""Keeping the 3D panel and the editor in step."""

from __future__ import annotations

from collections.abc import Callable
from weakref import WeakKeyDictionary, WeakSet

import numpy as np
from PySide6.QtCore import QObject, QSignalBlocker, Qt, QTimer

from aligndesk.app.plugins.structures.attaching import offer_to_align
from aligndesk.app.plugins.structures.live import DocumentStructures, LiveStructures
from aligndesk.app.services.workbench import Workbench
from aligndesk.core.io.structures.writing import PosedChain, distinct_colour
from aligndesk.core.model.selection import Block, Selection
from aligndesk.core.runtime.arrays import Boolx1
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.core.structure.mapping import PlacedChain
from aligndesk.core.structure.rendering import Camera
from aligndesk.widgets.common.document import Document
from aligndesk.widgets.editor.editor import Editor
from aligndesk.widgets.editor.view import Cell, View
from aligndesk.widgets.structure.colouring import COLOURINGS, residue_colours
from aligndesk.widgets.structure.panel import Listed, StructurePanel
from aligndesk.widgets.structure.scene import Drawing, Residue, ShownChain, StructureScene

_NONE_YET = (
    "No row has a structure.\n\nOpen PDB or mmCIF files, or attach them to the rows that they "
    "match with the paperclip above."
)
_PANEL_SHARE = 0.36  # of the window's width, when the panel first opens


class StructureController(QObject):
    def __init__(self, workbench: Workbench, lives: LiveStructures) -> None:
        super().__init__(workbench)
        self._workbench, self._lives = workbench, lives
        self.panel = panel = StructurePanel(self._draw_in_background)
        area = Qt.DockWidgetArea.RightDockWidgetArea
        self.dock = workbench.add_dock(
            "structure", "Structure", panel, area, icon="cube-outline", applies=self.has_structures
        )
        self._cameras: WeakKeyDictionary[Document, tuple[object, Camera | None]]
        self._cameras = WeakKeyDictionary()  # each with the reference that it looks at
        self._greeted: WeakSet[Document] = WeakSet()
        self._framed: tuple[object, ...] = ()  # what the camera was fitted to
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._refresh)
        for signal in (workbench.current_changed, workbench.selection_changed):
            signal.connect(self._refresh_soon)
        self.dock.visibilityChanged.connect(self._refresh_soon)
        workbench.editor_created.connect(self._watch)
        panel.chooser.activated.connect(self._choose_colouring)
        panel.canvas.picked.connect(self._pick)
        panel.canvas.drawn.connect(self._remember_camera)
        panel.toggled.connect(self._toggle)
        panel.clicked.connect(self._go_to_row)
        panel.activated.connect(self._make_reference)

    def current(self) -> DocumentStructures | None:
        workbench = self._workbench
        return self._lives.of(workbench.document) if workbench.has_document() else None

    def has_structures(self) -> bool:
        return self.current() is not None

    def has_several(self) -> bool:
        structures = self.current()
        return structures is not None and len(structures.chains) > 1

    def has_scene(self) -> bool:
        return self.has_structures() and self.panel.canvas.scene is not None

    def fits_on_part(self) -> bool:
        structures = self.current()
        return structures is not None and structures.fitted_columns() is not None

    def show_selected_rows(self) -> None:
        """Without a selection, show all structures."""
        if structures := self.current():
            view = self._workbench.view
            structures.show_only((view.selection.rows if view.selection else view.rows).tolist())

    def superpose_on_row(self) -> None:
        structures, view = self.current(), self._workbench.view
        rows = [each.row for each in structures.chains] if structures else []
        if view.current_row not in rows:
            raise AlignDeskError(f"{view.alignment.names[view.current_row]} has no structure.")
        self._make_reference(rows.index(view.current_row))

    def toggle_fit_on_selection(self) -> None:
        if (structures := self.current()) is None:
            return
        reference, columns = structures.reference, None
        if not self.fits_on_part():
            columns = self._workbench.view.selection.columns
            if np.count_nonzero(reference.residues[columns] >= 0) < 3:
                name = self._workbench.view.alignment.names[reference.row]
                raise AlignDeskError(f"First select columns with three or more residues of {name}.")
        structures.superpose_on(reference, columns)

    def scene(self, structures: DocumentStructures) -> StructureScene:
        """The ticked structures. One that has only just come is left out until it is superposed."""
        view, found = self._workbench.view, structures.superposition()
        colouring = self._colouring(structures)
        colours, legend = residue_colours(
            colouring, view, structures.chains, structures.agreement()
        )
        shown = []
        for placed, own in zip(structures.chains, colours, strict=True):
            scores = found and found.scores.get((structures.id_of(placed), placed.chain))
            if scores and structures.is_shown(placed):
                name, columns = view.alignment.names[placed.row], placed.columns()
                posed = PosedChain(name, placed.chain, scores.transform, own)
                shown.append(ShownChain(posed, placed.row, columns, _selected(view, placed)))
        return StructureScene(shown, legend, view.cursor)

    # From the editor to the panel

    def _watch(self, editor: Editor) -> None:
        editor.view.restyled.connect(self._refresh_soon)

    def _refresh_soon(self) -> None:
        self._soon.start()

    def _refresh(self) -> None:
        structures, panel = self.current(), self.panel
        if structures and self._workbench.document not in self._greeted:
            self._greet(self._workbench.document)
        had_scene = self.has_scene()
        panel.chooser.setEnabled(structures is not None)
        if structures is None or self.dock.isHidden():
            panel.canvas.show_scene(None)
            panel.list_structures([])
            panel.set_placeholder(_NONE_YET)
        else:
            self._list(structures)
            self._show(structures)
        if had_scene != self.has_scene():
            self._workbench.actions.refresh()

    def _greet(self, document: Document) -> None:
        """Open the panel for a document that has got its first structures."""
        self._greeted.add(document)
        window = self._workbench.window
        if self.dock.isHidden():
            self.dock.reveal()
            self.dock.take_whole_height()
            width = max(self.dock.width(), round(_PANEL_SHARE * window.width()))
            window.resizeDocks([self.dock], [width], Qt.Orientation.Horizontal)
        if self.has_several() and document.alignment.looks_unaligned():
            offer_to_align(self._workbench, document)

    def _list(self, structures: DocumentStructures) -> None:
        names, found = self._workbench.view.alignment.names, structures.superposition()
        colouring, reference = self._colouring(structures), structures.reference
        with QSignalBlocker(self.panel.chooser):
            self.panel.chooser.setCurrentIndex(list(COLOURINGS).index(colouring))
        self.panel.list_structures(
            [
                Listed(
                    names[each.row],
                    each.chain,
                    structures.is_shown(each),
                    each is reference,
                    distinct_colour(number) if colouring == "structure" else "",
                    found.scores.get((structures.id_of(each), each.chain)) if found else None,
                )
                for number, each in enumerate(structures.chains)
            ],
            by_part=self.fits_on_part(),
        )

    def _show(self, structures: DocumentStructures) -> None:
        scene, canvas, document = (
            self.scene(structures),
            self.panel.canvas,
            self._workbench.document,
        )
        found = structures.superposition()
        ticked = any(map(structures.is_shown, structures.chains))
        self.panel.set_placeholder("" if ticked else "Tick a structure below to show it.")
        if found is None or not scene.chains:
            canvas.show_scene(None)
            return
        framed = (id(document), found.reference, len(found.scores), found.unaligned)
        if framed[:2] != self._framed[:2]:
            reference, camera = self._cameras.get(document, (None, None))
            canvas.chosen_camera = camera if reference is found.reference else None
        canvas.show_scene(scene, refit=framed != self._framed)
        self._framed = framed

    def _remember_camera(self) -> None:
        if self._workbench.has_document() and self._framed[0] == id(self._workbench.document):
            camera = self.panel.canvas.chosen_camera
            self._cameras[self._workbench.document] = self._framed[1], camera

    def _colouring(self, structures: DocumentStructures) -> str:
        """The user's choice, or else what suits the number of structures."""
        chosen = self._workbench.settings.get("structures/colouring", "")
        usual = "structure" if len(structures.chains) > 1 else "editor"
        return chosen if chosen in COLOURINGS else usual

    def _draw_in_background(
        self, work: Callable[[Task], Drawing], done: Callable[[Drawing], object], interrupt: bool
    ) -> None:
        jobs = self._workbench.jobs
        jobs.start("Drawing", work, done, key=self, let_finish=not interrupt, quiet=True)

    # From the panel to the editor

    def _choose_colouring(self, index: int) -> None:
        self._workbench.settings.set("structures/colouring", list(COLOURINGS)[index])
        self._refresh_soon()

    def _toggle(self, line: int) -> None:
        if structures := self.current():
            structures.toggle(structures.chains[line])

    def _make_reference(self, line: int) -> None:
        if structures := self.current():
            fitted = structures.fitted_columns()
            columns = None if fitted is None else np.flatnonzero(fitted)
            structures.superpose_on(structures.chains[line], columns)

    def _go_to_row(self, line: int) -> None:
        if structures := self.current():
            view = self._workbench.view
            view.go_to(Cell(structures.chains[line].row, view.cursor.column), view.selection)

    def _pick(self, residue: Residue | None, held: Qt.KeyboardModifier) -> None:
        """A click moves the cursor. With Shift it selects up to there, and with Ctrl it adds."""
        if not self.has_structures():
            return
        view = self._workbench.view
        if residue is None:
            view.select(Selection())
            return
        row, column = residue.shown.row, int(residue.shown.columns[residue.number])
        if column < 0:
            self._workbench.status(f"{residue.label} is not in the alignment.")
            return
        cell, selection = view.cell_at(view.line_of(row), column), Selection()
        if held & Qt.KeyboardModifier.ShiftModifier:
            selection = Selection.of(view.block_between(view.cursor, cell))
        elif held & Qt.KeyboardModifier.ControlModifier:
            block = Block.of([cell.row], cell.column, cell.column + 1)
            selection = Selection.of(*view.target.blocks, block)
            if cell in view.selection:
                selection = view.selection.without(block)
        view.go_to(cell, selection)


def _selected(view: View, placed: PlacedChain) -> Boolx1:
    in_columns = np.zeros(view.alignment.width + 1, bool)  # the last is for residues without one
    for rows, start, stop in view.selection.blocks:
        in_columns[start:stop] |= placed.row in rows
    return in_columns[placed.columns()]
