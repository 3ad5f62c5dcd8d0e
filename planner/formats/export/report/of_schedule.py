"""What a report says of a schedule."""

import math
from collections import defaultdict

import numpy as np

from planner.formats.export.product import Product
from planner.formats.export.report.content import Acquisitions, Column, Listing, Outcome, Report, filled
from planner.formats.export.report.frame import (
    MOST_ROWS,
    add_orders,
    bare_report,
    equipment_column,
    listed_rows,
    viewing_columns,
)
from planner.formats.export.report.words import minute_text, names_text
from planner.formats.export.scope import chosen_targets, downlink_rows, image_rows
from planner.formats.wording import counted
from planner.scheduling.schedule import Schedule
from planner.support.arrays import Ints
from planner.support.task import Task

_MOST_AREAS_TOLD, _MOST_IMAGES_TOLD = 4, 3


def schedule_report(product: Product, schedule: Schedule, task: Task) -> Report:
    rows, replay = image_rows(product), schedule.replay
    chosen, rows_of = np.flatnonzero(chosen_targets(product)), defaultdict[int, list[int]](list)
    for row, target in zip(rows.tolist(), replay.target[rows].tolist(), strict=True):
        rows_of[target].append(row)
    summary = [_served_text(schedule, chosen, rows), *_areas_text(schedule, chosen), *_delivery_text(schedule, rows)]
    if any(schedule.problem.sensors[number][1].kind != "radar" for number in np.unique(replay.sensor[rows])):
        summary.append("Cloud is not taken into account.")
    report = bare_report(product, "Acquisition plan", summary)
    add_orders(report, product, lambda target: _outcome(schedule, target, np.array(rows_of[target], np.int64)), task)
    listed = rows[listed_rows(report, replay.target[rows], "images")]
    report.acquisitions = Acquisitions(_images(schedule, listed), replay.target[listed])
    if len(downlinks := downlink_rows(product)):
        report.listings.append(_downlinks(schedule, downlinks[:MOST_ROWS]))
    if len(downlinks) > MOST_ROWS:
        report.cuts.append(f"only the first {MOST_ROWS:,} of {len(downlinks):,} downlinks are listed")
    return report


def _served_text(schedule: Schedule, chosen: Ints, rows: Ints) -> str:
    if not len(chosen):
        return "There are no orders in this report."
    served, wanted = schedule.served[chosen], schedule.problem.wanted[chosen]
    whole, none, images = int((served >= wanted).sum()), int((served == 0).sum()), int(schedule.counts[chosen].sum())
    part, how = len(chosen) - whole - none, f", with {counted(images, 'image')}" if images else ""
    if len(chosen) == 1:
        text = f"The order is {'served in full' if whole else 'served in part' if part else 'left out'}{how}."
    elif none == len(chosen):
        text = f"None of the {none:,} orders is served; the table says why."
    elif whole == len(chosen):
        text = f"{'Both' if whole == 2 else f'All {whole:,}'} orders are served in full{how}."
    else:
        text = f"{whole:,} of {len(chosen):,} orders {'is' if whole == 1 else 'are'} served in full"
        text += f" and {part:,} in part{how}." if part else f"{how}."
        text += f" {none:,} {'is' if none == 1 else 'are'} left out; the table says why." if none else ""
    if len(rows) < images:
        text += f" This report shows {len(rows):,} of those images."
    return text


def _share_text(share: float) -> str:
    """Rounding must not make it look whole, or like nothing."""
    if 0 < share < 0.001:
        return "under 0.1%"
    return f"{100 * share:.0f}%" if share in (0, 1) else f"{min(100 * share, 99.9):.1f}%"


def _areas_text(schedule: Schedule, chosen: Ints) -> list[str]:
    areas = chosen[~schedule.problem.is_point[chosen]]
    shares = [
        f"{_share_text(schedule.served[area])} of {schedule.scenario.targets[area].name}"
        for area in areas[:_MOST_AREAS_TOLD]
    ]
    if len(areas) > _MOST_AREAS_TOLD:
        return [f"The plan collects {', '.join(shares)}. The table has the share of all {len(areas):,} areas."]
    return [f"The plan collects {names_text(shares)}."] if shares else []


def _is_sent(schedule: Schedule, rows: Ints) -> bool:
    """Whether the plan models how those images get to the ground."""
    scenario, replay = schedule.scenario, schedule.replay
    senders = np.unique(replay.satellite[rows][replay.data_gbit[rows] > 0])
    return bool(scenario.ground_stations) and any(scenario.satellites[index].downlink_gbit_s for index in senders)


def _delivery_text(schedule: Schedule, rows: Ints) -> list[str]:
    if not len(rows):
        return []
    delivered_utc_s = schedule.replay.delivered_utc_s[rows]
    arrived_utc_s = delivered_utc_s[~np.isnan(delivered_utc_s)]
    utc_s = arrived_utc_s if len(arrived_utc_s) else schedule.replay.start_utc_s[rows]
    first, last = minute_text(utc_s.min()), minute_text(utc_s.max())
    what = "delivery to a ground station is" if len(arrived_utc_s) else "image is taken"
    lines = [f"The {what} on {first}." if len(utc_s) == 1 else f"The first {what} on {first}, and the last on {last}."]
    if (aboard := len(rows) - len(arrived_utc_s)) and _is_sent(schedule, rows):
        lines.append(f"{counted(aboard, 'image')} will not have reached the ground by the end of the period.")
    return lines


def _outcome(schedule: Schedule, target: int, rows: Ints) -> Outcome:
    served, wanted, replay = schedule.served[target], schedule.problem.wanted[target], schedule.replay
    if not served:
        return Outcome("Left out", "none")
    is_point = schedule.problem.is_point[target]
    if is_point:
        status = "Served" if served >= wanted else f"{served:,.0f} of {wanted:,.0f} images"
    else:
        status = f"Collected: {_share_text(served)}"
    if len(rows) > (_MOST_IMAGES_TOLD if is_point else 1):
        first, last = map(minute_text, replay.start_utc_s[rows[[0, -1]]])
        lines = [f"{counted(len(rows), 'image' if is_point else 'strip')} from {first} to {last}"]
    else:
        lines = [f"Imaged {minute_text(replay.start_utc_s[row])}" for row in rows]
    if _is_sent(schedule, rows):
        last_utc_s, deadline = replay.delivered_utc_s[rows].max(), schedule.scenario.targets[target].stop
        if math.isnan(last_utc_s):
            lines.append(f"Not {'all ' * (len(rows) > 1)}delivered within the period")
        else:
            is_late = deadline is not None and last_utc_s > deadline.timestamp()
            when = minute_text(last_utc_s) + ", after the deadline" * bool(is_late)
            lines.append(f"{'Last delivered' if len(rows) > 1 else 'Delivered'} {when}")
    return Outcome(status, "whole" if served >= wanted else "part", lines)


def _images(schedule: Schedule, rows: Ints) -> Listing:
    figures, sensors = schedule.columns, schedule.replay.sensor[rows]
    columns = [
        Column("Start, UTC", figures["start_utc_s"][rows].tolist(), "time"),
        Column("Duration", figures["duration_s"][rows].tolist(), "duration"),
        equipment_column(schedule.scenario, sensors),
        *viewing_columns(schedule.scenario, sensors, lambda key: figures[key][rows]),
        Column("Delivered, UTC", figures["delivered_utc_s"][rows].tolist(), "time"),
        Column("Roll, °", figures["roll_deg"][rows].tolist(), "number", 1, is_technical=True),
        Column("Pitch, °", figures["pitch_deg"][rows].tolist(), "number", 1, is_technical=True),
    ]
    return Listing("Images", filled(columns), "Angles and resolution are as at the middle of each image.")


def _downlinks(schedule: Schedule, rows: Ints) -> Listing:
    replay, downlinks = schedule.replay, [schedule.activities[row] for row in rows.tolist()]
    columns = [
        Column("Start, UTC", replay.start_utc_s[rows].tolist(), "time"),
        Column("Satellite", [each.satellite for each in downlinks]),
        Column("Ground station", [each.target for each in downlinks]),
        Column("Duration", replay.duration_s[rows].tolist(), "duration"),
        Column("Data, Gbit", replay.data_gbit[rows].tolist(), "number", 1),
    ]
    return Listing("Downlinks", columns)
