"""Which tree the panel shows, and keeping it in step with the editor."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QObject, QPoint, Qt
from PySide6.QtWidgets import QMenu

from aligndesk.app.plugins.trees.live import LiveTree
from aligndesk.app.services.trees import Trees
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.services.workspace import DocumentKind, Workspace
from aligndesk.core.io.project.contents import Item
from aligndesk.core.phylo.layout.arrangement import Arrangement
from aligndesk.core.phylo.splits import leaf_rows
from aligndesk.core.phylo.tree import NO_ROW, Tree
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.wording import counted
from aligndesk.widgets.common.document import Document, FixedDocument
from aligndesk.widgets.tree.panel import TreePanel
from aligndesk.widgets.tree.scene import TreeStyle

STYLE_KEY = "tree/style"

_TOO_LARGE = "Live updating is paused, because this alignment is too large."
_CLADE_MENU = ("tree.flip", "tree.collapse", "tree.root_branch", "tree.root_outgroup")


class TreeController(QObject):
    """The panel shows the current document's live tree, or one of the `others`."""

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self.workbench = workbench
        self.panel = TreePanel()
        self.view = self.panel.view
        self.others: dict[Tree, Arrangement] = {}  # by the tree that was handed in
        self.other: Tree | None = None
        self._lives: dict[Document, LiveTree] = {}
        self._picking = False
        self._offer = ""  # the action behind the button of the status strip
        self.dock = workbench.add_dock(
            "tree",
            "Tree",
            self.panel,
            Qt.DockWidgetArea.RightDockWidgetArea,
            visible=True,
            shortcut="Ctrl+Shift+T",
            icon="file-tree-outline",
        )
        self.view.set_style(workbench.settings.options(STYLE_KEY, TreeStyle))
        self.dock.toggleViewAction().toggled.connect(self._watch)
        self.view.picked.connect(self._select_rows)
        self.view.menu_requested.connect(self._show_menu)
        self.panel.chooser.currentIndexChanged.connect(self._choose)
        self.panel.status.button.clicked.connect(self._accept_offer)
        workbench.service(Trees).show_requested.connect(self.show)
        workbench.service(Workspace).register(
            DocumentKind(Tree, _kept_tree, lambda kept, _: self.show(kept.content, kept.title))
        )
        workbench.quitting.connect(self._stop)
        workbench.closed.connect(self._release)
        workbench.current_changed.connect(self.show_live)
        workbench.selection_changed.connect(self._select_leaves)

    def equip_panel(self) -> None:
        actions = self.workbench.actions
        self.panel.add_action(actions["tree.pause"])
        self.panel.add_action(actions["tree.bootstrap"])
        for title, icon, path in (
            ("Drawing", "shape-outline", "Tree/Drawing"),
            ("All tree commands", "dots-vertical", "Tree"),
        ):
            menu = self.panel.add_menu(title, icon)
            menu.aboutToShow.connect(actions.refresh)
            actions.fill_menu(menu, path)

    # What is shown

    @property
    def live(self) -> LiveTree:
        """The live tree of the current document."""
        document = self.workbench.document
        if document not in self._lives:
            choice = self.workbench.service(Trees).choice
            self._lives[document] = LiveTree(document, self.workbench.jobs, choice)
            self._lives[document].changed.connect(self._update)
        return self._lives[document]

    @property
    def shown(self) -> Arrangement:
        if self.view.shown is None:
            raise AlignDeskError("There is no tree yet.")
        return self.view.shown

    @property
    def title(self) -> str:
        return self.shown.tree.title if self.other else self.title_of(self.live)

    def has_tree(self) -> bool:
        return self.view.shown is not None

    def show(self, tree: Tree, title: str = "") -> None:
        """Show a tree that does not follow the alignment. Its leaves find their rows by name."""
        self.other = self.add(tree, title)
        self._reveal()

    def add(self, tree: Tree, title: str = "") -> Tree:
        """List a tree in the panel without showing it, and return its key among the `others`."""
        key = next((other for other in self.others if _are_one(other, tree)), tree)
        title = title or tree.title or "Tree"
        if key not in self.others or self.others[key].tree.title != title:
            no_rows = np.full_like(tree.row_ids, NO_ROW)
            self.others[key] = Arrangement(replace(tree, row_ids=no_rows, title=title))
            self._update()
        return key

    def close_other(self) -> None:
        if self.other is not None:
            del self.others[self.other]
            self.show_live()

    def show_live(self) -> None:
        self.other = None
        self._watch()

    def reveal_live(self) -> None:
        self.other = None
        self._reveal()

    def trees_not_shown(self) -> list[Tree]:
        """Those of the other tabs, of the panel's list and of the projects, with their titles."""
        trees = [
            replace(live.shown.for_export(), title=self.title_of(live))
            for live in self._lives.values()
            if live.shown and live.shown is not self.view.shown and not live.problem
        ]
        trees += [shown.tree for shown in self.others.values() if shown is not self.view.shown]
        for entry in self.workbench.service(Workspace).entries():
            item = entry.document
            if isinstance(item, FixedDocument) and isinstance(tree := item.content, Tree):
                listed = any(_are_one(tree, other) for other in self.others)
                trees += [] if listed else [replace(tree, title=item.title)]
        return trees

    @staticmethod
    def title_of(live: LiveTree) -> str:
        return f"{live.document.title} ({live.title})"

    def _reveal(self) -> None:
        self.dock.reveal()
        self._watch()

    def _choose(self, index: int) -> None:
        self.other = [None, *self.others][index]
        self._watch()

    def _release(self, document: Document) -> None:
        if live := self._lives.pop(document, None):
            live.close()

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

    def _update(self) -> None:
        live = self._current()
        titles = [f"{'Paused' if live.paused else 'Live'}: {live.title}" if live else "Live tree"]
        titles += [shown.tree.title for shown in self.others.values()]
        self.panel.set_choices(titles, [None, *self.others].index(self.other))
        shown, placeholder, status, self._offer = None, "", "", ""
        if self.other is not None:
            shown = self.others[self.other]
        elif live is None or live.problem:
            placeholder = live.problem if live else "The tree of an open alignment appears here."
        else:
            shown, (status, self._offer) = live.shown, _status_of(live)
            placeholder = "" if shown else "No tree yet." if live.paused else "Building the tree…"
        self.panel.set_placeholder(placeholder)
        self.panel.set_warnings(live.warnings if live and shown and shown is live.shown else ())
        self.panel.status.say(status)
        if self._offer:
            self.panel.status.button.setText("Build" if self._offer == "tree.update" else "Rerun…")
            self.panel.status.button.setToolTip(self.workbench.actions[self._offer].toolTip())
        if not self.view.is_current(shown):
            self.view.present(shown)
        self._select_leaves(reveal=False)
        self.workbench.actions.refresh()

    def _accept_offer(self) -> None:
        self.workbench.actions[self._offer].trigger()

    # Selecting

    def _select_leaves(self, *, reveal: bool = True) -> None:
        if self.has_tree() and self.workbench.has_document() and not self._picking:
            view = self.workbench.view
            rows = view.selection.rows
            if len(rows) == len(view.rows) and len(view.selection.columns) < view.alignment.width:
                rows = rows[:0]  # a choice of columns says nothing about the tree
            leaves = np.isin(leaf_rows(self.shown.tree, view.alignment), rows)
            if not np.array_equal(leaves, self.view.selected_leaves()):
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
        menu.addActions([actions[action_id] for action_id in _CLADE_MENU])
        menu.addSeparator()
        whole = ("tree.root_midpoint", "tree.ladderise", "tree.sort_rows", "tree.export")
        menu.addActions([actions[action_id] for action_id in whole])
        menu.popup(position)


def _kept_tree(item: Item) -> FixedDocument:
    leaves = counted(len(item.content.leaves), "leaf", "leaves")
    return FixedDocument(item, "file-tree-outline", f"Tree of {leaves}")


def _are_one(first: Tree, second: Tree) -> bool:
    """Whether the two differ in their titles at most."""
    return first.parents is second.parents and first.supports is second.supports


def _status_of(live: LiveTree) -> tuple[str, str]:
    """What the user should know of a live tree, and the action that mends it."""
    if live.paused and live.outdated:
        behind = "Live updating is paused" + ", and the tree is out of date" * bool(live.shown)
        return _TOO_LARGE if live.too_large else f"{behind}.", "tree.update"
    if live.shown is not None and live.shown.stale:
        return "The supports in brackets are stale.", "tree.bootstrap"
    return "", ""
