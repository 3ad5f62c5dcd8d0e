"""The analyst's changes to a plan. Each gives the scenario's new `planning` and `plan`, and checks no rule.

The views of a stereo set are changed together. What is frozen is not changed: that raises `InputError`.
"""

import math
from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from planner.scenario.model import Scenario
from planner.scenario.plan import Activity
from planner.scheduling.daily.freezing import activities_of
from planner.scheduling.phrases import image_text, moment_text
from planner.scheduling.stereo_sets import with_other_views
from planner.support.errors import InputError

Changes = dict[str, Any]


def pinning(scenario: Scenario, images: Sequence[Activity]) -> Changes:
    pinned = tuple(dict.fromkeys([*scenario.planning.pinned, *_whole_sets(scenario, images)]))
    return {"planning": scenario.planning.changed(pinned=pinned)}


def unpinning(scenario: Scenario, images: Sequence[Activity]) -> Changes:
    pinned = _without(scenario.planning.pinned, _whole_sets(scenario, images))
    return {"planning": scenario.planning.changed(pinned=pinned)}


def forbidding(scenario: Scenario, images: Sequence[Activity]) -> Changes:
    planning, images = scenario.planning, _whole_sets(scenario, images)
    _require_unfrozen(scenario, images)
    planning = planning.changed(pinned=_without(planning.pinned, images), forbidden=(*planning.forbidden, *images))
    plan = scenario.plan and scenario.plan.changed(activities=_without(scenario.plan.activities, images))
    return {"planning": planning, "plan": plan}


def allowing(scenario: Scenario, images: Sequence[Activity]) -> Changes:
    bans = scenario.planning.forbidden
    return {"planning": scenario.planning.changed(forbidden=_without(bans, with_other_views(scenario, images, bans)))}


def moving(scenario: Scenario, image: Activity, later_s: float) -> tuple[Activity, Changes]:
    """It is pinned where it lands. On a time grid it moves by at least a step."""
    later_s = math.copysign(max(abs(later_s), scenario.planning.time_step_s or 0), later_s)
    shift = timedelta(seconds=round(_on_the_grid(scenario, image.span_utc_s[0] + later_s) - image.span_utc_s[0], 3))
    views = _whole_sets(scenario, [image])
    moved = [each.changed(start=each.start + shift, stop=each.stop + shift) for each in views]
    _require_unfrozen(scenario, views)
    if (frozen := scenario.planning.frozen) and min(each.start for each in moved) < frozen.until:
        raise InputError(f"nothing can be moved into the frozen hours, which last until {moment_text(frozen.until)}")
    planning = scenario.planning.changed(pinned=(*_without(scenario.planning.pinned, views), *moved))
    plan = scenario.plan and scenario.plan.changed(activities=(*_without(scenario.plan.activities, views), *moved))
    return moved[0], {"planning": planning, "plan": plan}


def _on_the_grid(scenario: Scenario, utc_s: float) -> float:
    """The nearest start that the time grid allows."""
    step_s, origin_utc_s = scenario.planning.time_step_s or 1e-3, round(scenario.span_utc_s[0], 3)
    return origin_utc_s + step_s * round((utc_s - origin_utc_s) / step_s)


def _whole_sets(scenario: Scenario, images: Sequence[Activity]) -> list[Activity]:
    return with_other_views(scenario, images, activities_of(scenario))


def _require_unfrozen(scenario: Scenario, images: Sequence[Activity]) -> None:
    frozen = set(scenario.planning.frozen.activities if scenario.planning.frozen else ())
    if fixed := [each for each in images if each in frozen]:
        raise InputError(f"{image_text(fixed[0])} is frozen; unfreeze the plan to change it")


def _without(activities: Sequence[Activity], dropped: Sequence[Activity]) -> tuple[Activity, ...]:
    unwanted = set(dropped)
    return tuple(each for each in activities if each not in unwanted)
