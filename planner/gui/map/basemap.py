"""Land, lakes, borders and the graticule."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QPainter

from planner.earth.shapes import Shapes
from planner.formats.natural_earth import map_layers
from planner.formats.wording import lat_text, lon_text
from planner.gui.map.canvas import Canvas, Frame, small_font
from planner.gui.map.projection import Box, Globe, Projection
from planner.support.arrays import Floats

Label = tuple[float, float, str]  # A pixel and a text.
_GRID_STEPS_DEG = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30)
_LEAST_GRID_PX = 70
_WORLD = Shapes.of([np.array([[-180.0, -90], [180, -90], [180, 90], [-180, 90], [-180, -90]])])


def paint_basemap(canvas: Canvas, shown: frozenset[str]) -> None:
    frame, theme = canvas.frame, canvas.theme
    px_per_degree = frame.px_per_unit / (4 if frame.is_draft else 1)
    scale = "110m" if px_per_degree < 2.5 else "50m" if px_per_degree < 30 else "10m"
    box = visible_box_deg(frame)
    # A globe is projected anew at each turn, so only what can show is.
    layers = _projected_layers(scale, frame.projection, box if isinstance(frame.projection, Globe) else None)
    canvas.fill(frame.projection.rings(_WORLD), theme.ocean)
    for name, colour in ("land", theme.land), ("water", theme.ocean), ("islands", theme.land):
        canvas.fill(layers[name], colour, smooth=False)
    if "Graticule" in shown:
        meridians, parallels = grid_deg(frame)
        west, south, east, north = box
        lines = [np.linspace([lon, south], [lon, north], 91) for lon in meridians]
        lines += [np.linspace([west, lat], [east, lat], 91) for lat in parallels]
        canvas.stroke(frame.projection.lines(Shapes.of(lines)), theme.graticule)
    if "Borders" in shown:
        canvas.stroke(layers["borders"], theme.border)
    for name in "coast", "shores":
        canvas.stroke(layers[name], theme.coast)
    # Where the graticule is square, the view puts its values along its own edges instead.
    middle = frame.rect.center().x() + frame.rect.width() / 40, frame.rect.center().y() - frame.rect.height() / 4
    if (
        "Graticule" in shown
        and not frame.projection.is_cylindrical
        and (anchor := frame.projection.lon_lat_deg(*middle))
    ):
        paint_grid_labels(canvas.painter, frame, grid_labels(frame, anchor, frame.pixels))


@lru_cache(maxsize=4)
def visible_box_deg(frame: Frame) -> Box:
    """Longitudes and latitudes that hold all of a frame."""
    rect, projection = frame.rect, frame.projection
    grid = np.meshgrid(np.linspace(rect.left(), rect.right(), 13), np.linspace(rect.top(), rect.bottom(), 13))
    places = projection.inverse(np.stack(grid, axis=-1).reshape(-1, 2))
    on_map = places[~np.isnan(places[:, 0])]
    if (len(on_map) < len(places) * 0.9 and frame.px_per_unit < 30) or not len(on_map):
        return -180, -90, 180, 90
    (west, south), (east, north) = on_map.min(axis=0).tolist(), on_map.max(axis=0).tolist()
    lon_margin, lat_margin = 0.15 * (east - west), 0.15 * (north - south)
    return (
        max(west - lon_margin, -180),
        max(south - lat_margin, -90),
        min(east + lon_margin, 180),
        min(north + lat_margin, 90),
    )


def grid_deg(frame: Frame) -> tuple[list[float], list[float]]:
    """The meridians and parallels to draw."""
    west, south, east, north = visible_box_deg(frame)

    def values(low_deg: float, high_deg: float) -> list[float]:
        least_deg = max(_LEAST_GRID_PX / frame.px_per_unit, (high_deg - low_deg) / 40)
        step_deg = next((step for step in _GRID_STEPS_DEG if step >= least_deg), _GRID_STEPS_DEG[-1])
        return (np.arange(np.ceil(low_deg / step_deg), np.floor(high_deg / step_deg) + 1) * step_deg).round(6).tolist()

    return values(west, east), values(south, north)


def grid_labels(frame: Frame, anchor_deg: tuple[float, float], pixels: Callable[[Floats], Floats]) -> list[Label]:
    """The graticule's values along the meridian and parallel of an anchor, as far as they have room."""
    (meridians, parallels), (lon_deg, lat_deg) = grid_deg(frame), anchor_deg
    meridians, parallels = [lon for lon in meridians if abs(lon) < 180], [lat for lat in parallels if abs(lat) < 90]
    places = np.array([*([lon, lat_deg] for lon in meridians), *([lon_deg, lat] for lat in parallels)]).reshape(-1, 2)
    texts, labels = [*map(lon_text, meridians), *map(lat_text, parallels)], list[Label]()
    for (x, y), text in zip(pixels(frame.projection.points(places)).tolist(), texts, strict=True):
        if not np.isnan(x) and all(abs(x - other_x) > 42 or abs(y - other_y) > 14 for other_x, other_y, _ in labels):
            labels.append((x, y, text))
    return labels


def paint_grid_labels(painter: QPainter, frame: Frame, labels: list[Label]) -> None:
    painter.setFont(small_font())
    painter.setPen(QColor(frame.theme.faint_text))
    for x_px, y_px, text in labels:
        painter.drawText(QPointF(x_px + 3, y_px - 3), text)


@lru_cache(maxsize=3)
def _projected_layers(scale: str, projection: Projection, box: Box | None) -> dict[str, Shapes]:
    layers = {
        name: each.parts_where(each.overlap(*box)) if box and len(each) else each
        for name, each in map_layers(scale).items()
    }
    shores = Shapes.joined([layers["water"], layers["islands"]])
    lines = {"coast": layers["coast"], "borders": layers["borders"], "shores": shores}
    rings = {name: projection.rings(layers[name]) for name in ("land", "water", "islands")}
    return rings | {name: projection.lines(each) for name, each in lines.items()}
