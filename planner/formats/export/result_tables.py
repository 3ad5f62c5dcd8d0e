"""The columns of each result that can be exported."""

from collections.abc import Iterator, Sequence

import numpy as np

from planner.access.figures import target_figures
from planner.access.windows import Windows
from planner.formats.export.table import BLOCK_ROWS, Column, Numbers, Table, Texts, Times
from planner.support.task import Task


def windows_table(windows: Windows) -> Table:
    header = (*windows.columns, "seen_percent") if windows.has_areas else windows.columns

    def column(name: str, block: slice) -> Column:
        if windows.is_text(name):
            return Texts(*windows.coded(name, block))
        if name in ("start", "stop", "best_time"):
            return Times(windows.raw(name)[block])
        return windows.column(name, block) if name == "clipped" else Numbers(windows.column(name, block), 3)

    def blocks(task: Task) -> Iterator[Sequence[Column]]:
        for first in range(0, len(windows), BLOCK_ROWS):
            task.report("Writing", first / len(windows))
            yield [column(name, slice(first, first + BLOCK_ROWS)) for name in header]

    return Table(header, blocks, len(windows))


def figures_table(windows: Windows) -> Table:
    targets, figures = windows.scenario.targets, target_figures(windows)
    columns: dict[str, Column] = {
        "target": Texts.listed([target.name for target in targets]),
        "lat_deg": Numbers(np.array([target.lat_deg for target in targets]), 6),
        "lon_deg": Numbers(np.array([target.lon_deg for target in targets]), 6),
        "passes": Numbers(figures.passes, 0),
        "mean_dwell_s": Numbers(figures.mean_dwell_s, 3),
        "total_dwell_s": Numbers(figures.total_dwell_s, 3),
        "first_access": Times(figures.first_access_utc_s),
        "mean_gap_s": Numbers(figures.mean_gap_s, 3),
        "longest_gap_s": Numbers(figures.longest_gap_s, 3),
    }
    return Table.of(columns)
