"""The map widget: panning, zooming, clicking, and keeping its layers painted."""

import math
from functools import partial
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QFont, QKeyEvent, QPainter, QResizeEvent

from planner.formats.wording import lat_text, lon_text
from planner.gui.map.basemap import grid_step_deg, grid_values_deg, paint_basemap
from planner.gui.map.canvas import Frame
from planner.gui.map.layer import Layer
from planner.gui.map.markers import Markers, paint_markers, paint_names
from planner.gui.map.passes import paint_passes
from planner.gui.map.projection import Projection
from planner.gui.theme import Theme
from planner.gui.worker import Worker
from planner.scenario.places import target_lon_lat_deg
from planner.sensors.drawing import Drawing

_MARGIN = 0.3  # Of the view, painted on each side ahead of a pan.
_REPAINT_MS = 60
_PICK_RADIUS_PX = 9
_MOST_PX_PER_DEGREE = 4000


class MapView(pg.GraphicsView):
    hovered = Signal(object)  # Longitude and latitude, or None.
    clicked = Signal(float, float, int, bool)  # Longitude, latitude, the target there or −1, and whether twice.

    def __init__(self, theme: Theme) -> None:
        super().__init__(background=theme.window)
        self._theme, self.projection = theme, Projection()
        self._markers = Markers((), np.zeros(0, dtype=bool), [])
        self._frame: Frame | None = None
        self._shows_world = True
        self.painter = Worker("map painter")
        self.box = pg.ViewBox(lockAspect=True, enableMenu=False, defaultPadding=0)
        self.box.disableAutoRange()
        self.setCentralItem(self.box)
        self._layers = [Layer(name, self.painter) for name in ("basemap", "passes", "names", "markers")]
        self.basemap, self.passes, self.names, self.markers = self._layers
        for layer in self._layers:
            self.box.addItem(layer, ignoreBounds=True)
        self.basemap.set_content(partial(paint_basemap, projection=self.projection, theme=theme))
        self._small_font = QFont(self.font())
        self._small_font.setPointSizeF(self.font().pointSizeF() * 0.88)
        self._repaint = QTimer(self, singleShot=True, interval=_REPAINT_MS)
        self._repaint.timeout.connect(self._reframe)
        self.box.sigTransformChanged.connect(self._view_moved)
        self.box.sigRangeChangedManually.connect(self._moved_by_user)
        self.scene().sigMouseClicked.connect(self._click)
        self.scene().sigMouseMoved.connect(lambda place: self.hovered.emit(self._lon_lat_deg(place)))
        self.setAcceptDrops(False)  # They are for the window.
        self.setAccessibleName("Map")
        self.setMinimumHeight(160)

    @property
    def is_settled(self) -> bool:
        return not (self.painter.is_busy or self._repaint.isActive())

    @property
    def px_per_unit(self) -> float:
        return max(self.box.width(), 1) / self.box.viewRect().width()

    def show_drawing(self, drawing: Drawing | None) -> None:
        self.passes.set_content(partial(paint_passes, projection=self.projection, theme=self._theme, drawing=drawing))

    def show_markers(self, markers: Markers) -> None:
        """Repaints only what has changed."""
        old, self._markers = self._markers, markers
        moved = (old.targets, old.selected) != (markers.targets, markers.selected)
        if moved or not np.array_equal(old.unseen, markers.unseen):
            self.markers.set_content(lambda canvas: paint_markers(canvas, self.projection, self._theme, markers))
        if moved:
            font = QFont(self._small_font)
            self.names.set_content(lambda canvas: paint_names(canvas, self.projection, self._theme, markers, font))

    def show_world(self) -> None:
        west, south, east, north = self.projection.bounds
        self._shows_world = True
        self.box.setRange(xRange=(west, east), yRange=(south, north))

    def zoom(self, factor: float) -> None:
        self.box.scaleBy((1 / factor, 1 / factor))
        self._moved_by_user()

    def pan(self, right: float, up: float) -> None:
        """By shares of the view."""
        view = self.box.viewRect()
        self.box.translateBy(x=right * view.width(), y=up * view.height())
        self._moved_by_user()

    def _moved_by_user(self) -> None:
        """Keep the map within sight and the zoom within reason."""
        west, south, east, north = self.projection.bounds
        world_px_per_unit = min(self.box.width() / (east - west), self.box.height() / (north - south))
        if self.px_per_unit <= world_px_per_unit * 1.001:
            self.show_world()
            return
        self._shows_world = False
        view, excess = self.box.viewRect(), max(1.0, self.px_per_unit / _MOST_PX_PER_DEGREE)
        x_range = _kept_within(view.center().x(), view.width() * excess, west, east)
        self.box.setRange(xRange=x_range, yRange=_kept_within(view.center().y(), view.height() * excess, south, north))

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if getattr(self, "box", None) and self._shows_world:
            self.show_world()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        keys = Qt.Key
        moves = {
            keys.Key_Left: (-0.1, 0),
            keys.Key_Right: (0.1, 0),
            keys.Key_Up: (0, 0.1),
            keys.Key_Down: (0, -0.1),
        }
        if move := moves.get(keys(event.key())):
            self.pan(*move)
        else:
            event.ignore()

    def _view_moved(self) -> None:
        if not self._repaint.isActive():
            self._repaint.start()

    def _reframe(self) -> None:
        west, south, east, north = self.projection.bounds
        world, view, scale = (
            QRectF(west, south, east - west, north - south),
            self.box.viewRect(),
            self.px_per_unit,
        )
        frame, ratio = self._frame, self.devicePixelRatioF()
        is_sharp = frame and math.isclose(frame.px_per_unit, scale, rel_tol=1e-4) and frame.device_ratio == ratio
        if frame and is_sharp and frame.rect.contains(_grown(view, _MARGIN / 3) & world):
            return
        rect = _grown(view, _MARGIN) & _grown(world, 0.01)
        # On the screen's own pixels, so that the image is copied and not resampled.
        left = view.left() + math.floor((rect.left() - view.left()) * scale) / scale
        top = view.bottom() + math.ceil((rect.bottom() - view.bottom()) * scale) / scale
        self._frame = Frame(left, top, int(rect.width() * scale) + 2, int(rect.height() * scale) + 2, scale, ratio)
        for layer in self._layers:
            layer.set_frame(self._frame)

    def _lon_lat_deg(self, scene_point: QPointF) -> tuple[float, float] | None:
        point = self.box.mapSceneToView(scene_point)
        return self.projection.lon_lat_deg(point.x(), point.y())

    def _click(self, event: Any) -> None:
        if event.button() != Qt.MouseButton.LeftButton or not (place := self._lon_lat_deg(event.scenePos())):
            return
        point = self.box.mapSceneToView(event.scenePos())
        offsets = self.projection.points(target_lon_lat_deg(self._markers.targets)) - [point.x(), point.y()]
        distances_px = np.append(np.hypot(*offsets.T) * self.px_per_unit, _PICK_RADIUS_PX)
        nearest = int(distances_px.argmin())
        self.clicked.emit(*place, nearest if nearest < len(self._markers.targets) else -1, event.double())

    def drawForeground(self, painter: QPainter, _: QRectF) -> None:
        """The graticule's values, along the edges of the view."""
        view, scale = self.box.viewRect(), self.px_per_unit
        step_deg = grid_step_deg(scale)
        west_px, south_px = (
            max(0, (-180 - view.left()) * scale),
            (view.bottom() - max(view.top(), -90)) * scale,
        )
        painter.setFont(self._small_font)
        painter.setPen(QColor(self._theme.faint_text))
        for lon_deg in grid_values_deg(view.left(), view.right(), 179.9, step_deg):
            painter.drawText(QPointF((lon_deg - view.left()) * scale + 3, south_px - 3), lon_text(lon_deg))
        for lat_deg in grid_values_deg(view.top() + 18 / scale, view.bottom(), 89.9, step_deg):
            painter.drawText(QPointF(west_px + 3, (view.bottom() - lat_deg) * scale - 3), lat_text(lat_deg))


def _grown(rect: QRectF, share: float) -> QRectF:
    dx, dy = rect.width() * share, rect.height() * share
    return rect.adjusted(-dx, -dy, dx, dy)


def _kept_within(centre: float, size: float, low: float, high: float) -> tuple[float, float]:
    centre = (low + high) / 2 if size >= high - low else min(max(centre, low + size / 2), high - size / 2)
    return centre - size / 2, centre + size / 2
