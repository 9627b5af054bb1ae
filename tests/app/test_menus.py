"""The menus stay short, and the manual and the messages name entries that exist."""

import re
from pathlib import Path

from PySide6.QtWidgets import QWidget

ROOT = Path(__file__).parents[2]
LONGEST = 16
DOCSTRINGS_AND_JOINS = r'(?s)""".*?"""|"\s+f?"'
PATH = re.compile(
    r"\b(?:File|Edit|Select|View|Align|Tree|Analyse|Help)(?: → [^→*|\"]+?(?= →|[*|\"]|$))+"
)


def test_no_menu_is_too_long_to_scan(workbench):
    lengths = {
        entry.text(): sum(not each.isSeparator() for each in entry.menu().actions())
        for entry in workbench.window.menuBar().actions()
    }
    assert {title: length for title, length in lengths.items() if length > LONGEST} == {}


def test_texts_name_menu_entries_that_exist(workbench):
    owner = QWidget()
    menus = {}
    for entry in workbench.actions.commands(owner):
        level = menus
        for title in (*entry.menu.split(" › "), entry.title.rstrip("…")):
            level = level.setdefault(title, {})

    def exists(path):
        """A sentence may go on after the last name, or with the pages of a dialog."""
        level = menus
        for part in path.split(" → "):
            if not level:
                return True
            fitting = [title for title in level if re.match(rf"{re.escape(title)}(?!\w)", part)]
            if not fitting:
                return False
            title = max(fitting, key=len)
            if part.rstrip("… ") != title:
                return True
            level = level[title]
        return True

    files = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    files += [path for name in ("app", "core", "widgets") for path in (ROOT / name).rglob("*.py")]
    texts = {
        str(path.relative_to(ROOT)): re.sub(DOCSTRINGS_AND_JOINS, "", path.read_text("utf-8"))
        for path in files
    }
    paths = [
        (n, path) for n, text in texts.items() for path in PATH.findall(" ".join(text.split()))
    ]
    assert len(paths) > 50
    wrong = [f"{name}: {path[:60]}" for name, path in paths if not exists(path)]
    assert not wrong, "\n".join(wrong)
