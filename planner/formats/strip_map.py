"""What a map shows of a plan's areas, in the window and in print: strips by date, and the ground done and missing."""

import math
from collections.abc import Sequence
from datetime import date, timedelta
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from planner.earth.ellipsoid import lat_lon_deg, normal_at
from planner.earth.regions import united
from planner.earth.shapes import Shapes
from planner.earth.time import DAY_S
from planner.formats.colours import date_colour
from planner.formats.wording import month_day_text
from planner.scenario.places import AreaTarget
from planner.support.arrays import Floats, Ints, unit
from planner.support.task import Task

if TYPE_CHECKING:
    from planner.scheduling.schedule import Schedule

_MOST_DATES = 10
_LABEL_SHARES = (0.5, 0.3, 0.7, 0.12)  # Along a scan, best first.
_ARROW_SHARES = (0.88, 0.9)


class DatedStrips(NamedTuple):
    label: str  # A day, or a run of them, in UTC.
    colour: str
    rings: Shapes


class StripMap(NamedTuple):
    """In longitude and latitude. The arrays have a row for each strip."""

    dates: list[DatedStrips]
    earlier: Shapes  # What the history has collected.
    missing: Shapes
    numbers: Floats  # NaN for none.
    sizes_deg: Floats  # The side of a square of its area.
    label_places_deg: Floats  # Several for each, best first.
    arrows_deg: Floats  # Two places near a scan's end, in the order in which it passes them; NaN if it is no scan.


def strip_map(schedule: "Schedule", rows: Sequence[int], numbers: Floats, areas: Sequence[int], task: Task) -> StripMap:
    """Of the strips at `rows`, and of those areas. `numbers` has one for each activity."""
    strips = np.array([schedule.strips[row] for row in rows], dtype=object)
    is_drawn = ~shapely.is_empty(strips).astype(bool)
    strips, drawn = strips[is_drawn], np.array(rows, dtype=np.int64)[is_drawn]
    ends_deg = np.array([schedule.activities[row].scan or [math.nan] * 4 for row in drawn.tolist()]).reshape(-1, 2, 2)
    places_deg = _along(ends_deg, _LABEL_SHARES)
    is_rolled = np.isnan(ends_deg[:, 0, 0])
    places_deg[is_rolled] = shapely.get_coordinates(shapely.point_on_surface(strips[is_rolled]))[:, None]
    sizes_deg = np.sqrt(shapely.area(strips) * np.cos(np.radians(places_deg[:, 0, 1])))
    dates = _by_date(strips, (schedule.replay.start_utc_s[drawn] // DAY_S).astype(np.int64))
    done_and_missing = _done_and_missing(schedule, areas, task)
    return StripMap(dates, *done_and_missing, numbers[drawn], sizes_deg, places_deg, _along(ends_deg, _ARROW_SHARES))


def _along(ends_lat_lon_deg: Floats, shares: Sequence[float]) -> Floats:
    """For each pair of ends, longitudes and latitudes on the shortest way between them."""
    ends, weights = normal_at(ends_lat_lon_deg[..., 0], ends_lat_lon_deg[..., 1]), np.array(shares)[:, None]
    places = unit(ends[:, :1] * (1 - weights) + ends[:, 1:] * weights)
    return np.stack(lat_lon_deg(places.reshape(-1, 3))[::-1], axis=-1).reshape(-1, len(shares), 2)


def _by_date(strips: NDArray[np.object_], days: Ints) -> list[DatedStrips]:
    """A colour for each day that has strips, or for each run of days if there are too many to tell apart."""
    if not len(days):
        return []
    days_each = 1 if len(np.unique(days)) <= _MOST_DATES else math.ceil((np.ptp(days) + 1) / _MOST_DATES)
    runs, dates = (days - days.min()) // days_each, []
    for place, run in enumerate(used := np.unique(runs)):
        ends = (date(1970, 1, 1) + timedelta(days=int(day)) for day in np.sort(days[runs == run])[[0, -1]])
        label = " – ".join(dict.fromkeys(map(month_day_text, ends)))
        rings = Shapes.of_regions(strips[runs == run].tolist())
        dates.append(DatedStrips(label, date_colour(place, len(used)), rings))
    return dates


def _done_and_missing(schedule: "Schedule", areas: Sequence[int], task: Task) -> tuple[Shapes, Shapes]:
    problem, earlier, missing = schedule.problem, [], []
    for area in areas:
        task.check()
        target = schedule.scenario.targets[area]
        assert isinstance(target, AreaTarget)
        if has_past := (past := problem.progress.get(target.name)) and past.done:
            earlier.append(united([target.geometry.region.difference(problem.open_ground(area))]))
        if schedule.plan.inputs or has_past:  # Before any plan, all of it would be marked.
            missing.append(schedule.credit.missing_ground[area])
    return Shapes.of_regions(earlier), Shapes.of_regions(missing)
