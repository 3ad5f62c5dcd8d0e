"""Colours."""

from dataclasses import dataclass

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from planner.formats import colours


@dataclass(frozen=True)
class Theme:
    window: str
    base: str
    stripe: str
    text: str
    faint_text: str
    accent: str
    fault: str
    fault_base: str
    notice_base: str
    ocean: str
    land: str
    coast: str
    border: str
    graticule: str
    satellites: tuple[str, ...]

    def satellite(self, index: int) -> QColor:
        return QColor(self.satellites[index % len(self.satellites)])


LIGHT = Theme(
    window="#f2f4f6",
    base="#ffffff",
    stripe="#f6f8fa",
    text=colours.INK,
    faint_text="#66727f",
    accent="#1769aa",
    fault="#b3261e",
    fault_base="#fde8e6",
    notice_base="#fff4d6",
    ocean=colours.OCEAN,
    land=colours.LAND,
    coast=colours.COAST,
    border=colours.BORDER,
    graticule=colours.GRATICULE,
    satellites=colours.SATELLITES,
)


def apply_theme(theme: Theme) -> None:
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.window), QColor(theme.window))
    for roles, colour in (
        ((role.Base, role.ToolTipBase, role.HighlightedText), theme.base),
        ((role.AlternateBase,), theme.stripe),
        ((role.Text, role.WindowText, role.ButtonText, role.ToolTipText), theme.text),
        ((role.PlaceholderText,), theme.faint_text),
        ((role.Highlight, role.Link, role.Accent), theme.accent),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in role.Text, role.WindowText, role.ButtonText:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(theme.coast))
    QApplication.setStyle("Fusion")
    QApplication.setPalette(palette)


def style_sheet(theme: Theme) -> str:
    """For the few looks that widgets ask for by property."""
    return f"""
        *[faulty="true"] {{ background: {theme.fault_base}; border: 1px solid {theme.fault}; padding: 1px; }}
        QLabel[look="fault"] {{ color: {theme.fault}; }}
        QLabel[look="faint"] {{ color: {theme.faint_text}; }}
        QLabel[look="heading"] {{ font-weight: 600; }}
        QLabel[look="notice"] {{ background: {theme.notice_base}; padding: 4px 8px; }}
    """
