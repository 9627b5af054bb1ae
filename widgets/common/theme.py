"""The light and dark looks."""

from __future__ import annotations

from dataclasses import dataclass
from string import Template

from PySide6.QtGui import QColor, QPalette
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


def current_theme() -> Theme:
    """The theme in use. A view calls this as it paints; Qt repaints it when the theme changes."""
    return DARK if QApplication.palette().base().color().lightness() < 128 else LIGHT


def apply_theme(theme: Theme) -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    template = Template((resources.FOLDER / "styles" / "window.qss").read_text("utf-8"))
    style_sheet = template.substitute(
        vars(theme),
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
