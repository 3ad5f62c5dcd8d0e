"""The kinds of page in a briefing."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib import dates
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from planner.earth.time import DAY_S
from planner.formats.colours import satellite_colour
from planner.formats.export.printed_map import draw_map
from planner.formats.export.product import Product
from planner.scenario.model import Scenario
from planner.support.arrays import Floats, Ints
from planner.support.task import Task

_A4_LANDSCAPE_IN = 11.69, 8.27
_ROWS_PER_PAGE = 40
MOST_ROWS = 1000
_MOST_TIMELINE_ROWS = 50
LEFT, WIDTH, _CHARACTERS_ACROSS = 0.05, 0.9, 165


class Heading(NamedTuple):
    title: str
    characters: int
    is_figure: bool = True


def front_page(product: Product, lead: list[str], task: Task) -> Figure:
    """The map, under the first remarks."""
    assert product.scenario
    page = blank_page(product.scenario.name[:70] or "Briefing")
    remarks = [f"{subject}: {value}" for subject, value in product.remarks]
    if len(remarks) > 2:
        remarks[1:] = [f"And {len(remarks) - 1} more remarks, under Assumptions."]
    page.text(
        LEFT, 0.915, "\n".join(line[:_CHARACTERS_ACROSS] for line in [*lead, *remarks]), va="top", linespacing=1.4
    )
    draw_map(page, (LEFT + 0.01, 0.15, WIDTH - 0.01, 0.66), product, task)
    return page


def listed(product: Product, what: str, count: int) -> str:
    if count <= MOST_ROWS:
        return what
    product.notes.append(
        f"the briefing lists the first {MOST_ROWS:,} of {count:,} {what.lower()}; a workbook has them all"
    )
    return f"{what}: the first {MOST_ROWS:,} of {count:,}"


def blank_page(title: str) -> Figure:
    page = Figure(figsize=_A4_LANDSCAPE_IN)
    page.text(LEFT, 0.935, title, size=15, weight="bold")
    return page


def timeline_page(scenario: Scenario, names: Any, codes: Ints, satellite: Ints, spans_utc_s: Floats) -> Figure:
    """A row for each of the names that `codes` point to, or for each satellite if there are too many."""
    if len(np.unique(codes)) > _MOST_TIMELINE_ROWS:
        names, codes = np.array([each.name for each in scenario.satellites], dtype=object), satellite
    used, row = np.unique(codes, return_inverse=True)
    page = blank_page("Timeline")
    height = min(0.8, 0.05 + 0.04 * len(used))
    axes = page.add_axes((0.19, 0.89 - height, 0.76, height))
    start_utc_s, stop_utc_s = scenario.span_utc_s
    hair_s = (stop_utc_s - start_utc_s) / 600  # So that the shortest window still shows.
    for index in np.unique(satellite):
        own = satellite == index
        starts = spans_utc_s[own, 0]
        stops = np.maximum(spans_utc_s[own, 1], starts + hair_s)
        thickness = min(10, 350 / len(used))
        axes.hlines(
            row[own],
            starts / DAY_S,
            stops / DAY_S,
            satellite_colour(index),
            lw=thickness,
            rasterized=len(codes) > 5000,
        )
    axes.set(
        xlim=(start_utc_s / DAY_S, stop_utc_s / DAY_S),
        ylim=(len(used) - 0.5, -0.5),
        xlabel="UTC; colours as on the map",
    )
    labelled = np.arange(0, len(used), math.ceil(len(used) / _MOST_TIMELINE_ROWS))
    axes.set_yticks(labelled, [_fitted(name, 26) for name in names[used[labelled]]])
    axes.xaxis.set_major_locator(locator := dates.AutoDateLocator(tz="UTC"))  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator, tz="UTC", show_offset=False))  # type: ignore[no-untyped-call]
    axes.grid(color="#e3e7eb", linewidth=0.5)
    axes.set_axisbelow(True)
    return page


def table_pages(title: str, headings: Sequence[Heading], rows: Sequence[Sequence[str]]) -> Iterator[Figure]:
    edges = LEFT + WIDTH * np.cumsum([0, *(heading.characters for heading in headings)]) / _CHARACTERS_ACROSS
    pitch = 0.82 / (_ROWS_PER_PAGE + 1)
    for first in range(0, len(rows), _ROWS_PER_PAGE):
        page = blank_page(title)
        for line, cells in enumerate([[heading.title for heading in headings], *rows[first : first + _ROWS_PER_PAGE]]):
            y = 0.89 - line * pitch
            if line % 2 == 0:
                shade = "#f3f5f7" if line else "#dfe6ec"
                page.add_artist(Rectangle((LEFT - 0.004, y - 0.3 * pitch), WIDTH + 0.008, pitch, color=shade, lw=0))
            for index, (heading, cell) in enumerate(zip(headings, cells, strict=True)):
                side = "right" if heading.is_figure else "left"
                page.text(edges[index + heading.is_figure], y, _fitted(cell, heading.characters), ha=side, size=7.5)
        yield page


def _fitted(text: str, characters: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= characters else text[: characters - 1] + "…"
