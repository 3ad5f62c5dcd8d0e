"""The briefing's pages for windows."""

import math
from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from planner.access.figures import target_figures
from planner.access.windows import Windows
from planner.formats.export.pages import (
    MOST_ROWS,
    Heading,
    front_page,
    listed,
    table_pages,
    timeline_page,
)
from planner.formats.export.product import Product
from planner.formats.wording import counted, duration_text, time_text
from planner.support.task import Task


def window_pages(product: Product, windows: Windows, task: Task) -> Iterator[Figure]:
    scenario, figures = windows.scenario, target_figures(windows)
    reached = int((figures.passes > 0).sum())
    seen = f"{counted(len(windows), 'window')} on {reached:,} of {counted(len(scenario.targets), 'target')}."
    yield front_page(product, [seen], task)
    if len(windows):
        spans_utc_s = np.column_stack([windows.raw("start"), windows.raw("stop")])
        yield timeline_page(scenario, *windows.coded("target"), windows.satellite_indices(), spans_utc_s)

    headings = [
        Heading("Target", 40, False),
        Heading("Passes", 10),
        Heading("Mean dwell", 20),
        Heading("Total dwell", 20),
    ]
    headings += [Heading("First access, UTC", 30), Heading("Mean gap", 20), Heading("Longest gap", 20)]
    rows = [
        [
            target.name,
            "" if math.isnan(n) else f"{n:.0f}",
            *map(duration_text, (mean, total)),
            time_text(first),
            *map(duration_text, gaps),
        ]
        for target, (n, mean, total, first, *gaps, _) in zip(
            scenario.targets[:MOST_ROWS], zip(*figures, strict=True), strict=False
        )
    ]
    yield from table_pages(listed(product, "Targets", len(scenario.targets)), headings, rows)

    headings = [
        Heading("Start, UTC", 25, False),
        Heading("Target", 32, False),
        Heading("Satellite and sensor", 38, False),
    ]
    headings += [
        Heading("Duration", 14),
        *(Heading(title, 13) for title in ("Off nadir, °", "Incidence, °", "Sun, °")),
        Heading("Pass", 17),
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
        for w in windows[:MOST_ROWS]
    ]
    yield from table_pages(listed(product, "Windows", len(windows)), headings, rows)
