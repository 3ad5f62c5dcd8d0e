"""Painting swaths and ground tracks."""

from collections import defaultdict

import numpy as np
from PySide6.QtGui import QColor

from planner.earth.shapes import Shapes
from planner.formats.colours import SWATH_OPACITY
from planner.gui.map.canvas import Canvas, with_alpha
from planner.sensors.drawing import Drawing

REACH_OPACITY = 0.17
_ARROW_SPACING_PX = 330.0
ARROW_PX = np.array([[3.5, 0.0], [-3.0, 2.5], [-1.6, 0.0], [-3.0, -2.5], [3.5, 0.0]])


def paint_passes(canvas: Canvas, drawing: Drawing | None, shown: frozenset[str]) -> None:
    if not drawing:
        return
    projection, theme, colours = canvas.frame.projection, canvas.theme, len(canvas.theme.satellites)
    # Paler as there are more of them, so that the land still shows.
    fade = min(1, max(0.4, 4 / max(sum(map(len, drawing.swaths)), 1)))
    for (colour, _, is_reach), swaths in sorted(_sheets(drawing, colours).items()) if "Swaths" in shown else []:
        with canvas.translucent(fade * (REACH_OPACITY if is_reach else SWATH_OPACITY * 1.3)) as sheet:
            sheet.fill(projection.rings(Shapes.joined(swaths)), theme.satellite(colour))
    for colour in range(min(colours, len(drawing.tracks))) if "Tracks" in shown else []:
        if len(track := projection.lines(Shapes.joined(drawing.tracks[colour::colours]))):
            _paint_track(canvas, track, theme.satellite(colour), max(1, len(drawing.tracks) / colours))


def _sheets(drawing: Drawing, colours: int) -> dict[tuple[int, int, bool], list[Shapes]]:
    """By colour, sensor and kind. A second sensor has a sheet of its own, so that it shows within the first."""
    sheets: dict[tuple[int, int, bool], list[Shapes]] = defaultdict(list)
    for index, satellite in enumerate(drawing.scenario.satellites):
        for number, (sensor, swath) in enumerate(zip(satellite.sensors, drawing.swaths[index], strict=False)):
            sheets[index % colours, number, sensor.is_steered].append(swath)
        for swath in drawing.resting_swaths[index]:
            sheets[index % colours, 0, False].append(swath)
    return sheets


def _paint_track(canvas: Canvas, track: Shapes, colour: QColor, crowding: float) -> None:
    canvas.stroke(track, with_alpha(colour, max(0.2, 0.45 / crowding)))
    frame = canvas.frame
    pixels = frame.pixels(track.points)
    steps = np.diff(pixels, axis=0)
    lengths = np.hypot(*steps.T) * track.joins
    # Measured along the whole track, so that the arrows stay put as the map is panned.
    flown = np.append(0, np.cumsum(lengths))
    marks = np.arange(_ARROW_SPACING_PX / 3, flown[-1], _ARROW_SPACING_PX * crowding)
    step = np.searchsorted(flown, marks) - 1
    headings = steps[step] / lengths[step, None]
    places = pixels[step] + headings * (marks - flown[step])[:, None]
    shown = ((places > 0) & (places < [frame.width_px, frame.height_px])).all(axis=1)
    along, across = headings[shown, None], headings[shown, None, ::-1] * [-1, 1]
    arrows = places[shown, None] + ARROW_PX[:, :1] * along + ARROW_PX[:, 1:] * across
    canvas.fill(Shapes.of(list(frame.units(arrows))), colour)
