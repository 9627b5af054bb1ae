"""Actions are records; the menus, the toolbar and the list of shortcuts are built from them."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass
from functools import partial

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar, QWidget

from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.widgets.common.mnemonics import assign_mnemonics
from aligndesk.widgets.common.theme import icon

MENUS = ("&File", "&Edit", "&Select", "&View", "&Align", "&Tree", "A&nalyse", "&Help")


def always() -> bool:
    return True


@dataclass(frozen=True)
class Action:
    """Something the user can do.

    `menu` is a path such as `Edit/Gaps`. A menu sorts its entries by `order`, and draws a line
    where the hundreds change. A submenu stands where its first entry would, and divides its own
    entries where the tens change. An `AlignDeskError` from `run` is shown to the user.
    """

    id: str
    title: str
    run: Callable[[], object]
    _: KW_ONLY
    menu: str
    order: float
    tip: str
    shortcut: str | tuple[str, ...] = ()
    icon: str = ""
    enabled: Callable[[], bool] = always
    checked: Callable[[], bool] | None = None
    one_of: bool = False
    """Whether it is one of several choices, which a menu marks with a dot and not with a tick."""
    context: tuple[str, ...] = ()
    """The editor's context menus that list it: `cells`, `names` or `ruler`."""
    in_editor: bool = False
    """Whether its shortcut works only while an editor has the focus."""


@dataclass(frozen=True)
class Submenu:
    """A menu whose entries change; `fill` adds them each time it opens."""

    title: str
    fill: Callable[[QMenu], object]
    _: KW_ONLY
    menu: str
    order: float


class Actions(QObject):
    """All actions of one window, as `QAction`s by id."""

    failed = Signal(str)
    refreshed = Signal()
    starting = Signal()  # the user has chosen an action

    def __init__(self, window: QWidget, editors: QWidget) -> None:
        super().__init__(window)
        self._window, self._editors = window, editors
        self._actions: dict[str, QAction] = {}
        self._states: dict[str, tuple[bool, bool]] = {}  # enabled and checked, as last set
        self._retired = False
        self._running = 0  # actions under way; each refreshes once, at its end
        self._submenus: list[Submenu] = []
        self.records: dict[str, Action] = {}

    def __getitem__(self, action_id: str) -> QAction:
        return self._actions[action_id]

    @property
    def busy(self) -> bool:
        """Whether an action is under way."""
        return self._running > 0

    def add(self, *records: Action | Submenu) -> None:
        for record in records:
            if isinstance(record, Submenu):
                self._submenus.append(record)
            elif record.id in self.records:
                raise KeyError(f"Two actions are called {record.id}.")
            else:
                self.records[record.id] = record
                self._actions[record.id] = self._realise(record)

    def refresh(self) -> None:
        """Ask every record again whether it applies and whether it is checked."""
        if self._retired or self._running:
            return
        for action_id, record in self.records.items():
            state = (record.enabled(), record.checked is not None and record.checked())
            if state != self._states.get(action_id):
                self._states[action_id] = state
                self._actions[action_id].setEnabled(state[0])
                self._actions[action_id].setChecked(state[1])
        self.refreshed.emit()

    def retire(self) -> None:
        """Stop refreshing; the window is closing, and its parts go in no certain order."""
        self._retired = True

    def refresh_icons(self) -> None:
        for action_id, record in self.records.items():
            if record.icon:
                self._actions[action_id].setIcon(icon(record.icon))

    def build_menus(self, bar: QMenuBar) -> None:
        for title in MENUS:
            menu = QMenu(title, bar)
            bar.addMenu(menu)
            menu.aboutToShow.connect(self.refresh)
            self.fill_menu(menu, title.replace("&", ""))
            assign_mnemonics(menu)

    def fill_menu(self, menu: QMenu, path: str) -> None:
        """Add the entries at `path` and below it."""
        entries: list[Action | Submenu] = [*self.records.values(), *self._submenus]
        self._fill(menu, path, (e for e in entries if f"{e.menu}/".startswith(f"{path}/")))

    def context_menu(self, zone: str, parent: QWidget) -> QMenu:
        self.refresh()
        menu = QMenu(parent)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for title in (*MENUS[1:], MENUS[0]):  # editing comes before exporting
            path = title.replace("&", "")
            listed = [
                record
                for record in self.records.values()
                if zone in record.context and record.menu.split("/")[0] == path
            ]
            menu.addSeparator()
            self._fill(menu, path, listed)
        return menu

    def _fill(self, menu: QMenu, path: str, entries: Iterable[Action | Submenu]) -> None:
        ordered = sorted(entries, key=lambda entry: (entry.order, entry.title))
        group_size = 10 if "/" in path else 100
        group = None
        nested: set[str] = set()
        for entry in ordered:
            below = entry.menu.removeprefix(path).lstrip("/").split("/")[0]
            if below in nested:
                continue
            if group not in (None, entry.order // group_size):
                menu.addSeparator()
            group = entry.order // group_size
            if below:
                nested.add(below)
                inner = f"{path}/{below}"
                within = [e for e in ordered if f"{e.menu}/".startswith(f"{inner}/")]
                self._fill(_submenu(menu, below), inner, within)
            elif isinstance(entry, Submenu):
                changing = _submenu(menu, entry.title)
                changing.aboutToShow.connect(partial(_refill, changing, entry))
            else:
                menu.addAction(self._actions[entry.id])

    def _realise(self, record: Action) -> QAction:
        action = QAction(record.title, self)
        action.setObjectName(record.id)
        keys = (record.shortcut,) if isinstance(record.shortcut, str) else record.shortcut
        action.setShortcuts([QKeySequence(key) for key in keys])
        shortcut = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(f"{record.tip} ({shortcut})" if shortcut else record.tip)
        action.setStatusTip(record.tip)
        action.setCheckable(record.checked is not None)
        if record.one_of:
            mark_as_choice(action)
        action.triggered.connect(partial(self._trigger, record))
        if record.in_editor:
            action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        (self._editors if record.in_editor else self._window).addAction(action)
        return action

    def _trigger(self, record: Action, _checked: bool = False) -> None:
        self._states.pop(record.id, None)  # Qt has toggled it by itself
        self.starting.emit()
        self._running += 1
        try:
            record.run()
        except AlignDeskError as error:
            self.failed.emit(str(error))
        finally:
            self._running -= 1
            self.refresh()


def mark_as_choice(action: QAction) -> None:
    """Qt draws a dot for a member of a group. It is alone in that, as its state is set for it."""
    group = QActionGroup(action)
    group.setExclusionPolicy(QActionGroup.ExclusionPolicy.ExclusiveOptional)
    group.addAction(action)


def _submenu(parent: QMenu, title: str) -> QMenu:
    menu = QMenu(title, parent)
    parent.addMenu(menu)
    return menu


def _refill(menu: QMenu, record: Submenu) -> None:
    menu.clear()
    record.fill(menu)
