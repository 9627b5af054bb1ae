"""Actions are records; the menus, the toolbar and the list of shortcuts are built from them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QDockWidget, QMenu, QMenuBar, QWidget

from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.widgets.common import keys
from aligndesk.widgets.common.command_palette import MenuEntry
from aligndesk.widgets.common.icons import icon

MENUS = ("&File", "&Edit", "&Select", "&View", "&Align", "&Tree", "A&nalyse", "&Help")
# A Mac's own Open and Save dialogs cut, copy and paste through the entries that Qt knows by title.
_CLIPBOARD = ("edit.cut", "edit.copy", "edit.paste")
_MARK = re.compile(r"(?<!&)&(?=[^&])")


def always() -> bool:
    return True


@dataclass(frozen=True)
class Action:
    """Something the user can do.

    `menu` is a path such as `Edit/Gaps`. A menu sorts its entries by `order`, and draws a line
    between different hundreds. A submenu takes the place of its first entry, and draws its own
    lines between different tens. An `AlignDeskError` from `run` is shown to the user.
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
    role: QAction.MenuRole = QAction.MenuRole.NoRole
    """Its place in a Mac's application menu. Left to Qt, that would be guessed from the title."""

    @property
    def keys(self) -> list[str]:
        """Its shortcuts on this system."""
        declared = (self.shortcut,) if isinstance(self.shortcut, str) else self.shortcut
        return keys.native_keys(declared)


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
        self._armed: tuple[bool, bool, bool] | None = None
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self.refresh)
        application = QApplication.instance()
        if keys.ON_MAC and isinstance(application, QApplication):
            application.focusChanged.connect(self._arm_shortcuts)
            application.focusWindowChanged.connect(self._arm_shortcuts)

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
        self._soon.stop()
        self._window.removeEventFilter(self)
        for action_id, record in self.records.items():
            state = (record.enabled(), record.checked is not None and record.checked())
            if state != self._states.get(action_id):
                self._states[action_id] = state
                self._actions[action_id].setEnabled(state[0])
                self._actions[action_id].setChecked(state[1])
        self.refreshed.emit()

    def refresh_soon(self) -> None:
        """Refresh once for all that one event changes, and before the next key finds a shortcut."""
        if not (self._retired or self._running or self._soon.isActive()):
            self._soon.start()
            self._window.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride:
            self.refresh()
        return False

    def retire(self) -> None:
        """Stop refreshing, because the window is closing and its widgets may be deleted already."""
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
            _assign_mnemonics(menu)

    def fill_menu(self, menu: QMenu, path: str) -> None:
        """Add the entries at `path` and below it."""
        entries: list[Action | Submenu] = [*self.records.values(), *self._submenus]
        self._fill(menu, path, (e for e in entries if f"{e.menu}/".startswith(f"{path}/")))

    def commands(self, owner: QWidget) -> list[MenuEntry]:
        """Every menu entry, in the order of the menus. `owner` keeps those that are made now."""
        found = []

        def walk(menu: QMenu, path: str) -> None:
            menu.aboutToShow.emit()  # fills a menu whose entries change
            for action in menu.actions():
                title, record = _without_marks(action.text()), self.records.get(action.objectName())
                if isinstance(submenu := action.menu(), QMenu):
                    walk(submenu, f"{path} › {title}")
                elif not action.isSeparator():
                    shortcut = keys.key_label(record.keys[0]) if record and record.keys else ""
                    found.append(MenuEntry(title, path, shortcut, action.statusTip(), action))

        for name in map(_without_marks, MENUS):
            menu = QMenu(owner)
            self.fill_menu(menu, name)
            walk(menu, name)
        return found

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
        action.setShortcuts([QKeySequence(key) for key in record.keys])
        guessed = QAction.MenuRole.TextHeuristicRole
        action.setMenuRole(guessed if record.id in _CLIPBOARD else record.role)
        tip = keys.with_native_keys(record.tip)
        action.setToolTip(f"{tip} ({keys.key_label(record.keys[0])})" if record.keys else tip)
        action.setStatusTip(tip)
        action.setCheckable(record.checked is not None)
        if record.one_of:
            mark_as_choice(action)
        action.triggered.connect(partial(self._trigger, record))
        if record.in_editor:
            action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        (self._editors if record.in_editor else self._window).addAction(action)
        return action

    def _arm_shortcuts(self) -> None:
        """A Mac's menu bar ignores a shortcut's context, so take the keys away outside it.

        Otherwise Del or Cmd+X would edit the alignment while a list has the focus. A Mac's buttons
        take no focus, so a window may be active with none.
        """
        if self._retired:
            return
        focus, active = QApplication.focusWidget(), QApplication.activeWindow()
        outside = active is None  # the window is minimised, or a dialog of the system is open
        in_window = outside or active is self._window or isinstance(active, QDockWidget)
        in_editor = focus is not None and self._editors.isAncestorOf(focus)
        if (outside, in_window, in_editor) != self._armed:
            self._armed = outside, in_window, in_editor
            for action_id, record in self.records.items():
                holds = in_editor if record.in_editor else in_window
                holds |= record.role is not QAction.MenuRole.NoRole
                holds |= outside and action_id in _CLIPBOARD
                shortcuts = [QKeySequence(key) for key in record.keys if holds]
                self._actions[action_id].setShortcuts(shortcuts)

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
    """Show a dot in place of a tick. Qt does that for a member of a group, so it gets its own."""
    group = QActionGroup(action)
    group.setExclusionPolicy(QActionGroup.ExclusionPolicy.ExclusiveOptional)
    group.addAction(action)


def _submenu(parent: QMenu, title: str) -> QMenu:
    menu = QMenu(title, parent)
    parent.addMenu(menu).setMenuRole(QAction.MenuRole.NoRole)
    return menu


def _refill(menu: QMenu, record: Submenu) -> None:
    menu.clear()
    record.fill(menu)


def _assign_mnemonics(menu: QMenu) -> None:
    """Give each entry its own letter: the one marked with `&` if it is free, or else an initial."""
    entries = [action for action in menu.actions() if not action.isSeparator()]
    taken: set[str] = set()
    for action in sorted(entries, key=lambda action: not _MARK.search(action.text())):
        asked = [mark.start() for mark in _MARK.finditer(action.text())]
        text = _MARK.sub("", action.text())
        initials = [word.start() for word in re.finditer(r"\b\w", text)]
        for place in (*asked, *initials, *range(len(text))):
            letter = text[place].lower()
            if letter.isascii() and letter.isalnum() and letter not in taken:
                taken.add(letter)
                text = f"{text[:place]}&{text[place:]}"
                break
        action.setText(text)
    for submenu in menu.children():
        if isinstance(submenu, QMenu):
            _assign_mnemonics(submenu)


def _without_marks(title: str) -> str:
    """A menu entry's title as it is shown."""
    return re.sub("&(.)", r"\1", title)
