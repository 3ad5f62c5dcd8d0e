"""Off-nadir angle, incidence and range through the selected window."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from planner.gui.clock import Clock
from planner.gui.focus import Focus
from planner.gui.theme import Look
from planner.gui.timeline.plotting import TimePlot

# The lines differ in dash as well as in colour.
_CURVES = {
    "off_nadir_deg": ("━ Off nadir°", Qt.PenStyle.SolidLine),
    "incidence_deg": ("╍ Incidence°", Qt.PenStyle.DashLine),
    "range_km": ("┅ Range, km →", Qt.PenStyle.DotLine),
}


class PassPlot(TimePlot):
    def __init__(self, focus: Focus, clock: Clock, look: Look) -> None:
        super().__init__(clock, look)
        self._focus = focus
        self.box.setMouseEnabled(x=False, y=False)
        self.showAxis("right")
        self.getAxis("right").unlinkFromView()
        self._window = pg.LinearRegionItem(movable=False)
        self.addItem(self._window)
        self.curves = {key: self.plot(antialias=True) for key in _CURVES}
        self.setAccessibleName("The selected pass")
        self.setMinimumWidth(330)
        focus.described.connect(self._show_pass)
        self.restyle()

    def restyle(self) -> None:
        super().restyle()
        theme, shade = self.look.theme, QColor(self.look.theme.accent)
        for index, (key, (_, dash)) in enumerate(_CURVES.items()):
            self.curves[key].setPen(pg.mkPen(theme.satellites[index], width=2, style=dash))
        shade.setAlpha(35)
        self._window.setBrush(shade)
        for line in self._window.lines:
            line.setPen(theme.coast)
        keys = (
            f'<span style="color: {ink}">{title}</span>'
            for ink, (title, _) in zip(theme.satellites, _CURVES.values(), strict=False)
        )
        self.setTitle(" &nbsp;".join(keys), size="8pt")

    def _show_pass(self) -> None:
        detail = self._focus.detail
        for item in self._window, *self.curves.values():
            item.setVisible(detail is not None)
        if detail:
            # The range shares the angles' scale, and has its own axis.
            top_deg, top_km = 1.05 * max(detail.incidence_deg.max(), 1), 1.05 * detail.range_km.max()
            for key, curve in self.curves.items():
                curve.setData(detail.utc_s, getattr(detail, key) * (top_deg / top_km if key == "range_km" else 1))
            self._window.setRegion(detail.window_utc_s)
            self.box.setRange(xRange=detail.utc_s[[0, -1]], yRange=(0, top_deg), padding=0)
            self.getAxis("right").setRange(0, top_km)

    def read_out(self, x: float, y: float) -> str:
        if not (detail := self._focus.detail):
            return ""
        off_nadir, incidence, distance = (np.interp(x, detail.utc_s, getattr(detail, key)) for key in _CURVES)
        return f"{self.clock.text(x)} · {off_nadir:.1f}° off nadir · incidence {incidence:.1f}° · {distance:,.0f} km"
