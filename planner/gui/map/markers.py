"""Painting targets and their names."""

from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from planner.earth.shapes import Shapes
from planner.gui.map.canvas import Canvas, painting
from planner.gui.map.projection import Projection
from planner.gui.theme import Theme
from planner.scenario.places import AreaTarget, Target, target_lon_lat_deg
from planner.support.arrays import Flags, Floats, Ints

_MOST_LABELS = 150
_LABEL_CELL_PX = 6
_LONGEST_LABEL_PX = 180


@dataclass(frozen=True, eq=False)
class Markers:
    targets: tuple[Target, ...]
    unseen: Flags  # Known to have no window.
    selected: list[int]


def paint_marker(painter: QPainter, x: float, y: float, theme: Theme, *, unseen: bool, radius_px: float = 3.6) -> None:
    ink, paper = QColor(theme.text), QColor(theme.base)
    painter.setPen(QPen(ink if unseen else paper, 1.1))
    painter.setBrush(paper if unseen else ink)
    painter.drawEllipse(QPointF(x, y), radius_px - 0.5 * unseen, radius_px - 0.5 * unseen)


def _shown(canvas: Canvas, projection: Projection, targets: tuple[Target, ...]) -> tuple[Floats, Ints]:
    """Every target's pixel, and those in the frame. Of targets that share a spot, one is enough."""
    frame = canvas.frame
    pixels = frame.pixels(projection.points(target_lon_lat_deg(targets)))
    shown = np.flatnonzero(((pixels > -5) & (pixels < [frame.width_px + 5, frame.height_px + 5])).all(axis=1))
    return pixels, np.sort(shown[np.unique((pixels[shown] // 3) @ [1, 1e5], return_index=True)[1]])


def paint_markers(canvas: Canvas, projection: Projection, theme: Theme, markers: Markers) -> None:
    painter, (pixels, shown) = canvas.painter, _shown(canvas, projection, markers.targets)
    radius_px = 3.6 if len(shown) < 500 else 2.4
    sprites = [replace(canvas.frame, width_px=12, height_px=12).blank_image() for _ in range(2)]
    for unseen, sprite in enumerate(sprites):
        with painting(sprite, canvas.frame, canvas.task) as small:
            paint_marker(small.painter, 6, 6, theme, unseen=bool(unseen), radius_px=radius_px)
    for index, (x, y) in zip(shown.tolist(), (pixels[shown] - 6).tolist(), strict=True):
        if not isinstance(markers.targets[index], AreaTarget):
            painter.drawImage(QPointF(x, y), sprites[int(markers.unseen[index])])
    painter.setPen(QPen(QColor(theme.fault), 2))
    for x, y in np.unique(pixels[np.intersect1d(markers.selected, shown).astype(int)].round(), axis=0):
        canvas.task.check()
        painter.drawEllipse(QPointF(x, y), radius_px + 4, radius_px + 4)


def paint_names(canvas: Canvas, projection: Projection, theme: Theme, markers: Markers, font: QFont) -> None:
    """Areas, and names: the selected first, then in the table's order. A name that would cover another is left out."""
    painter, frame, metrics = canvas.painter, canvas.frame, QFontMetricsF(font)
    pixels, shown = _shown(canvas, projection, markers.targets)
    named = dict.fromkeys([*markers.selected[:_MOST_LABELS], *shown[:_MOST_LABELS].tolist()])
    areas = Shapes.of_regions([each.geometry.region for each in markers.targets if isinstance(each, AreaTarget)])
    if len(areas):
        with canvas.translucent(0.12) as sheet:
            sheet.fill(projection.shapes(areas), theme.text, smooth=False)
        canvas.stroke(projection.shapes(areas.off_the_edge()), theme.text)
    labels = [(markers.targets[index].name, pixels[index]) for index in named]
    painter.setFont(font)
    taken = np.zeros((frame.width_px // _LABEL_CELL_PX + 1, frame.height_px // _LABEL_CELL_PX + 1), dtype=bool)
    backing = QColor(theme.base)
    backing.setAlpha(200)
    for name, (x, y) in labels:
        text = metrics.elidedText(name, Qt.TextElideMode.ElideRight, _LONGEST_LABEL_PX)
        width, height = metrics.horizontalAdvance(text) + 4, metrics.height()
        top = y - height / 2
        for left in x + 6, x - 6 - width:
            cells = taken[_cells(left, width), _cells(top, height)]
            if left >= 0 and left + width <= frame.width_px and cells.size and not cells.any():
                cells[:] = True
                painter.fillRect(QRectF(left, top, width, height), backing)
                painter.setPen(QColor(theme.text))
                painter.drawText(QPointF(left + 2, top + metrics.ascent()), text)
                break


def _cells(start_px: float, length_px: float) -> slice:
    return slice(max(int(start_px // _LABEL_CELL_PX), 0), max(int((start_px + length_px) // _LABEL_CELL_PX) + 1, 0))
