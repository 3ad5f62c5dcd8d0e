"""The PDF briefing: map, timeline, tables and assumptions."""

import math
import textwrap
from collections.abc import Iterator, Sequence
from typing import BinaryIO, NamedTuple

import numpy as np
from matplotlib import dates
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from planner.access.figures import target_figures
from planner.access.windows import Windows
from planner.earth.time import DAY_S
from planner.formats.assumptions import assumptions
from planner.formats.colours import satellite_colour
from planner.formats.export.printed_coverage import coverages_to_print, draw_coverage
from planner.formats.export.printed_map import draw_map, print_style
from planner.formats.export.product import Product
from planner.formats.wording import counted, duration_text, time_text
from planner.scenario.model import Scenario
from planner.support.task import Task

_A4_LANDSCAPE_IN = 11.69, 8.27
_ROWS_PER_PAGE = 40
_MOST_ROWS = 1000
_MOST_TIMELINE_ROWS = 50
_LEFT, _WIDTH, _CHARACTERS_ACROSS = 0.05, 0.9, 165


class _Heading(NamedTuple):
    title: str
    characters: int
    is_figure: bool = True


def write_pdf(product: Product, stream: BinaryIO, task: Task) -> None:
    assert product.scenario
    title = product.scenario.name or "Briefing"
    with print_style(product), PdfPages(stream, metadata={"Title": title, "Creator": "Swath Planner"}) as pdf:
        for number, page in enumerate(_pages(product, product.scenario, task), start=1):
            task.report("Writing the briefing")
            page.text(_LEFT + _WIDTH, 0.025, f"{title[:80]} · page {number}", ha="right", size=7, color="grey")
            pdf.savefig(page)


def _pages(product: Product, scenario: Scenario, task: Task) -> Iterator[Figure]:
    if product.windows is not None:
        yield from _window_pages(product, product.windows, task)
    for coverage in coverages_to_print(product, scenario, task):
        draw_coverage(page := _page(f"Coverage of {coverage.region.name[:60]}"), coverage)
        yield page
    rows = [
        ["" if index else subject, line]
        for subject, value in [*product.remarks, *assumptions(scenario)]
        for index, line in enumerate(textwrap.wrap(value, 120))
    ]
    yield from _table_pages("Assumptions", [_Heading("Subject", 43, False), _Heading("", 122, False)], rows)


def _window_pages(product: Product, windows: Windows, task: Task) -> Iterator[Figure]:
    scenario, figures = windows.scenario, target_figures(windows)
    page = _page(scenario.name[:70] or "Briefing")
    reached = int((figures.passes > 0).sum())
    seen = f"{counted(len(windows), 'window')} on {reached:,} of {counted(len(scenario.targets), 'target')}."
    remarks = [f"{subject}: {value}" for subject, value in product.remarks]
    if len(remarks) > 2:
        remarks[1:] = [f"And {len(remarks) - 1} more remarks, under Assumptions."]
    page.text(
        _LEFT, 0.915, "\n".join(line[:_CHARACTERS_ACROSS] for line in [seen, *remarks]), va="top", linespacing=1.4
    )
    draw_map(page, (_LEFT + 0.01, 0.15, _WIDTH - 0.01, 0.66), product, task)
    yield page
    if len(windows):
        yield _timeline(windows)

    headings = [
        _Heading("Target", 40, False),
        _Heading("Passes", 10),
        _Heading("Mean dwell", 20),
        _Heading("Total dwell", 20),
    ]
    headings += [_Heading("First access, UTC", 30), _Heading("Mean gap", 20), _Heading("Longest gap", 20)]
    rows = [
        [
            target.name,
            "" if math.isnan(n) else f"{n:.0f}",
            *map(duration_text, (mean, total)),
            time_text(first),
            *map(duration_text, gaps),
        ]
        for target, (n, mean, total, first, *gaps, _) in zip(
            scenario.targets[:_MOST_ROWS], zip(*figures, strict=True), strict=False
        )
    ]
    yield from _table_pages(_listed(product, "Targets", len(scenario.targets)), headings, rows)

    headings = [
        _Heading("Start, UTC", 25, False),
        _Heading("Target", 32, False),
        _Heading("Satellite and sensor", 38, False),
    ]
    headings += [
        _Heading("Duration", 14),
        *(_Heading(title, 13) for title in ("Off nadir, °", "Incidence, °", "Sun, °")),
        _Heading("Pass", 17),
    ]
    rows = [
        [
            time_text(w.start.timestamp(), milliseconds=True),
            w.target,
            f"{w.satellite} {w.sensor}",
            duration_text(w.duration_s),
            *(f"{angle_deg:.1f}" for angle_deg in (w.off_nadir_deg, w.incidence_deg, w.sun_elevation_deg)),
            f"{w.direction}, {w.side}",
        ]
        for w in windows[:_MOST_ROWS]
    ]
    yield from _table_pages(_listed(product, "Windows", len(windows)), headings, rows)


def _listed(product: Product, what: str, count: int) -> str:
    if count <= _MOST_ROWS:
        return what
    product.notes.append(
        f"the briefing lists the first {_MOST_ROWS:,} of {count:,} {what.lower()}; a workbook has them all"
    )
    return f"{what}: the first {_MOST_ROWS:,} of {count:,}"


def _page(title: str) -> Figure:
    page = Figure(figsize=_A4_LANDSCAPE_IN)
    page.text(_LEFT, 0.935, title, size=15, weight="bold")
    return page


def _timeline(windows: Windows) -> Figure:
    """A row per target, or per satellite if there are too many."""
    scenario = windows.scenario
    satellite = windows.satellite_indices()
    names, codes = windows.coded("target")
    if len(np.unique(codes)) > _MOST_TIMELINE_ROWS:
        names, codes = np.array([each.name for each in scenario.satellites], dtype=object), satellite
    used, row = np.unique(codes, return_inverse=True)
    page = _page("Timeline")
    height = min(0.8, 0.05 + 0.04 * len(used))
    axes = page.add_axes((0.19, 0.89 - height, 0.76, height))
    start_utc_s, stop_utc_s = scenario.span_utc_s
    hair_s = (stop_utc_s - start_utc_s) / 600  # So that the shortest window still shows.
    for index in np.unique(satellite):
        own = satellite == index
        starts = windows.raw("start")[own]
        stops = np.maximum(windows.raw("stop")[own], starts + hair_s)
        thickness = min(10, 350 / len(used))
        axes.hlines(
            row[own],
            starts / DAY_S,
            stops / DAY_S,
            satellite_colour(index),
            lw=thickness,
            rasterized=len(windows) > 5000,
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


def _table_pages(title: str, headings: Sequence[_Heading], rows: Sequence[Sequence[str]]) -> Iterator[Figure]:
    edges = _LEFT + _WIDTH * np.cumsum([0, *(heading.characters for heading in headings)]) / _CHARACTERS_ACROSS
    pitch = 0.82 / (_ROWS_PER_PAGE + 1)
    for first in range(0, len(rows), _ROWS_PER_PAGE):
        page = _page(title)
        for line, cells in enumerate([[heading.title for heading in headings], *rows[first : first + _ROWS_PER_PAGE]]):
            y = 0.89 - line * pitch
            if line % 2 == 0:
                shade = "#f3f5f7" if line else "#dfe6ec"
                page.add_artist(Rectangle((_LEFT - 0.004, y - 0.3 * pitch), _WIDTH + 0.008, pitch, color=shade, lw=0))
            for index, (heading, cell) in enumerate(zip(headings, cells, strict=True)):
                side = "right" if heading.is_figure else "left"
                page.text(edges[index + heading.is_figure], y, _fitted(cell, heading.characters), ha=side, size=7.5)
        yield page


def _fitted(text: str, characters: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= characters else text[: characters - 1] + "…"
