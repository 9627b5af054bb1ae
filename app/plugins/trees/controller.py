"""Which tree the panel shows, and keeping it in step with the editor."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, QPoint, Qt, Signal
from PySide6.QtWidgets import QMenu

from aligndesk.app.plugins.trees.live import LiveTree
from aligndesk.app.services.trees import Trees
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.services.workspace import DocumentKind, Workspace
from aligndesk.core.inference.description import signed
from aligndesk.core.io.project.contents import LIVE_TREE, Item
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.phylo.layout.arrangement import Arrangement
from aligndesk.core.phylo.method import TreeResult
from aligndesk.core.phylo.splits import leaf_rows
from aligndesk.core.phylo.style import TreeStyle
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.sanger.trace import is_set_of_traces
from aligndesk.widgets.common.document import BaseDocument, Document
from aligndesk.widgets.tree import style_pane
from aligndesk.widgets.tree.document import TreeDocument, TreeStep
from aligndesk.widgets.tree.panel import TreePanel
from aligndesk.widgets.tree.scene import Scene

_TOO_LARGE = "Live updating is paused, because this alignment is too large."
_BUTTONS = {
    "tree.update": "Build",
    "tree.bootstrap": "Rerun…",
    "tree.stop": "Stop",
    "tree.model": "Model…",
}
_CONTEXT_MENU = (
    ("tree.mark", "tree.unmark"),
    ("tree.flip", "tree.collapse", "tree.prune", "tree.extract"),
    ("tree.root_branch", "tree.root_outgroup", "tree.root_midpoint"),
    ("tree.ladderise", "tree.sort_rows", "tree.export_figure"),
)
_SHARE_WHEN_ALONE = 0.75  # of the window's width, for a tree with no alignment open


class TreeController(QObject):
    """The panel shows the current alignment's live tree, or `other`: a tree of the workspace."""

    rates_changed = Signal()

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self.workbench, self.workspace = workbench, workbench.service(Workspace)
        self.panel = TreePanel()
        self.view = self.panel.view
        self.other: TreeDocument | None = None
        self._listed: list[TreeDocument] = []
        self._lives: dict[Document, LiveTree] = {}
        self._presented: LiveTree | TreeDocument | None = None
        self._labels = "name"  # the editor's style of row labels, as the tree last showed them
        self._rates: object = None  # of the columns, as last announced
        self._picking = False
        self._usual_width = 0  # of the dock, while it is widened for a tree alone
        self._offer = ""  # the action behind the button of the status strip
        self.dock = workbench.add_dock(
            "tree",
            "Tree",
            self.panel,
            Qt.DockWidgetArea.RightDockWidgetArea,
            visible=True,
            shortcut="Ctrl+Shift+T",
            icon="file-tree-outline",
            applies=self._applies,
        )
        self.dock.toggleViewAction().toggled.connect(self._watch)
        self.view.picked.connect(self._select_rows)
        self.view.node_double_clicked.connect(self._toggle)
        self.view.menu_requested.connect(self._show_menu)
        self.panel.chooser.currentIndexChanged.connect(self._choose)
        self.panel.status.button.clicked.connect(self._accept_offer)
        self.panel.found.connect(workbench.status)
        self.panel.style_pane.restyled.connect(self.restyle)
        self.panel.style_pane.refused.connect(workbench.status)
        for content in (Tree, Arrangement):
            kind = DocumentKind(content, self._open, self._show, self._hide, self._view_of)
            self.workspace.register(kind)
        self.workspace.view_parts[LIVE_TREE] = self._live_record
        self.workspace.changed.connect(self._follow_workspace)
        workbench.quitting.connect(self._stop)
        workbench.closed.connect(self._release)
        workbench.current_changed.connect(self._follow_tabs)
        workbench.edited.connect(self._follow_edit)
        workbench.editor_created.connect(lambda editor: editor.view.restyled.connect(self._relabel))
        workbench.selection_changed.connect(self._select_leaves)

    def equip_panel(self) -> None:
        actions = self.workbench.actions
        for action_id in ("tree.pause", "tree.bootstrap", "tree.style"):
            self.panel.add_action(actions[action_id])
        menu = self.panel.add_menu("All tree commands", "dots-vertical")
        menu.aboutToShow.connect(actions.refresh)
        actions.fill_menu(menu, "Tree")

    # What is shown

    @property
    def live(self) -> LiveTree:
        """The live tree of the current document."""
        document = self.workbench.document
        if document not in self._lives:
            trees = self.workbench.service(Trees)
            live = LiveTree(document, self.workbench.jobs, trees.choice, trees.style)
            for entry in self.workspace.entries():
                if entry.document is document and LIVE_TREE in entry.view:
                    self._restore(live, entry.view[LIVE_TREE])
            live.changed.connect(self._update)
            self._lives[document] = live
        return self._lives[document]

    @property
    def shown(self) -> Arrangement:
        if self.view.scene is None:
            raise AlignDeskError("There is no tree yet.")
        return self.view.scene.shown

    @property
    def title(self) -> str:
        return self.other.title if self.other else self.title_of(self.live)

    @property
    def alignment(self) -> Alignment | None:
        return self.workbench.document.alignment if self.workbench.has_document() else None

    def result_of(self, document: Document) -> TreeResult | None:
        """What the live tree of a document was last built as, if it has been."""
        live = self._lives.get(document)
        return live.result if live and not live.problem else None

    def has_tree(self) -> bool:
        return self.view.scene is not None

    def scene(self, shown: Arrangement, *, changes: bool = False) -> Scene:
        labels = self.workbench.view.labels if self.workbench.has_document() else None
        return Scene(shown, self.alignment, labels, shown.changes() if changes else None)

    def reveal_live(self) -> None:
        self.other = None
        self.dock.reveal()
        self._watch()

    def trees_not_shown(self) -> list[Tree]:
        """Those of the other tabs and of the workspace, with their titles."""
        lives = [live for live in self._lives.values() if live is not self._presented]
        return [
            replace(live.shown.for_export(), title=self.title_of(live))
            for live in lives
            if live.shown and not live.problem
        ] + [each.snapshot().tree for each in self._listed if each is not self._presented]

    @staticmethod
    def title_of(live: LiveTree) -> str:
        return f"{live.document.title} ({live.title})"

    # Changing it

    def editing(self) -> Callable[[str, Callable[[Arrangement], Arrangement]], None]:
        """`arrange` for the tree that is shown now, to call after a dialog or a job."""
        return partial(self._arrange, self._presented)

    def arrange(self, text: str, change: Callable[[Arrangement], Arrangement]) -> None:
        """Change the shown tree, as one undo step called `text`."""
        self._arrange(self._presented, text, change)

    def restyle(self, style: TreeStyle, label: str = "") -> None:
        """Successive changes of the field with this `label` undo together."""
        text = f"Tree style: {label}" if label else "Tree style"
        self._arrange(self._presented, text, lambda shown: replace(shown, style=style), label)
        self.workbench.service(Trees).style = style

    def toggle_style_pane(self) -> None:
        pane = self.panel.style_pane
        opening, width = pane.isHidden(), self.dock.width()
        pane.set_open(opening)
        self.dock.reveal()
        if not self._usual_width:
            self._resize(width + (style_pane.WIDTH if opening else -style_pane.WIDTH))

    def _arrange(
        self,
        holder: LiveTree | TreeDocument | None,
        text: str,
        change: Callable[[Arrangement], Arrangement],
        gesture: str = "",
    ) -> None:
        if holder is not None and holder.shown is not None:
            if (changed := change(holder.shown)) is not holder.shown:
                holder.undo_stack.push(TreeStep(holder, text, changed, gesture))
            self.workbench.note_change(self.other, in_front=True)
            self.workbench.actions.refresh()

    def _toggle(self, node: int) -> None:
        self.arrange("Collapse or expand clade", lambda shown: shown.toggled(node))

    # Trees in the workspace

    def _open(self, item: Item) -> TreeDocument:
        shown = item.content
        if isinstance(shown, Tree):
            shown = Arrangement.of(shown, self.workbench.service(Trees).style).detached(item.title)
        document = TreeDocument(shown, item.title, item.method, item.parameters)
        document.revised.connect(self._update)
        document.undo_stack.indexChanged.connect(self.workbench.actions.refresh)
        return document

    def _show(self, document: TreeDocument, _view: object = None) -> None:
        if self.workbench.is_late:
            self.workbench.notify_all(
                f"The tree {document.title} is ready.",
                {"Show": partial(self._show_if_open, document)},
                lasts=lambda: document in self._listed and document is not self.other,
            )
            return
        self.other = document
        self.dock.reveal()
        self._follow_workspace()
        self._watch()
        if not self.workbench.has_document() and not self._usual_width:
            self._usual_width = self.dock.width()
            self._resize(round(_SHARE_WHEN_ALONE * self.workbench.window.width()))

    def _show_if_open(self, document: TreeDocument) -> None:
        if document in self._listed:
            self._show(document)

    def _hide(self, document: TreeDocument) -> None:
        if document is self.other:
            self._follow_tabs()

    def _view_of(self, document: TreeDocument) -> dict[str, Any] | None:
        return {"current": True} if document is self.other else None

    def _live_record(self, document: BaseDocument) -> object:
        live = self._lives.get(document) if isinstance(document, Document) else None
        return live and live.record()

    def _restore(self, live: LiveTree, record: object) -> None:
        try:
            live.restore(record)
        except ValueError:
            self.workbench.notify(
                "The stored tree is damaged, so it is built anew.", about=live.document
            )

    def _follow_workspace(self) -> None:
        documents = [entry.document for entry in self.workspace.entries()]
        for gone in self._lives.keys() - {*documents, *self.workbench.documents}:
            self._lives.pop(gone).close()
        self._listed = [each for each in documents if isinstance(each, TreeDocument)]
        if self.other not in (None, *self._listed):
            self._follow_tabs()
        self._list_trees()

    def _resize(self, width: int) -> None:
        self.workbench.window.resizeDocks([self.dock], [width], Qt.Orientation.Horizontal)

    # Following the window

    def _applies(self) -> bool:
        """Reads are pieces of their samples, so a tree of them would mislead."""
        rows = self.alignment
        return self.other is not None or (rows is not None and not is_set_of_traces(rows))

    def _follow_tabs(self) -> None:
        self.other = None
        if self._usual_width:
            self._resize(self._usual_width + style_pane.WIDTH * self.panel.style_pane.isVisible())
            self._usual_width = 0
        self._watch()

    def _follow_edit(self, change: Change) -> None:
        self.workbench.note_change(self.other, in_front=False)
        if self.has_tree() and (change.relabelled or self.shown.style.columns):
            self._present(self.shown)

    def _relabel(self) -> None:
        if (
            self.has_tree()
            and self.workbench.has_document()
            and self.workbench.view.label != self._labels
        ):
            self._present(self.shown)

    def _choose(self, index: int) -> None:
        self.other = [None, *self._listed][index]
        self._watch()

    def _release(self, document: Document) -> None:
        """In a project the document outlasts its tab, and so does its tree."""
        if live := self._lives.get(document):
            live.watch(False)

    def _stop(self) -> None:
        """A closing window hides the dock, when the documents may be gone."""
        self.dock.toggleViewAction().toggled.disconnect(self._watch)

    def _watch(self) -> None:
        """Only the tree that can be seen is kept up to date."""
        seen = self._current() if not self.dock.isHidden() and self.other is None else None
        for live in list(self._lives.values()):
            live.watch(live is seen)
        self._update()

    def _current(self) -> LiveTree | None:
        return self.live if self.workbench.has_document() else None

    def _list_trees(self) -> None:
        live = self._lives.get(self.workbench.document) if self.workbench.has_document() else None
        titles = [f"{'Paused' if live.paused else 'Live'}: {live.title}" if live else "Live tree"]
        titles += [document.title for document in self._listed]
        self.panel.set_choices(titles, [None, *self._listed].index(self.other))

    def _update(self) -> None:
        live, holder = self._current(), self._presented
        self._list_trees()
        shown, placeholder, status, self._offer = None, "", "", ""
        if self.other is not None:
            shown = self.other.shown
        elif live is None or live.problem:
            placeholder = live.problem if live else "The tree of an open alignment appears here."
        else:
            shown, (status, self._offer) = live.shown, _status_of(live)
            placeholder = "" if shown else "No tree yet." if live.paused else "Building the tree…"
        self.panel.set_placeholder(placeholder)
        self.panel.set_warnings(live.warnings if live and shown and shown is live.shown else ())
        self.panel.status.say(status, warning=self._offer in ("tree.update", "tree.bootstrap"))
        if self._offer:
            self.panel.status.button.setText(_BUTTONS[self._offer])
            self.panel.status.button.setToolTip(self.workbench.actions[self._offer].toolTip())
        self._presented = self.other or live
        if self._presented is not holder:
            self.workbench.note_change(self.other, in_front=True)
        if shown is not (self.view.scene and self.view.scene.shown):
            self._present(shown, afresh=self._presented is not holder)
        self._select_leaves(reveal=False)
        rates = live.result.column_rates if live and live.result else None
        if rates is not self._rates:
            self._rates = rates
            self.rates_changed.emit()
        self.workbench.actions.refresh_soon()

    def _present(self, shown: Arrangement | None, *, afresh: bool = False) -> None:
        scene = None if shown is None else self.scene(shown, changes=True)
        self._labels = self.workbench.view.label if self.workbench.has_document() else "name"
        self.view.present(scene, afresh=afresh)
        self.panel.style_pane.show_scene(scene)
        self.panel.remarks.say(" ".join(scene.remarks()) if scene else "")

    def _accept_offer(self) -> None:
        self.workbench.actions[self._offer].trigger()

    # Selecting

    def _select_leaves(self, *, reveal: bool = True) -> None:
        if self.has_tree() and self.workbench.has_document() and not self._picking:
            view = self.workbench.view
            rows = view.selection.rows
            if len(rows) == len(view.rows) and len(view.selection.columns) < view.alignment.width:
                rows = rows[:0]  # a choice of columns says nothing about the tree
            own_rows, before = (
                leaf_rows(self.shown.tree, view.alignment),
                self.view.selected_leaves(),
            )
            leaves = np.isin(own_rows, rows) | (before & (own_rows < 0) & (not reveal))
            if not np.array_equal(leaves, before):
                self.view.select_leaves(leaves, reveal=reveal)

    def _select_rows(self) -> None:
        if self.workbench.has_document():
            view = self.workbench.view
            rows = leaf_rows(self.shown.tree, view.alignment)[self.view.selected_leaves()]
            self._picking = True  # or the echo would drop the leaves that have no row on show
            view.select_rows(rows[rows >= 0])
            self._picking = False
            if len(selected := view.selection.rows):
                view.scroll_to(line=view.down.showing(view.line_of(selected[0])))
        self.workbench.actions.refresh()

    def _show_menu(self, position: QPoint) -> None:
        actions, menu = self.workbench.actions, QMenu(self.panel)
        actions.refresh()
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for group in _CONTEXT_MENU:
            menu.addActions([actions[action_id] for action_id in group])
            menu.addSeparator()
        menu.popup(position)


def _status_of(live: LiveTree) -> tuple[str, str]:
    """What the user should know of a live tree, and the action that mends it."""
    current = live.result is not None and not (live.outdated and live.searching)
    report = live.result.report if live.result and current else {}
    value = report.get("log_likelihood")
    score = "" if value is None else f"ln L = {signed(value)}"
    if live.searching:
        return f"Searching… {score}", "tree.stop"
    if abs(live.gain) >= 0.005:
        score += f" ({signed(live.gain, '+,.2f')})"
    if live.paused and live.outdated:
        behind = "Live updating is paused" + ", and the tree is out of date" * bool(live.shown)
        return _TOO_LARGE if live.too_large else f"{behind}.", "tree.update"
    if live.shown is not None and live.shown.stale:
        stale = "The supports in brackets are from before the last edits."
        return f"{score}. {stale}" if score else stale, "tree.bootstrap"
    return score, "tree.model" if "partitions" in report else ""
