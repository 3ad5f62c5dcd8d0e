"""Land, lakes, borders and the graticule."""

from functools import lru_cache

import numpy as np

from planner.earth.shapes import Shapes
from planner.formats.natural_earth import map_layers
from planner.gui.map.canvas import Canvas
from planner.gui.map.projection import Projection
from planner.gui.theme import Theme

_GRID_STEPS_DEG = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30)
_LEAST_GRID_PX = 70


def paint_basemap(canvas: Canvas, projection: Projection, theme: Theme) -> None:
    px_per_degree = canvas.frame.px_per_unit
    layers = _projected_layers("110m" if px_per_degree < 2.5 else "50m" if px_per_degree < 30 else "10m", projection)
    world = projection.shapes(Shapes.of([np.array([[-180.0, -90], [180, -90], [180, 90], [-180, 90], [-180, -90]])]))
    canvas.fill(world, theme.ocean)
    for name, colour in ("land", theme.land), ("water", theme.ocean), ("islands", theme.land):
        canvas.fill(layers[name], colour, smooth=False)
    canvas.stroke(projection.shapes(_graticule(canvas, grid_step_deg(px_per_degree))), theme.graticule)
    canvas.stroke(layers["borders"], theme.border)
    for name in "coast", "water", "islands":
        canvas.stroke(layers[name], theme.coast)


def grid_step_deg(px_per_degree: float) -> float:
    return next((step for step in _GRID_STEPS_DEG if step * px_per_degree >= _LEAST_GRID_PX), _GRID_STEPS_DEG[-1])


def grid_values_deg(low_deg: float, high_deg: float, limit_deg: float, step_deg: float) -> list[float]:
    first, last = np.ceil(max(low_deg, -limit_deg) / step_deg), np.floor(min(high_deg, limit_deg) / step_deg)
    return (np.arange(first, last + 1) * step_deg).round(6).tolist()


def _graticule(canvas: Canvas, step_deg: float) -> Shapes:
    rect = canvas.frame.rect
    meridians = [[[lon, -90], [lon, 90]] for lon in grid_values_deg(rect.left(), rect.right(), 180, step_deg)]
    parallels = [[[-180, lat], [180, lat]] for lat in grid_values_deg(rect.top(), rect.bottom(), 90, step_deg)]
    return Shapes.of([np.array(line, dtype=float) for line in meridians + parallels])


@lru_cache(maxsize=4)
def _projected_layers(scale: str, projection: Projection) -> dict[str, Shapes]:
    return {name: projection.shapes(shapes) for name, shapes in map_layers(scale).items()}
