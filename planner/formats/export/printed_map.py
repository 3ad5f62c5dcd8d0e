"""The map for print, drawn by cartopy through Matplotlib."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

import cartopy.crs
import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from planner.access.figures import target_figures
from planner.earth.shapes import Shapes
from planner.formats import colours
from planner.formats.export.product import Product
from planner.formats.natural_earth import map_layers
from planner.formats.wording import time_text
from planner.scenario.places import AreaTarget, target_lon_lat_deg
from planner.sensors.detail import FINE
from planner.sensors.drawing import draw, readable_span_utc_s
from planner.support.cache import Cache
from planner.support.task import Task

_MOST_LABELS = 80
_STYLE: dict[Any, Any] = {
    "font.family": "DejaVu Sans",  # Comes with Matplotlib, and has Cyrillic.
    "font.size": 8,
    "text.parse_math": False,  # A dollar sign in a name is a dollar sign.
    "text.usetex": False,
    "text.color": colours.INK,
    "pdf.fonttype": 42,
}


@contextmanager
def print_style(product: Product) -> Iterator[None]:
    with mpl.rc_context(_STYLE), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield
    if any("missing from" in str(warning.message) for warning in caught):
        product.notes.append("some letters are not in the print font, and show as boxes")


def write_map(image_format: str, product: Product, stream: BinaryIO, task: Task) -> None:
    with print_style(product):
        figure = Figure(figsize=(12, 7))
        draw_map(figure, (0.05, 0.14, 0.92, 0.8), product, task)
        figure.savefig(stream, format=image_format, dpi=200)


def draw_map(figure: Figure, box: tuple[float, float, float, float], product: Product, task: Task) -> None:
    """Framed on the targets, with the legend under it."""
    assert product.scenario
    scenario, schedule = product.scenario, product.schedule
    drawing = draw(scenario, readable_span_utc_s(scenario), FINE, Cache(), task, with_swaths=schedule is None)
    taken = [] if schedule is None else schedule.ground_by_satellite(task)
    axes: Any = figure.add_axes(box, projection=cartopy.crs.PlateCarree(), facecolor=colours.OCEAN)
    areas = Shapes.of_regions([t.geometry.region for t in scenario.targets if isinstance(t, AreaTarget)])
    places = target_lon_lat_deg(scenario.targets)
    west, east, south, north = _extent_deg(np.vstack([places, areas.points]))
    axes.set(xlim=(west, east), ylim=(south, north))

    def add(shapes: Shapes, **style: Any) -> None:
        if len(shapes):
            add_shapes(axes, shapes.parts_where(shapes.overlap(west, south, east, north)), **style)

    base = map_layers("110m" if east - west > 200 else "50m" if east - west > 30 else "10m")
    for name, colour in ("land", colours.LAND), ("water", colours.OCEAN), ("islands", colours.LAND):
        add(base[name], facecolor=colour)
    for name, colour in ("borders", colours.BORDER), ("coast", colours.COAST), ("water", colours.COAST):
        add(base[name], fill=False, edgecolor=colour, lw=0.5, zorder=2)
    grid = axes.gridlines(draw_labels=["left", "bottom"], color=colours.GRATICULE, linewidth=0.4, zorder=1)
    grid.xlabel_style = grid.ylabel_style = {"size": 7}
    # Paler as there are more of them, so that the land still shows.
    opacity = colours.SWATH_OPACITY * min(1, max(0.3, 2 / max(sum(map(len, drawing.swaths)), 1)))
    keys: list[Artist] = []
    for index, (satellite, track) in enumerate(zip(scenario.satellites, drawing.tracks, strict=True)):
        colour = colours.satellite_colour(index)
        for swath in drawing.swaths[index]:
            add(swath, facecolor=colour, alpha=opacity)
        for ground in taken[index : index + 1]:
            add(ground, facecolor=(colour, 0.5), edgecolor=colour, lw=0.6, zorder=3.5)
        add(track, fill=False, edgecolor=colour, lw=0.35, alpha=0.7)
        if index < len(colours.SATELLITES):
            keys.append(Patch(facecolor=(colour, opacity), edgecolor=colour, label=satellite.name))
    add(areas.off_the_edge(), fill=False, edgecolor=colours.INK, lw=0.8)
    what = "windows" if schedule is None else "images"
    passes = target_figures(product.windows).passes if product.windows is not None else schedule.counts  # type: ignore[union-attr]
    for chosen, face, edge, title in (
        (passes > 0, colours.INK, "white", f"Has {what}"),
        (passes == 0, "white", colours.INK, "Has none"),
    ):
        look: dict[str, Any] = {"marker": "o", "ls": "", "mfc": face, "mec": edge, "mew": 0.5, "ms": 4}
        axes.add_artist(Line2D(*places[chosen].T, transform=axes.transData, zorder=3, **look))
        keys.append(Line2D([], [], label=title, **look))
    _add_labels(axes, [target.name for target in scenario.targets], places)
    start, stop = map(time_text, drawing.span_utc_s if schedule is None else scenario.span_utc_s)
    cut = "the first part of the span only" if schedule is None else "with only the first tracks"
    part = "" if drawing.span_utc_s == scenario.span_utc_s else f", {cut}"
    axes.set_title(f"{scenario.name or 'Swaths'}: {start} to {stop} UTC{part}", loc="left", fontsize=10)
    axes.legend(
        keys, [key.get_label() for key in keys], loc="upper center", bbox_to_anchor=(0.5, -0.05), ncols=5, frameon=False
    )


def add_shapes(axes: Any, shapes: Shapes, **style: Any) -> None:
    codes = np.full(len(shapes.points), Path.LINETO)
    codes[shapes.starts[:-1]] = Path.MOVETO
    axes.add_artist(PathPatch(Path(shapes.points, codes), transform=axes.transData, **{"lw": 0} | style))


def _extent_deg(places: Any) -> tuple[float, float, float, float]:
    """Twice as wide as high, round the places with room to spare."""
    if not len(places):
        return -180, 180, -90, 90
    (west, south), (east, north) = places.min(axis=0), places.max(axis=0)
    height = min(180, max(1.4 * (north - south), 0.7 * (east - west), 12))
    lon, lat = (
        np.clip((west + east) / 2, height - 180, 180 - height),
        np.clip((south + north) / 2, height / 2 - 90, 90 - height / 2),
    )
    return lon - height, lon + height, lat - height / 2, lat + height / 2


def _add_labels(axes: Any, names: list[str], places: Any) -> None:
    taken: list[Any] = []
    axes.apply_aspect()
    for name, place in zip(names[:_MOST_LABELS], places, strict=False):
        backing = {"facecolor": "white", "alpha": 0.75, "lw": 0, "pad": 0.6}
        text = axes.annotate(name[:30], place, (4, 0), textcoords="offset points", va="center", size=6.5, bbox=backing)
        extent = text.get_window_extent()
        if extent.count_overlaps(taken) or extent.x1 > axes.bbox.x1:
            text.remove()
        else:
            taken.append(extent)
