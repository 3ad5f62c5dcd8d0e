"""The box that a TLE is pasted into."""

from collections.abc import Callable

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from planner.gui.panels.fields import mark_fault
from planner.gui.panels.form import locate_fault
from planner.gui.widgets import column, label, sentence, set_text_or_hide
from planner.scenario.orbit import TleOrbit
from planner.scenario.tle import clean_line


class _Lines(QPlainTextEdit):
    def insertFromMimeData(self, source: QMimeData) -> None:
        # A whole TLE replaces the one that is there; nobody wants it spliced in.
        if len(source.text().strip().splitlines()) > 1:
            self.selectAll()
        super().insertFromMimeData(source)


class TleBox(QWidget):
    def __init__(self, apply: Callable[[TleOrbit, str | None], None]) -> None:
        """`apply` is given the orbit, and the name if the TLE has one."""
        super().__init__()
        self._apply = apply
        self.lines = _Lines(tabChangesFocus=True, placeholderText="Paste two lines here, or three with the name")
        self.lines.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.lines.setFixedHeight(7 * self.lines.fontMetrics().lineSpacing())
        self.lines.setAccessibleName("TLE")
        self.fault = label(look="fault", wrap=True)
        self.setLayout(column(self.lines, self.fault))
        self.lines.textChanged.connect(self._read)

    def show_orbit(self, orbit: TleOrbit | None) -> None:
        self.lines.blockSignals(True)
        self.lines.setPlainText(f"{orbit.line1}\n{orbit.line2}" if orbit else "")
        self.lines.blockSignals(False)
        self._mark("")

    def _read(self) -> None:
        lines = [line for line in map(clean_line, self.lines.toPlainText().splitlines()) if line]
        try:
            if len(lines) in (2, 3):
                name = lines[0].removeprefix("0 ") if len(lines) == 3 else None
                self._apply(TleOrbit(line1=lines[-2], line2=lines[-1]), name)
            elif lines:
                raise ValueError(f"a TLE has two lines, or three with the name; this has {len(lines)}")
        except ValueError as fault:
            self._mark(sentence(locate_fault(fault, "", {})[1]))
        else:
            self._mark("")

    def _mark(self, message: str) -> None:
        mark_fault(self.lines, message)
        set_text_or_hide(self.fault, message)
