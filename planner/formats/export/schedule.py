"""A schedule as tables, map layers and calendar events."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from planner.earth.lonlat import outlines_to_area
from planner.earth.time import iso_text
from planner.formats.colours import satellite_colour
from planner.formats.export import features
from planner.formats.export.product import Event, MapFeature, MapLayer, Product
from planner.formats.export.table import Table
from planner.formats.wording import duration_text
from planner.scheduling.schedule import Collection, Schedule
from planner.support.task import Task


def schedule_product(schedule: Schedule) -> Product:
    """Raises `InputError` if it breaks a rule."""
    schedule.require_valid("the plan breaks")
    scenario, columns = schedule.scenario, {key: own for key, own in schedule.columns.items() if key != "broken"}
    tables = {"Schedule": Table.of_values(columns, 4), "Left out": Table.of_values(left_out_columns(schedule))}
    if schedule.collections:
        tables["Areas"] = Table.of_values(area_columns(schedule), 3)
    if scenario.ground_stations:
        tables["Contacts"] = Table.of_values(contact_columns(schedule), 3)
    layers = [
        MapLayer("footprints", partial(_footprints, schedule, tables["Schedule"])),
        MapLayer("tracks", partial(features.tracks, scenario, None)),
        MapLayer("targets", partial(features.targets, scenario, None)),
    ]
    remarks = [("Schedule", schedule.summary), *(("Warning", warning) for warning in schedule.warnings)]
    return Product(tables, scenario, layers, remarks=remarks, schedule=schedule, events=partial(_events, schedule))


def left_out_columns(schedule: Schedule) -> dict[str, Any]:
    numbers = np.array([schedule.setting.target_numbers[name] for name in schedule.left_out], dtype=np.int64)
    return {
        "target": list(schedule.left_out),
        "priority": schedule.setting.priorities[numbers],
        "images": schedule.counts[numbers],
        "reason": list(schedule.left_out.values()),
    }


def area_columns(schedule: Schedule) -> dict[str, Any]:
    return {key: np.array([getattr(each, key) for each in schedule.collections]) for key in Collection._fields}


def contact_columns(schedule: Schedule) -> dict[str, Any]:
    contacts, replay = schedule.setting.contacts, schedule.replay
    satellites, stations = contacts.coded("sensor")[1], contacts.coded("target")[1]
    starts_utc_s, stops_utc_s, sent_gbit = contacts.raw("start"), contacts.raw("stop"), np.zeros(len(contacts))
    for row in np.flatnonzero(replay.is_known & ~replay.is_image).tolist():
        own = (satellites == replay.satellite[row]) & (stations == replay.target[row])
        sent_gbit[own & (starts_utc_s < replay.stop_utc_s[row]) & (stops_utc_s > replay.start_utc_s[row])] += (
            replay.data_gbit[row]
        )
    return {
        "station": contacts["target"].tolist(),
        "satellite": contacts["satellite"].tolist(),
        "start_utc_s": starts_utc_s,
        "stop_utc_s": stops_utc_s,
        "duration_s": contacts["duration_s"],
        "elevation_deg": 90 - contacts["incidence_deg"],
        "sent_gbit": sent_gbit,
    }


def _footprints(schedule: Schedule, table: Table, task: Task) -> Iterator[MapFeature]:
    outlines = schedule.footprints(task)
    for row, record in enumerate(table.records(task)):
        task.report("Writing footprints", row / len(schedule))
        if row in outlines or row in schedule.strips:
            region = outlines_to_area(outlines[row]) if row in outlines else schedule.strips[row]
            properties = {"name": f"{record['target']} by {record['satellite']}"} | record
            yield MapFeature(region, properties, satellite_colour(schedule.replay.satellite[row]))


def _events(schedule: Schedule) -> Iterator[Event]:
    scenario, columns = schedule.scenario, schedule.columns
    for row, each in enumerate(schedule):
        text = f"{iso_text(each.span_utc_s[0])} for {duration_text(columns['duration_s'][row])}\n"
        if each.is_image:
            angles = {
                "Roll": "roll_deg",
                "pitch": "pitch_deg",
                "off nadir": "off_nadir_deg",
                "Sun": "sun_elevation_deg",
            }
            text += ", ".join(f"{word} {columns[key][row]:.1f}°" for word, key in angles.items())
            if not np.isnan(delivered_utc_s := columns["delivered_utc_s"][row]):
                text += f"\nOn the ground by {iso_text(delivered_utc_s)}"
        else:
            text += f"{columns['data_gbit'][row]:,.1f} Gbit"
        place = (scenario.targets if each.is_image else scenario.ground_stations)[schedule.replay.target[row]]
        title = (
            f"Image {each.target}: {each.satellite} {each.sensor}"
            if each.is_image
            else f"Downlink {each.target}: {each.satellite}"
        )
        key = each.activity, each.satellite, each.sensor, each.target
        yield Event(key, title, text, each.span_utc_s, place.lat_deg, place.lon_deg)
