"""The briefing's pages for a schedule."""

import math
from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from planner.formats.colours import satellite_colour
from planner.formats.export.pages import MOST_ROWS, Heading, blank_page, front_page, listed, table_pages, timeline_page
from planner.formats.export.product import Product
from planner.formats.wording import duration_text, time_text
from planner.scheduling.schedule import Schedule
from planner.support.task import Task

_ANGLES = {"roll_deg": "Roll, °", "pitch_deg": "Pitch, °", "off_nadir_deg": "Off nadir, °"}


def schedule_pages(product: Product, schedule: Schedule, task: Task) -> Iterator[Figure]:
    replay, columns = schedule.replay, schedule.columns
    yield front_page(product, [], task)
    if len(schedule):
        names = [each.target if each.is_image else f"Downlink to {each.target}" for each in schedule]
        spans_utc_s = np.column_stack([replay.start_utc_s, replay.stop_utc_s])
        labels, codes = np.unique(np.array(names, dtype=object), return_inverse=True)
        yield timeline_page(schedule.scenario, labels, codes, replay.satellite, spans_utc_s)
    if replay.recorder_curves:
        yield _recorder_page(schedule)
    headings = [
        Heading("Start, UTC", 25, False),
        Heading("Target", 32, False),
        Heading("Satellite and sensor", 36, False),
    ]
    headings += [
        Heading("Duration", 13),
        *(Heading(title, 12) for title in _ANGLES.values()),
        Heading("On the ground", 23),
    ]
    rows = [
        [
            time_text(each.span_utc_s[0], milliseconds=True),
            each.target if each.is_image else f"Downlink to {each.target}",
            f"{each.satellite} {each.sensor}",
            duration_text(columns["duration_s"][row]),
            *("" if math.isnan(columns[key][row]) else f"{columns[key][row]:.1f}" for key in _ANGLES),
            time_text(columns["delivered_utc_s"][row]),
        ]
        for row, each in enumerate(schedule.activities[:MOST_ROWS])
    ]
    yield from table_pages(listed(product, "Activities", len(schedule)), headings, rows)
    headings = [
        Heading("Area", 60, False),
        Heading("Strips", 20),
        Heading("Collected, %", 25),
        Heading("Finished, UTC", 40),
    ]
    rows = [
        [
            each.target,
            f"{each.strips:,}",
            f"{each.collected_percent:.2f}",
            time_text(each.finished_utc_s) or "not whole",
        ]
        for each in schedule.collections
    ]
    yield from table_pages("Areas", headings, rows)
    rows = [list(pair) for pair in schedule.left_out.items()][:MOST_ROWS]
    title = listed(product, "Targets left out", len(schedule.left_out))
    yield from table_pages(title, [Heading("Target", 30, False), Heading("Why", 135, False)], rows)


def _recorder_page(schedule: Schedule) -> Figure:
    page, start_utc_s = blank_page("Recorders"), schedule.scenario.span_utc_s[0]
    axes = page.add_axes((0.08, 0.3, 0.87, 0.58))
    for index, curve in schedule.replay.recorder_curves.items():
        axes.plot((curve[:, 0] - start_utc_s) / 3600, curve[:, 1], color=satellite_colour(index), lw=1)
        if (storage_gbit := schedule.scenario.satellites[index].storage_gbit) is not None:
            axes.axhline(storage_gbit, color=satellite_colour(index), lw=0.6, ls="--")
    axes.set(xlabel="Hours from the start; colours as on the map, and dashes for what each can hold", ylabel="Gbit")
    return page
