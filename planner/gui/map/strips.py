"""Painting a plan's strips by date, with their numbers and directions, and the ground that is done or missing."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor

from planner.earth.shapes import Shapes
from planner.formats.colours import STRIP_OPACITY
from planner.formats.strip_map import StripMap
from planner.gui.map.canvas import Canvas, with_alpha
from planner.gui.map.markers import LabelRoom
from planner.gui.theme import Theme
from planner.support.arrays import Floats

EARLIER_OPACITY, MISSING_OPACITY = 0.3, 0.32
_LEAST_NUMBERED_PX, _LEAST_ARROWED_PX, _MOST_NUMBERED = 22, 14, 400
_ARROW_PX = np.array([5, -4 + 4j, -2, -4 - 4j, 5])
_NAME_PX = 60  # Kept free beside the middle of an area, for its name.


def hatching(theme: Theme) -> QBrush:
    return QBrush(QColor(theme.missing), Qt.BrushStyle.BDiagPattern)


def paint_strips(canvas: Canvas, strips: StripMap, named_deg: Floats) -> None:
    """`named_deg` are the places that get a name."""
    projection, theme = canvas.frame.projection, canvas.theme
    if len(strips.earlier):
        canvas.fill(projection.rings(strips.earlier), with_alpha(theme.faint_text, EARLIER_OPACITY), smooth=False)
    for _, colour, rings in strips.dates:
        canvas.fill(projection.rings(rings), with_alpha(colour, STRIP_OPACITY), smooth=False)
        canvas.stroke(projection.lines(rings.off_the_edge()), colour)
    if len(strips.missing):
        rings = projection.rings(strips.missing)
        canvas.fill(rings, with_alpha(theme.missing, MISSING_OPACITY), smooth=False)
        canvas.fill(rings, hatching(theme))
        canvas.stroke(projection.lines(strips.missing.off_the_edge()), theme.missing)
    sizes_px = strips.sizes_deg * canvas.frame.px_per_unit
    _paint_arrows(canvas, strips.arrows_deg[(sizes_px >= _LEAST_ARROWED_PX) & ~np.isnan(strips.arrows_deg[:, 0, 0])])
    if (is_numbered := (sizes_px >= _LEAST_NUMBERED_PX) & ~np.isnan(strips.numbers)).any():
        _paint_numbers(canvas, strips.numbers[is_numbered], strips.label_places_deg[is_numbered], named_deg)


def _paint_arrows(canvas: Canvas, ends_deg: Floats) -> None:
    ends = canvas.frame.projection.points(ends_deg.reshape(-1, 2)).reshape(-1, 2, 2) @ [1, 1j]
    if len(ends := ends[~np.isnan(ends).any(axis=1)]):
        turns = np.exp(1j * np.angle(ends[:, 1:] - ends[:, :1]))
        corners = (ends[:, :1] + turns * _ARROW_PX / canvas.frame.px_per_unit).ravel()
        points = np.column_stack([corners.real, corners.imag])
        canvas.fill(Shapes.counted(points, np.full(len(ends), len(_ARROW_PX))), canvas.theme.text)


def _paint_numbers(canvas: Canvas, numbers: Floats, places_deg: Floats, named_deg: Floats) -> None:
    frame, room = canvas.frame, LabelRoom(canvas.frame)

    def in_frame(lon_lat_deg: Floats) -> Floats:
        pixels = frame.pixels(frame.projection.points(lon_lat_deg))
        pixels[~np.all((pixels > 0) & (pixels < [frame.width_px, frame.height_px]), axis=1)] = -1
        return pixels

    height_px, names_px = canvas.painter.fontMetrics().height(), in_frame(named_deg)
    for x, y in names_px[names_px[:, 0] > 0][:_MOST_NUMBERED].tolist():
        room.block(QRectF(x + 8, y - height_px / 2, _NAME_PX, height_px))
    places_px = in_frame(places_deg.reshape(-1, 2)).reshape(places_deg.shape)
    for strip in np.flatnonzero((places_px[..., 0] > 0).any(axis=1))[:_MOST_NUMBERED].tolist():
        text = f"{numbers[strip]:.0f}"
        half_px = canvas.caption_rect(QPointF(), text).width() / 2
        for x, y in places_px[strip].tolist():
            if x > 0 and room.take(canvas.caption_rect(left_middle := QPointF(x - half_px, y), text)):
                canvas.caption(left_middle, text, canvas.theme.text)
                break
