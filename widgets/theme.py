"""The light and dark looks: colours, fonts and icons."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from aligndesk import resources


@dataclass(frozen=True)
class Theme:
    """The colours that views paint with, as `#rrggbb`. Figures always use `LIGHT`."""

    dark: bool
    paper: str
    panel: str
    ink: str
    muted: str
    line: str
    accent: str
    warning: str
    notice: str


LIGHT = Theme(
    dark=False,
    paper="#ffffff",
    panel="#f3f4f6",
    ink="#1c2128",
    muted="#667080",
    line="#d3d7de",
    accent="#2563c9",
    warning="#d1571b",
    notice="#fff5d9",
)
DARK = Theme(
    dark=True,
    paper="#1b1e24",
    panel="#262a32",
    ink="#e4e7ec",
    muted="#99a2b0",
    line="#3e4450",
    accent="#6aa5ff",
    warning="#ff9355",
    notice="#453c22",
)

_STYLE = """
QToolBar {{ border: none; border-bottom: 1px solid {line}; background: {panel}; spacing: 2px;
    padding: 3px 6px; }}
QStatusBar {{ border-top: 1px solid {line}; }}
QStatusBar::item {{ border: none; }}
QToolButton {{ border: 1px solid transparent; border-radius: 4px; padding: 3px; }}
QToolButton:hover {{ background: {line}; }}
QToolButton:checked, QToolButton:pressed {{ background: {chosen}; }}
QToolButton:focus {{ border-color: {accent}; }}
QToolButton[popupMode="1"], QToolButton[popupMode="MenuButtonPopup"] {{ padding-right: 16px; }}
QToolButton::menu-button {{ border: none; width: 16px; }}
QToolButton::menu-arrow {{ image: url("{icons}/drop-down.svg"); }}
QToolButton::menu-indicator {{ image: none; }}
QStatusBar QToolButton {{ border-color: {line}; padding: 0 6px; }}
QLabel#message {{ color: {accent}; }}
TreeView {{ border: none; border-top: 2px solid {paper}; }}
TreeView:focus {{ border-top-color: {accent}; }}
QTreeView::item {{ padding: 2px 4px; }}
QTreeView::item:selected {{ background: {chosen}; color: {ink}; }}
QTreeView, QTableView {{ selection-background-color: {chosen}; selection-color: {ink}; }}
QDockWidget {{ titlebar-close-icon: url("{icons}/close-panel.svg");
    titlebar-normal-icon: url("{icons}/float-panel.svg"); }}
QDockWidget::close-button, QDockWidget::float-button {{ border: none; padding: 0; }}
QDockWidget::close-button:hover, QDockWidget::float-button:hover {{ background: {line}; }}
QSlider::groove:horizontal {{ height: 4px; border-radius: 2px; background: {line}; }}
QSlider::sub-page:horizontal:enabled {{ border-radius: 2px; background: {accent}; }}
QSlider::handle:horizontal {{ width: 12px; margin: -5px 0; border: 1px solid {muted};
    border-radius: 7px; background: #ffffff; }}
QSlider::handle:horizontal:focus {{ background: {accent}; }}
QSlider::handle:horizontal:disabled {{ background: {panel}; border-color: {line}; }}
QDockWidget::title {{ background: {panel}; padding: 6px 8px; }}
QMainWindow::separator {{ background: {line}; width: 1px; height: 1px; }}
QTabBar::tab {{ border: none; border-bottom: 2px solid transparent; padding: 6px 8px 5px 12px;
    color: {muted}; max-width: 280px; }}
QTabBar::tab:selected {{ background: {paper}; border-bottom-color: {accent}; color: {ink}; }}
QTabBar::close-button {{ image: url("{icons}/close-tab.svg"); }}
QTabBar::close-button:hover {{ background: {line}; border-radius: 3px; }}
QScrollBar {{ background: {paper}; border: none; }}
QScrollBar:horizontal {{ height: 12px; }}
QScrollBar:vertical {{ width: 12px; }}
QScrollBar::handle {{ background: {line}; border-radius: 4px; margin: 2px; min-width: 24px;
    min-height: 24px; }}
QScrollBar::handle:horizontal {{ min-height: 0; }}
QScrollBar::handle:vertical {{ min-width: 0; }}
QScrollBar::handle:hover {{ background: {muted}; }}
QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
QScrollBar::add-page, QScrollBar::sub-page {{ background: none; }}
QCheckBox::indicator {{ width: 14px; height: 14px; border: 1px solid {muted}; border-radius: 3px;
    background: {paper}; }}
QCheckBox::indicator:checked {{ background: #2f6fd6; image: url("{icons}/tick.svg"); }}
QCheckBox::indicator:focus {{ border-color: {ink}; }}
QCheckBox::indicator:disabled {{ background: {line}; border-color: {line}; }}
QMenu {{ background: {paper}; border: 1px solid {line}; padding: 4px 0; }}
QMenu::item {{ padding: 3px 22px 3px 8px; }}
QMenu::item:selected:enabled {{ background: {chosen}; }}
QMenu::icon, QMenu::indicator {{ left: 6px; }}
QMenu::icon:checked {{ background: {chosen}; border: 2px solid {chosen}; border-radius: 3px; }}
QMenu::indicator {{ width: 16px; height: 16px; }}
QMenu::indicator:checked {{ image: url("{icons}/menu-tick.svg"); }}
QMenu::separator {{ height: 1px; margin: 3px 0; background: {line}; }}
QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
QLabel[muted="true"] {{ color: {muted}; }}
QFrame#notice {{ background: {notice}; border-bottom: 1px solid {line}; }}
QToolTip {{ color: {ink}; background: {paper}; border: 1px solid {line}; padding: 3px; }}
"""


def current_theme() -> Theme:
    """The theme in use. A view calls this as it paints; Qt repaints it when the theme changes."""
    return DARK if QApplication.palette().base().color().lightness() < 128 else LIGHT


def apply_theme(theme: Theme) -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    style_sheet = _STYLE.format(
        **vars(theme),
        chosen=mix(theme.panel, theme.accent, 0.22).name(),
        icons=(resources.FOLDER / "icons").as_posix(),
    )
    if application.styleSheet() == style_sheet:
        return
    if not application.styleSheet():
        application.setStyle("Fusion")
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.panel), QColor(theme.panel))
    for colour, roles in (
        (theme.paper, (role.Base, role.HighlightedText, role.ToolTipBase)),
        (theme.panel, (role.AlternateBase,)),
        (theme.ink, (role.Text, role.WindowText, role.ButtonText, role.ToolTipText)),
        (theme.muted, (role.PlaceholderText,)),
        (theme.accent, (role.Highlight, role.Link, role.Accent)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    faded = mix(theme.muted, theme.panel, 0.35)
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, faded)
    application.setPalette(palette)
    application.setStyleSheet(style_sheet)


def mix(first: str | QColor, second: str | QColor, share: float) -> QColor:
    """`first` with this `share` of `second`."""
    a, b = QColor(first), QColor(second)
    return QColor.fromRgbF(
        a.redF() + share * (b.redF() - a.redF()),
        a.greenF() + share * (b.greenF() - a.greenF()),
        a.blueF() + share * (b.blueF() - a.blueF()),
    )


def translucent(colour: str | QColor, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def icon(name: str) -> QIcon:
    """A Material Design icon, such as `folder-open-outline`, in the current theme's ink."""
    import qtawesome

    theme = current_theme()
    faded = mix(theme.muted, theme.panel, 0.45)
    result: QIcon = qtawesome.icon(f"mdi6.{name}", color=theme.ink, color_disabled=faded)
    return result


def label_font(pixels: int) -> QFont:
    """The interface font at a size in pixels, which means the same on screen and in a figure."""
    font = QFont(QApplication.font())
    font.setPixelSize(max(1, pixels))
    return font


def letter_font(pixels: int) -> QFont:
    """The fixed-width font for residues."""
    font = QFont(_fixed_family())
    font.setStyleHint(QFont.StyleHint.Monospace)
    font.setPixelSize(max(1, pixels))
    return font


@cache
def _fixed_family() -> str:
    for family in ("Menlo", "Consolas", "DejaVu Sans Mono"):
        if QFontDatabase.hasFamily(family):
            return family
    return QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()
