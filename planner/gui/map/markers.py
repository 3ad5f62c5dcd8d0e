"""Painting targets and their names."""

from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from planner.earth.shapes import Shapes
from planner.gui.map.canvas import Canvas, Frame, painting, with_alpha
from planner.gui.theme import Theme
from planner.scenario.places import AreaTarget, Target, target_lon_lat_deg
from planner.support.arrays import Flags, Floats, Ints

_MOST_LABELS = 150
_LABEL_CELL_PX = 4
_LONGEST_LABEL_PX = 180


@dataclass(frozen=True, eq=False)
class Markers:
    targets: tuple[Target, ...]
    unseen: Flags  # Known to have no window.
    selected: list[int]


class LabelRoom:
    """The parts of a frame that labels have taken."""

    def __init__(self, frame: Frame) -> None:
        self._taken = np.zeros((frame.width_px // _LABEL_CELL_PX + 1, frame.height_px // _LABEL_CELL_PX + 1), bool)

    def block(self, rect: QRectF) -> None:
        self._under(rect)[:] = True

    def take(self, rect: QRectF) -> bool:
        """False, and nothing is taken, unless all of it is free."""
        cells = self._under(rect)
        if is_free := bool(cells.size and not cells.any()):
            cells[:] = True
        return is_free

    def _under(self, rect: QRectF) -> Flags:
        return self._taken[_cells(rect.left(), rect.width()), _cells(rect.top(), rect.height())]


def paint_marker(painter: QPainter, x: float, y: float, theme: Theme, *, unseen: bool, radius_px: float = 3.6) -> None:
    ink, paper = QColor(theme.text), QColor(theme.base)
    painter.setPen(QPen(ink if unseen else paper, 1.1))
    painter.setBrush(paper if unseen else ink)
    painter.drawEllipse(QPointF(x, y), radius_px - 0.5 * unseen, radius_px - 0.5 * unseen)


def _in_frame(canvas: Canvas, targets: tuple[Target, ...]) -> tuple[Floats, Ints]:
    """Every target's pixel, and those in the frame. Of targets that share a spot, one is enough."""
    frame = canvas.frame
    pixels = frame.pixels(frame.projection.points(target_lon_lat_deg(targets)))
    shown = np.flatnonzero(((pixels > -5) & (pixels < [frame.width_px + 5, frame.height_px + 5])).all(axis=1))
    return pixels, np.sort(shown[np.unique((pixels[shown] // 3) @ [1, 1e5], return_index=True)[1]])


def paint_markers(canvas: Canvas, markers: Markers, shown: frozenset[str]) -> None:
    if "Targets" not in shown:
        return
    painter, theme, (pixels, inside) = canvas.painter, canvas.theme, _in_frame(canvas, markers.targets)
    radius_px = 3.6 if len(inside) < 500 else 2.4
    sprites = [replace(canvas.frame, width_px=12, height_px=12).blank_image() for _ in range(2)]
    for unseen, sprite in enumerate(sprites):
        with painting(sprite, canvas.frame, canvas.task) as small:
            paint_marker(small.painter, 6, 6, theme, unseen=bool(unseen), radius_px=radius_px)
    for index, (x, y) in zip(inside.tolist(), (pixels[inside] - 6).tolist(), strict=True):
        if not isinstance(markers.targets[index], AreaTarget):
            painter.drawImage(QPointF(x, y), sprites[int(markers.unseen[index])])
    painter.setPen(QPen(QColor(theme.fault), 2))
    for x, y in np.unique(pixels[np.intersect1d(markers.selected, inside).astype(int)].round(), axis=0):
        canvas.task.check()
        painter.drawEllipse(QPointF(x, y), radius_px + 4, radius_px + 4)


def paint_names(canvas: Canvas, markers: Markers, shown: frozenset[str]) -> None:
    """Areas, and names: the selected first, then in the table's order. A name that would cover another is left out."""
    if "Targets" not in shown:
        return
    frame, theme, (pixels, inside) = canvas.frame, canvas.theme, _in_frame(canvas, markers.targets)
    areas = Shapes.of_regions([each.geometry.region for each in markers.targets if isinstance(each, AreaTarget)])
    if len(areas):
        canvas.fill(frame.projection.rings(areas), with_alpha(theme.text, 0.12), smooth=False)
        canvas.stroke(frame.projection.lines(areas.off_the_edge()), theme.text)
    room = LabelRoom(frame)
    for x, y in pixels[inside].tolist() if len(inside) <= _MOST_LABELS else []:
        room.block(QRectF(x - 1, y - 1, 2, 2))
    named = (
        dict.fromkeys([*markers.selected[:_MOST_LABELS], *inside[:_MOST_LABELS].tolist()]) if "Names" in shown else {}
    )
    for index in (index for index in named if not np.isnan(pixels[index, 0])):
        text = canvas.painter.fontMetrics().elidedText(
            markers.targets[index].name, Qt.TextElideMode.ElideRight, _LONGEST_LABEL_PX
        )
        (x, y), rect = pixels[index], canvas.caption_rect(QPointF(), text)
        for left in x + 8, x - 8 - rect.width():
            if left >= 0 and left + rect.width() <= frame.width_px and room.take(rect.translated(left, y)):
                canvas.caption(QPointF(left, y), text, theme.text)
                break


def _cells(start_px: float, length_px: float) -> slice:
    return slice(max(int(start_px // _LABEL_CELL_PX), 0), max(int((start_px + length_px) // _LABEL_CELL_PX) + 1, 0))
