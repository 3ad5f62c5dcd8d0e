"""A plan's images as the history keeps them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from planner.earth.regions import united
from planner.scenario.geometry import geojson_of
from planner.scenario.history import PastImage
from planner.scenario.plan import Activity
from planner.scheduling.check.ground import ground_of
from planner.support.task import Task

if TYPE_CHECKING:
    from planner.scheduling.schedule import Schedule

_TOLERANCE_DEG, _DECIMALS = 1e-5, 6  # About a metre, and a tenth of that.
_WORLD = shapely.box(-180, -90, 180, 90)


def past_images(schedule: "Schedule", images: Sequence[Activity], task: Task) -> list[PastImage]:
    """One without a mark counts as taken."""
    outcomes, targets = (
        {each.image: each.outcome for each in schedule.scenario.planning.marks},
        schedule.scenario.targets,
    )
    also_served, found = schedule.credit.also_served, []
    for image in images:
        task.check()
        others = also_served.get(row := schedule.rows[image], [])
        values = {
            "image": image,
            "outcome": outcomes.get(image, "taken"),
            "is_assumed": image not in outcomes,
            "also_serves": [targets[each].name for each in others],
            "ground": _outline(_ground(schedule, row, others, task)) if row in schedule.strips else None,
        }
        found.append(PastImage.model_validate(values))
    return found


def _ground(schedule: "Schedule", row: int, others: list[int], task: Task) -> shapely.MultiPolygon:
    """Another area may lie at another height, or have other constraints; round it, the strip is as it is there."""
    ground, areas = schedule.strips[row], [each for each in others if not schedule.problem.is_point[each]]
    pairs = [(row, area) for area in areas]
    for area, own in zip(areas, ground_of(schedule.replay, pairs, task) if pairs else [], strict=True):
        if not own.equals_exact(schedule.strips[row], _TOLERANCE_DEG):
            near = shapely.envelope(schedule.problem.open_ground(area))
            home = schedule.problem.open_ground(int(schedule.replay.target[row]))
            ground = united([ground.difference(near.difference(home)), own.intersection(near.difference(home))])
    return ground


def _outline(ground: shapely.MultiPolygon) -> dict[str, Any] | None:
    """With few vertices and digits. It is widened first, so that no sliver opens between strips that met."""
    wider = ground.buffer(1.2 * _TOLERANCE_DEG, join_style="mitre", mitre_limit=2).simplify(_TOLERANCE_DEG)
    rounded = shapely.transform(united([wider.intersection(_WORLD)]), lambda points: np.round(points, _DECIMALS))
    return None if rounded.is_empty else geojson_of(rounded)
