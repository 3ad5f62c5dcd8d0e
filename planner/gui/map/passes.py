"""Painting swaths and ground tracks."""

from collections import defaultdict

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPen

from planner.earth.shapes import Shapes
from planner.formats.colours import SWATH_OPACITY
from planner.gui.map.canvas import Canvas
from planner.gui.map.projection import Projection
from planner.gui.theme import Theme
from planner.sensors.drawing import Drawing

_TRACK_ALPHA = 120
_ARROW_SPACING_PX = 330.0
ARROW_PX = np.array([[3.5, 0.0], [-3.0, 2.5], [-1.6, 0.0], [-3.0, -2.5], [3.5, 0.0]])


def paint_passes(canvas: Canvas, projection: Projection, theme: Theme, drawing: Drawing | None) -> None:
    if not drawing:
        return
    # A satellite's second sensor goes on a sheet of its own, so that it shows within the first.
    sheets: dict[tuple[int, int], list[Shapes]] = defaultdict(list)
    for satellite, swaths in enumerate(drawing.swaths):
        for sensor, swath in enumerate(swaths):
            sheets[satellite % len(theme.satellites), sensor].append(swath)
    for (satellite, _), swaths in sheets.items():
        with canvas.translucent(SWATH_OPACITY) as sheet:
            for swath in swaths:
                sheet.fill(projection.shapes(swath), theme.satellite(satellite))
    for satellite, track in enumerate(drawing.tracks):
        if len(track):
            _paint_track(canvas, projection.shapes(track), theme.satellite(satellite), theme)


def _paint_track(canvas: Canvas, track: Shapes, colour: QColor, theme: Theme) -> None:
    canvas.stroke(track, QColor(colour.red(), colour.green(), colour.blue(), _TRACK_ALPHA))
    painter, frame = canvas.painter, canvas.frame
    pixels = frame.pixels(track.points)
    steps = np.diff(pixels, axis=0)
    lengths = np.hypot(*steps.T) * track.joins
    # Measured along the whole track, so that the arrows stay put as the map is panned.
    flown = np.append(0, np.cumsum(lengths))
    marks = np.arange(_ARROW_SPACING_PX / 3, flown[-1], _ARROW_SPACING_PX)
    step = np.searchsorted(flown, marks) - 1
    headings = steps[step] / lengths[step, None]
    places = pixels[step] + headings * (marks - flown[step])[:, None]
    shown = ((places > 0) & (places < [frame.width_px, frame.height_px])).all(axis=1)
    along, across = headings[shown, None], headings[shown, None, ::-1] * [-1, 1]
    arrows = places[shown, None] + ARROW_PX[:, :1] * along + ARROW_PX[:, 1:] * across
    canvas.fill(Shapes.of(list(frame.units(arrows))), colour)
    painter.setBrush(colour)
    painter.setPen(QPen(QColor(theme.base), 1.2))
    x, y = pixels[0]
    painter.drawRect(QRectF(x - 4, y - 4, 8, 8))
