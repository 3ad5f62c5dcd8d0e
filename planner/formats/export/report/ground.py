"""What a report's maps show: its targets, and the ground that their images take."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from planner.earth.ellipsoid import ELLIPSOIDS
from planner.earth.shapes import Shapes
from planner.formats.export.product import Product
from planner.formats.export.scope import chosen_servings, chosen_targets, visible_targets
from planner.formats.prospects import Prospects
from planner.formats.servings import Servings, is_served_at_all, strip_numbers
from planner.formats.strip_map import StripMap, strip_map
from planner.scenario.model import Scenario
from planner.scenario.places import AreaTarget, Target, target_lon_lat_deg
from planner.scenario.sensor import Rectangle, Sensor
from planner.sensors.aimed import aimed_footprints
from planner.sensors.platform import Platform
from planner.support.arrays import Flags, Floats, Ints
from planner.support.task import Task

if TYPE_CHECKING:
    from planner.scheduling.schedule import Schedule

MOST_FOOTPRINTS = 5000
_FRAME_DEG = 0.1 * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]])  # Round a point that lies in a strip.
_LINE_SCANNER_RATIO, _MOST_SCENE_HALF_ANGLE_DEG = 3, 12.0


class Footprint(NamedTuple):
    target: int
    satellite: int
    rings: Shapes  # In longitude and latitude, within ±180°.
    is_drawn: bool = True  # Or it only frames a close-up: a strip is drawn by date, and a shared image once.


@dataclass(frozen=True)
class Ground:
    scenario: Scenario
    indices: Ints  # Of the targets in the scenario. The next three have a row for each.
    targets: list[Target]
    lon_lat_deg: Floats
    is_imaged: Flags
    areas: Shapes
    footprints: list[Footprint]
    has_scenes: bool  # Whether a line scanner's footprint is drawn as a scene.
    is_cut: bool
    strips: StripMap | None


def ground_of(product: Product, task: Task) -> Ground:
    """A schedule's images and strips, or each point's window that is nearest the nadir."""
    scenario, schedule, windows, is_chosen = (
        product.scenario,
        product.schedule,
        product.windows,
        chosen_targets(product),
    )
    assert scenario
    is_point = np.array([not isinstance(target, AreaTarget) for target in scenario.targets], dtype=bool)
    if schedule is not None:
        footprints, has_scenes, is_cut = _of_schedule(schedule, servings := chosen_servings(product), task)
        prospects = Prospects(schedule, task)
        imaged = np.setdiff1d(servings.targets, list(prospects.set_back))
        imaged = np.union1d(imaged, np.flatnonzero(is_served_at_all(prospects.schedule)))
        row_targets = Servings.of(schedule, visible_targets(product)).row_targets(len(schedule))
        rows = [row for row in np.unique(servings.rows).tolist() if row in schedule.strips]
        areas = np.flatnonzero(is_chosen & ~is_point).tolist()
        strips = strip_map(prospects.schedule, rows, strip_numbers(schedule, row_targets), areas, task)
    else:
        assert windows is not None
        order = np.argsort(windows.raw("off_nadir_deg"))
        imaged, firsts = np.unique(windows.coded("target", order)[1], return_index=True)
        sensors, utc_s = windows.coded("sensor", order[firsts])[1], windows.raw("best_time")[order[firsts]]
        points = np.flatnonzero(is_point[imaged] & is_chosen[imaged])
        drawn, is_cut, strips = points[:MOST_FOOTPRINTS], len(points) > MOST_FOOTPRINTS, None
        footprints, has_scenes = _scenes(scenario, imaged[drawn], sensors[drawn], utc_s[drawn], task)
    indices = np.flatnonzero(is_chosen)
    targets = [scenario.targets[index] for index in indices.tolist()]
    outlines = Shapes.of_regions([target.geometry.region for target in targets if isinstance(target, AreaTarget)])
    places, footprints = target_lon_lat_deg(targets), [each for each in footprints if len(each.rings)]
    is_imaged = np.isin(indices, imaged)
    return Ground(scenario, indices, targets, places, is_imaged, outlines, footprints, has_scenes, is_cut, strips)


def _of_schedule(schedule: "Schedule", servings: Servings, task: Task) -> tuple[list[Footprint], bool, bool]:
    """Also whether any is drawn as a scene, and whether some are left out."""
    replay, scenario, is_point = schedule.replay, schedule.scenario, schedule.problem.is_point
    rows = np.unique(servings.rows[is_point[replay.target[servings.rows]]])
    drawn, footprints = rows[:MOST_FOOTPRINTS], []
    utc_s = (replay.start_utc_s[drawn] + replay.stop_utc_s[drawn]) / 2
    scenes, has_scenes = _scenes(scenario, replay.target[drawn], replay.sensor[drawn], utc_s, task)
    scene_of = dict(zip(drawn.tolist(), scenes, strict=True))
    for row, targets in servings.by_row().items():
        for place, target in enumerate(targets):
            if row in scene_of:
                footprints.append(scene_of[row]._replace(target=target, is_drawn=not place))
            elif row in schedule.strips:
                frame = target_lon_lat_deg([scenario.targets[target]]) + _FRAME_DEG
                footprints.append(Footprint(target, int(replay.satellite[row]), Shapes.of([frame]), is_drawn=False))
    return footprints, has_scenes, len(rows) > len(drawn)


def _scenes(
    scenario: Scenario, targets: Ints, sensors: Ints, utc_s: Floats, task: Task
) -> tuple[list[Footprint], bool]:
    pairs = [(index, sensor) for index, each in enumerate(scenario.satellites) for sensor in each.sensors]
    places = [(t.lat_deg, t.lon_deg, t.height_m / 1e3) for t in map(scenario.targets.__getitem__, targets.tolist())]
    places_km = ELLIPSOIDS[scenario.earth].position_itrf_km(*np.reshape(places, (-1, 3)).T)
    footprints, has_scenes = {}, False
    for number in np.unique(sensors).tolist():
        task.check()
        (satellite, sensor), own = pairs[number], sensors == number
        framing, platform = _framing(sensor), Platform(scenario.satellites[satellite], scenario)
        has_scenes |= framing is not sensor
        for place, outlines in zip(
            np.flatnonzero(own).tolist(), aimed_footprints(platform, framing, utc_s[own], places_km[own]), strict=True
        ):
            footprints[place] = Footprint(int(targets[place]), satellite, Shapes.of(outlines).wrapped())
    return [footprints[place] for place in range(len(targets))], has_scenes


def _framing(sensor: Sensor) -> Sensor:
    """A line scanner sees a line at any instant, which on a map would be a hair and not an image."""
    view = sensor.field_of_view
    if not isinstance(view, Rectangle):
        return sensor
    along_deg = min(view.cross_half_angle_deg, _MOST_SCENE_HALF_ANGLE_DEG)
    if along_deg < _LINE_SCANNER_RATIO * view.along_half_angle_deg:
        return sensor
    return sensor.changed(field_of_view=view.changed(along_half_angle_deg=along_deg))
