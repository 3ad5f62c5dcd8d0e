"""A plan's strips on a printed map."""

import math
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke

from planner.formats import colours
from planner.formats.export.report import palette
from planner.formats.export.report.map_parts import add_shapes
from planner.formats.export.report.view import DEGREE_KM, View
from planner.formats.strip_map import StripMap

_EARLIER: dict[str, Any] = {"facecolor": (palette.MUTED, 0.3), "lw": 0}
_MISSING: dict[str, Any] = {"facecolor": (colours.MISSING, 0.2), "edgecolor": colours.MISSING, "hatch": "//////"}
_LEAST_NUMBERED_PT, _LEAST_ARROWED_PT, _MOST_MARKED = 11, 8, 200
_ARROW = np.array([1, -1 + 0.8j, -0.5, -1 - 0.8j, 1])


def draw_strips(axes: Any, view: View, strips: StripMap) -> None:
    add_shapes(axes, view.laid_flat(strips.earlier), zorder=2.5, **_EARLIER)
    for _, colour, rings in strips.dates:
        add_shapes(axes, view.laid_flat(rings), facecolor=(colour, colours.STRIP_OPACITY), zorder=2.8)
        add_shapes(axes, view.laid_flat(rings.off_the_edge()), fill=False, edgecolor=colour, lw=0.5, zorder=2.8)
    add_shapes(axes, view.laid_flat(strips.missing), zorder=2.9, **_MISSING)
    add_shapes(axes, view.laid_flat(strips.missing.off_the_edge()), fill=False, ec=colours.MISSING, lw=0.9, zorder=4.1)


def mark_strips(axes: Any, view: View, strips: StripMap) -> None:
    """Arrows and numbers, on those that are large enough. A number gives way to the labels that are there."""
    axes.apply_aspect()
    sizes_pt = strips.sizes_deg * DEGREE_KM * (72 * axes.bbox.width / axes.figure.dpi) / (2 * view.half_width_km)
    is_arrowed = (sizes_pt >= _LEAST_ARROWED_PT) & view.holds(strips.arrows_deg[:, 0])
    for ends_deg in strips.arrows_deg[is_arrowed][:_MOST_MARKED]:
        first_km, second_km = view.projected(ends_deg)
        corners = _ARROW * np.exp(1j * np.angle(complex(*(second_km - first_km))))
        marker: Any = np.column_stack([corners.real, corners.imag])
        axes.add_artist(Line2D(*first_km[:, None], marker=marker, ms=4, mew=0, color=colours.INK, zorder=4.2))
    taken = [text.get_window_extent() for text in axes.texts]
    is_inside = view.holds(strips.label_places_deg.reshape(-1, 2)).reshape(strips.label_places_deg.shape[:2])
    look = {"ha": "center", "va": "center", "size": 6, "weight": "bold", "zorder": 4.5}
    for strip in np.flatnonzero((sizes_pt >= _LEAST_NUMBERED_PT) & is_inside.any(axis=1))[:_MOST_MARKED]:
        if math.isnan(strips.numbers[strip]):
            continue
        for place_km in view.projected(strips.label_places_deg[strip, is_inside[strip]]):
            halo = [withStroke(linewidth=1.4, foreground="white")]
            text = axes.annotate(f"{strips.numbers[strip]:.0f}", place_km, path_effects=halo, **look)
            extent = text.get_window_extent().padded(1)
            if not extent.count_overlaps(taken) and all(axes.bbox.contains(*corner) for corner in extent.corners()):
                taken.append(extent)
                break
            text.remove()


def strip_keys(strips: StripMap) -> list[Artist]:
    keys: list[Artist] = [
        Patch(facecolor=(colour, colours.STRIP_OPACITY), edgecolor=colour, label=f"Strips of {label}")
        for label, colour, _ in strips.dates
    ]
    keys += [Patch(label="Collected earlier", **_EARLIER)] * bool(len(strips.earlier))
    return keys + [Patch(label="Still missing", lw=0.9, **_MISSING)] * bool(len(strips.missing))
