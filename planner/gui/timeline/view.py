"""The timeline: windows against time, over shaded daylight."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QGraphicsRectItem, QScrollBar, QWidget

from planner.access.windows import Windows
from planner.earth.time import Span
from planner.gui.clock import Clock
from planner.gui.focus import Focus
from planner.gui.theme import Look
from planner.gui.timeline.lanes import LANE_PX, Lanes
from planner.gui.timeline.plotting import TimePlot
from planner.gui.widgets import row
from planner.gui.worker import Job, Worker
from planner.support.arrays import Ints
from planner.support.cache import Cache
from planner.support.task import Task

_NAME_PX = 150
_PICK_PX = 5
_SHORTEST_VIEW_S = 2.0


class Timeline(QWidget):
    def __init__(self, focus: Focus, clock: Clock, look: Look, helper: Worker) -> None:
        super().__init__()
        self.scrollbar = QScrollBar(Qt.Orientation.Vertical)
        self.plot = LanePlot(focus, clock, look, helper, self.scrollbar)
        self.setLayout(row(self.plot, self.scrollbar))
        self.setMinimumHeight(3 * LANE_PX + 10)


class LanePlot(TimePlot):
    zoomed = Signal()

    def __init__(self, focus: Focus, clock: Clock, look: Look, helper: Worker, scrollbar: QScrollBar) -> None:
        super().__init__(clock, look)
        self._focus, self._helper, self._scrollbar = focus, helper, scrollbar
        self.lanes: Lanes | None = None
        self._drawn: Lanes | None = None
        self._by_target = False
        self._daylight = Cache(4 << 20)
        self._layout: object = None
        self._span_utc_s: Span = 0.0, 0.0
        self.image, self._mark = pg.ImageItem(axisOrder="row-major"), QGraphicsRectItem()
        self.addItem(self.image)
        self.addItem(self._mark)
        self.box.setMouseEnabled(x=True, y=False)
        self.box.invertY()
        self.getAxis("left").setWidth(_NAME_PX)
        self.getAxis("left").setStyle(tickLength=0)
        self.setAccessibleName("Timeline")
        self.setToolTip("Wheel or + and − to zoom, drag to pan, click a window to pick it. Yellow is daylight.")
        self.box.sigXRangeChanged.connect(self._view_moved)
        self.box.sigResized.connect(self._scroll)
        scrollbar.valueChanged.connect(self._scroll)
        self.scene().sigMouseClicked.connect(self._click)
        focus.changed.connect(self._reveal_focus)
        self.restyle()

    @property
    def span_utc_s(self) -> Span:
        low, high = self.box.viewRange()[0]
        return low, high

    def show_windows(self, windows: Windows | None, rows: Ints) -> None:
        self.lanes = None if windows is None else Lanes(windows, rows, self._by_target, self._daylight)
        if windows is not None and windows.scenario.span_utc_s != self._span_utc_s:
            start_utc_s, stop_utc_s = self._span_utc_s = windows.scenario.span_utc_s
            self.box.setLimits(
                xMin=start_utc_s, xMax=stop_utc_s, minXRange=min(_SHORTEST_VIEW_S, stop_utc_s - start_utc_s)
            )
            self.box.setXRange(start_utc_s, stop_utc_s, padding=0)
        self._scroll()

    def set_by_target(self, by_target: bool) -> None:
        self._by_target = by_target
        if self.lanes:
            self.show_windows(self.lanes.windows, self.lanes.rows)
            self._reveal_focus()

    def restyle(self) -> None:
        super().restyle()
        self._mark.setPen(pg.mkPen(self.look.theme.text, width=2))
        self._redraw()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.text() in ("+", "=", "-"):
            self.box.scaleBy(x=2 if event.text() == "-" else 0.5, center=(self.clock.utc_s, 0))
        elif event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            self.box.translateBy(x=self.box.viewRect().width() * (0.2 if event.key() == Qt.Key.Key_Right else -0.2))
        elif event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self._scrollbar.setValue(self._scrollbar.value() + (1 if event.key() == Qt.Key.Key_Down else -1))
        else:
            event.ignore()

    def _view_moved(self) -> None:
        self._redraw()
        self.zoomed.emit()

    def _scroll(self) -> None:
        names, room = self.lanes.names if self.lanes else [], max(self.box.height() / LANE_PX, 1)
        self._scrollbar.setPageStep(int(room))
        self._scrollbar.setMaximum(max(len(names) - int(room), 0))
        first, metrics = self._scrollbar.value(), self.fontMetrics()
        # Few lanes share the height out between them.
        view = first, first + min(room, max(len(names), room / 1.6))
        shown = enumerate(names[first : math.ceil(view[1])], start=first)
        ticks = [
            (lane + 0.5, metrics.elidedText(name, Qt.TextElideMode.ElideRight, _NAME_PX - 8)) for lane, name in shown
        ]
        if (view, ticks) != self._layout:
            self._layout = view, ticks
            self.box.setYRange(*view, padding=0)
            self.getAxis("left").setTicks([ticks, []])
        self._redraw()

    def _redraw(self) -> None:
        self._place_mark()
        lanes, theme, (top, bottom) = self.lanes, self.look.theme, self.box.viewRange()[1]
        shown = range(round(top), min(math.ceil(bottom), len(lanes.names))) if lanes else range(0)
        if not (lanes and shown):
            self._helper.withdraw("timeline")
            self.image.clear()
            return
        (start_utc_s, stop_utc_s), width_px = self.span_utc_s, max(int(self.box.width()), 8)
        names = theme.night, theme.day, theme.base, *theme.satellites
        colours = np.array([[c.red(), c.green(), c.blue()] for c in map(QColor, names)], dtype=np.uint8)

        def draw(_: Task) -> Iterator[Any]:
            yield lanes.picture(shown, (start_utc_s, stop_utc_s), width_px, colours)

        def show(picture: Any) -> None:
            self._drawn = lanes
            self.image.setImage(picture, levels=None, autoLevels=False)
            self.image.setRect(QRectF(start_utc_s, shown.start, stop_utc_s - start_utc_s, len(shown)))

        self._helper.submit(Job(draw, show, topic="timeline"))

    def _focus_place(self) -> tuple[int, Span] | None:
        if self._focus.row is None or not self.lanes or self.lanes.windows is not self._focus.windows:
            return None
        return int(self.lanes.lane_of(np.array([self._focus.row]))[0]), self.lanes.windows.span_utc_s(self._focus.row)

    def _place_mark(self) -> None:
        self._mark.setVisible(bool(place := self._focus_place()))
        if place:
            lane, (start_utc_s, stop_utc_s) = place
            self._mark.setPos(start_utc_s, lane)
            self._mark.setRect(-3 * self.pixel_s, 0.05, stop_utc_s - start_utc_s + 7 * self.pixel_s, 0.85)

    def _reveal_focus(self) -> None:
        if place := self._focus_place():
            (low, high), first = self.span_utc_s, self._scrollbar.value()
            if not first <= place[0] < first + self._scrollbar.pageStep():
                self._scrollbar.setValue(place[0] - self._scrollbar.pageStep() // 2)
            if not low <= self.clock.utc_s <= high:
                self.box.translateBy(x=self.clock.utc_s - (low + high) / 2)
        self._place_mark()

    def _row_at(self, utc_s: float, y: float) -> int | None:
        return self._drawn.nearest(math.floor(y), utc_s, _PICK_PX * self.pixel_s) if self._drawn else None

    def read_out(self, x: float, y: float) -> str:
        row = self._row_at(x, y)
        return self._focus.text_of(self._drawn.windows, row) if self._drawn and row is not None else self.clock.text(x)

    def _click(self, event: Any) -> None:
        point = self.box.mapSceneToView(event.scenePos())
        if not self.box.viewRect().contains(point):
            return
        row = self._row_at(point.x(), point.y())
        if row is not None and self._drawn and self._drawn.windows is self._focus.windows:
            self._focus.pick(row)
        else:
            self.clock.move_to(point.x())
