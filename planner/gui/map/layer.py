"""A layer of the map: painted to an image off the GUI thread, so that a pan only moves the image."""

from collections.abc import Callable, Iterator

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Signal
from PySide6.QtGui import QImage, QPainter, QTransform

from planner.gui.map.canvas import Canvas, Frame, painting
from planner.gui.worker import Job, Worker
from planner.support.task import Task


class Layer(pg.GraphicsObject):
    painted = Signal()

    def __init__(self, name: str, worker: Worker) -> None:
        super().__init__()
        self._name, self._worker = name, worker
        self._paint: Callable[[Canvas], None] | None = None
        self._frame: Frame | None = None
        self._image = QImage()
        self._rect = QRectF()

    def set_content(self, paint: Callable[[Canvas], None]) -> None:
        """`paint` runs in another thread, so it may use only values that never change."""
        self._paint = paint
        self._request()

    def set_frame(self, frame: Frame) -> None:
        self._frame = frame
        self._request()

    def _request(self) -> None:
        paint, frame = self._paint, self._frame
        if not paint or not frame:
            return

        def work(task: Task) -> Iterator[tuple[Frame, QImage]]:
            image = frame.blank_image()
            with painting(image, frame, task) as canvas:
                paint(canvas)
            yield frame, image

        self._worker.submit(Job(work, self._show, topic=self._name))

    def _show(self, result: tuple[Frame, QImage]) -> None:
        frame, self._image = result
        self.prepareGeometryChange()
        self._rect = QRectF(0, 0, frame.width_px, frame.height_px)
        self.setTransform(QTransform(1 / frame.px_per_unit, 0, 0, -1 / frame.px_per_unit, frame.left, frame.top))
        self.update()
        self.painted.emit()

    def boundingRect(self) -> QRectF:
        return self._rect

    def paint(self, painter: QPainter, *_: object) -> None:
        painter.drawImage(0, 0, self._image)
