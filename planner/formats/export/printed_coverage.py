"""The briefing's page for the coverage of one region."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from planner.coverage.study import CACHE_BYTES, Coverage, areas_of, cover
from planner.earth.shapes import Shapes
from planner.formats import colours
from planner.formats.export.printed_map import add_shapes
from planner.formats.export.product import Product
from planner.formats.merit_map import MISSED_RGB, SO_FAR, MeritMap, percent_by_hours, summary_lines
from planner.formats.natural_earth import map_layers
from planner.formats.wording import time_text
from planner.scenario.model import Scenario
from planner.support.cache import Cache
from planner.support.task import Task

_MOST_AREAS = 12


def coverages_to_print(product: Product, scenario: Scenario, task: Task) -> Iterator[Coverage]:
    if product.coverage:
        yield product.coverage
        return
    if product.schedule is not None:  # What could be reached would be taken for what is collected.
        return
    areas, cache = areas_of(scenario), Cache(CACHE_BYTES)
    if len(areas) > _MOST_AREAS:
        product.notes.append(f"the briefing has the coverage of the first {_MOST_AREAS} of {len(areas):,} areas")
    for area in areas[:_MOST_AREAS]:
        yield cover(scenario, area, None, task, cache)


def draw_coverage(page: Figure, coverage: Coverage) -> None:
    legend = "By all the scenario's sensors; times in UTC. Red is not covered, and grey is seen only once."
    page.text(0.05, 0.915, "\n".join([legend, *(f"Note: {remark}." for remark in coverage.remarks)]), va="top")
    (summary, *places), (curve, *more) = page.subplots(2, 3, gridspec_kw={"left": 0.06, "right": 0.95, "top": 0.82})
    summary.axis("off")
    summary.text(0, 0.9, "\n".join(summary_lines(coverage, time_text)), va="top", size=9, linespacing=1.8)
    hours, (outer, best, inner) = percent_by_hours(coverage)
    curve.fill_between(hours, inner, outer, alpha=0.25, lw=0)
    curve.plot(hours, best)
    curve.set(xlabel="Hours from the start", title="Covered, %, within its bounds", ylim=(0, 101))
    for axes, key in zip([*places, *more], (SO_FAR, "looks", "mean_gap_s", "longest_gap_s"), strict=True):
        _draw_merit(axes, MeritMap(coverage, key, time_text))


def _draw_merit(axes: Any, merit: MeritMap) -> None:
    west, north, step_deg, rows, columns = merit.coverage.grid
    east, south = west + columns * step_deg, north - rows * step_deg
    aspect = 1 / max(math.cos(math.radians((north + south) / 2)), 0.1)
    axes.imshow(merit.rgba, extent=(west, east, south, north), aspect=aspect, interpolation="nearest")
    base = map_layers("110m" if east - west > 100 else "50m")
    for lines in base["coast"], base["borders"]:
        for turn_deg in (0, 360) if east > 180 else (0,):
            if len(near := lines.parts_where(lines.overlap(west - turn_deg, south, east - turn_deg, north))):
                moved = Shapes(np.add(near.points, (turn_deg, 0)), near.starts)
                add_shapes(axes, moved, fill=False, edgecolor=colours.INK, lw=0.3)
    lon_deg, lat_deg = merit.slivers_deg.T
    axes.plot(west + (lon_deg - west) % 360, lat_deg, ".", ms=1, color=np.divide(MISSED_RGB, 255))
    axes.set(title=merit.title, xlim=(west, east), ylim=(south, north))
    scale = ScalarMappable(Normalize(merit.low, merit.high), "viridis")
    axes.figure.colorbar(scale, ax=axes, location="bottom", extend="max", pad=0.1)
