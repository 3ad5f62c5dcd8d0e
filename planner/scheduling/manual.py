"""The analyst's changes to a plan. Each gives the scenario's new `planning` and `plan`, and checks no rule."""

from collections.abc import Sequence
from datetime import timedelta
from typing import TYPE_CHECKING, Any

import numpy as np

from planner.earth.time import to_datetime
from planner.scenario.model import Scenario
from planner.scenario.plan import Activity
from planner.support.errors import InputError

if TYPE_CHECKING:
    from planner.scheduling.setting import Setting

Changes = dict[str, Any]


def pinning(scenario: Scenario, images: Sequence[Activity]) -> Changes:
    pinned = tuple(dict.fromkeys([*scenario.planning.pinned, *images]))
    return {"planning": scenario.planning.changed(pinned=pinned)}


def unpinning(scenario: Scenario, images: Sequence[Activity]) -> Changes:
    return {"planning": scenario.planning.changed(pinned=_without(scenario.planning.pinned, images))}


def forbidding(scenario: Scenario, images: Sequence[Activity]) -> Changes:
    planning = scenario.planning
    planning = planning.changed(pinned=_without(planning.pinned, images), forbidden=(*planning.forbidden, *images))
    plan = scenario.plan and scenario.plan.changed(activities=_without(scenario.plan.activities, images))
    return {"planning": planning, "plan": plan}


def allowing(scenario: Scenario, images: Sequence[Activity]) -> Changes:
    return {"planning": scenario.planning.changed(forbidden=_without(scenario.planning.forbidden, images))}


def moving(scenario: Scenario, image: Activity, later_s: float) -> tuple[Activity, Changes]:
    """It is pinned where it lands."""
    moved = image.changed(start=image.start + timedelta(seconds=later_s), stop=image.stop + timedelta(seconds=later_s))
    planning = scenario.planning.changed(pinned=(*_without(scenario.planning.pinned, [image]), moved))
    plan = scenario.plan and scenario.plan.changed(activities=(*_without(scenario.plan.activities, [image]), moved))
    return moved, {"planning": planning, "plan": plan}


def best_image(setting: "Setting", name: str) -> Activity:
    """Of a point, in its window nearest the nadir."""
    windows, target = setting.windows, setting.target_numbers[name]
    rows = np.flatnonzero((windows.raw("target") == target) & setting.is_usable)
    if not setting.is_point[target]:
        raise InputError(f"{name} is an area; raise its priority to get more strips")
    if not len(rows):
        raise InputError(f"{name} has no window that an image can use")
    row = int(rows[windows.raw("off_nadir_deg")[rows].argmin()])
    (first_utc_s, last_utc_s), window = windows.span_utc_s(row), windows[row]
    length_s = min(setting.imaging_s[target], last_utc_s - first_utc_s)
    start_utc_s = min(max(windows.raw("best_time")[row] - length_s / 2, first_utc_s), last_utc_s - length_s)
    start, stop = to_datetime(start_utc_s), to_datetime(start_utc_s + length_s)
    return Activity(satellite=window.satellite, sensor=window.sensor, target=name, start=start, stop=stop)


def _without(activities: Sequence[Activity], dropped: Sequence[Activity]) -> tuple[Activity, ...]:
    unwanted = set(dropped)
    return tuple(each for each in activities if each not in unwanted)
