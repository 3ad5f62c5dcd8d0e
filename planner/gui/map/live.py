"""Painting what moves with the clock, and the selected pass."""

from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPen

from planner.earth.night import night_side
from planner.gui.map.canvas import Canvas, polygon, with_alpha
from planner.scenario.model import Scenario
from planner.support.errors import InputError

if TYPE_CHECKING:
    from planner.access.passes import Pass
    from planner.sensors.snapshot import Fleet, Snapshot


class LivePainter:
    """Used by one painting thread only, where it keeps the scenario's propagators."""

    def __init__(self) -> None:
        self._fleet: Fleet | None = None

    def paint(
        self, canvas: Canvas, scenario: Scenario | None, utc_s: float, selected: "Pass | None", shown: frozenset[str]
    ) -> None:
        projection, theme = canvas.frame.projection, canvas.theme
        if "Night" in shown:
            canvas.fill(
                projection.rings(night_side(utc_s)), with_alpha(theme.shadow, theme.shadow_opacity), smooth=False
            )
        if selected:
            _paint_pass(canvas, selected)
        if scenario and (snapshot := self._snapshot(scenario, utc_s)):
            if "Footprints" in shown:
                canvas.fill(projection.rings(snapshot.reaches), with_alpha(theme.text, 0.07), smooth=False)
                canvas.stroke(projection.lines(snapshot.reaches.off_the_edge()), with_alpha(theme.text, 0.5))
                canvas.fill(projection.rings(snapshot.fields_of_view), with_alpha(theme.text, 0.14), smooth=False)
                canvas.stroke(projection.lines(snapshot.fields_of_view.off_the_edge()), theme.text)
            if "Satellites" in shown:
                _paint_satellites(canvas, snapshot)

    def _snapshot(self, scenario: Scenario, utc_s: float) -> "Snapshot | None":
        from planner.sensors.snapshot import Fleet  # By now the worker has loaded the compiler.

        with suppress(InputError):
            if not self._fleet or not self._fleet.is_of(scenario):
                self._fleet = Fleet(scenario)
            return self._fleet.at(utc_s)
        return None


def _paint_pass(canvas: Canvas, selected: "Pass") -> None:
    projection, theme, painter = canvas.frame.projection, canvas.theme, canvas.painter
    colour = theme.satellite(selected.satellite)
    canvas.fill(projection.rings(selected.swath), with_alpha(colour, 0.45), smooth=False)
    for pen in QPen(QColor(theme.base), 4.5), QPen(colour, 2.5):
        painter.setPen(pen)
        for line in canvas.visible(projection.lines(selected.track)):
            painter.drawPolyline(polygon(line))
    canvas.fill(projection.rings(selected.footprint), with_alpha(theme.fault, 0.5), smooth=False)
    canvas.stroke(projection.lines(selected.footprint.off_the_edge()), theme.fault)


def _paint_satellites(canvas: Canvas, snapshot: "Snapshot") -> None:
    painter, theme = canvas.painter, canvas.theme
    pixels = canvas.frame.pixels(canvas.frame.projection.points(snapshot.lon_lat_deg))
    shown = ~np.isnan(pixels[:, 0])
    satellites, pixels = snapshot.satellites[shown], pixels[shown]
    # Square points: one call for each colour, where a shape would take one for each satellite.
    painter.setPen(QPen(QColor(theme.base), 11, c=Qt.PenCapStyle.SquareCap))
    painter.drawPoints(polygon(pixels))
    for index in np.unique(satellites % len(theme.satellites)):
        painter.setPen(QPen(theme.satellite(index), 8, c=Qt.PenCapStyle.SquareCap))
        painter.drawPoints(polygon(pixels[satellites % len(theme.satellites) == index]))
