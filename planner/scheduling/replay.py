"""Flying a list of activities: where each satellite points and what its recorder holds.

It asks the propagators directly, and takes nothing from the search.
"""

from collections.abc import Sequence

import numpy as np

from planner.scenario.plan import Activity
from planner.scenario.sensor import AgilePointing, RollPointing
from planner.scheduling.setting import Setting
from planner.sensors.platform import Platform, Pose
from planner.support.arrays import Floats, Ints, angle_between_rad, dot, unit
from planner.support.task import Task

UNKNOWN = -1
_NO_DATA_GBIT = 1e-7


class Replay:
    """Each array has a row for each activity, and NaN where a figure does not apply. They must be in order of time."""

    def __init__(self, setting: Setting, activities: Sequence[Activity], task: Task) -> None:
        self.setting, self.activities, count = setting, activities, len(activities)
        numbers = np.array([_numbers(setting, each) for each in activities], dtype=np.int64).reshape(-1, 3)
        self.satellite, self.sensor, self.target = numbers.T
        self.is_image = np.array([each.is_image for each in activities], dtype=bool)
        self.is_known = (self.satellite >= 0) & (self.target >= 0) & ((self.sensor >= 0) | ~self.is_image)
        self.start_utc_s, self.stop_utc_s = np.array([each.span_utc_s for each in activities]).reshape(-1, 2).T
        self.duration_s = np.array([(each.stop - each.start).total_seconds() for each in activities])
        self.before = np.full(count, UNKNOWN)  # The satellite's last image.
        self.slew_s, self.data_gbit, self.recorder_gbit, self.delivered_utc_s = np.full((4, count), np.nan)
        self.recorder_curves: dict[int, Floats] = {}  # Rows of time and Gbit.
        self.attitude = np.full((count, 3, 3), np.nan)  # Where z is turned to at the start, middle and stop.
        self.middle = Pose(*np.full((len(Pose._fields), count, 3), np.nan))
        for index in np.unique(self.satellite[self.is_known]).tolist():
            task.check()
            self._aim(index, self.images_of(index))
            self._record(index, self.rows_of(index))

    def rows_of(self, satellite: int) -> Ints:
        return np.flatnonzero(self.is_known & (self.satellite == satellite))

    def images_of(self, satellite: int) -> Ints:
        rows = self.rows_of(satellite)
        return rows[self.is_image[rows]]

    def _aim(self, index: int, rows: Ints) -> None:
        setting, satellite = self.setting, self.setting.scenario.satellites[index]
        platform = Platform(satellite, setting.scenario)
        if not len(rows) or not platform.life.spans_utc_s:
            return
        utc_s = np.linspace(self.start_utc_s[rows], self.stop_utc_s[rows], 3, axis=1).ravel()
        # An image at a time without an orbit breaks another rule.
        nearest_utc_s = np.array([utc_s.clip(*span) for span in platform.life.spans_utc_s])
        pose = platform.pose(nearest_utc_s[np.abs(nearest_utc_s - utc_s).argmin(axis=0), np.arange(len(utc_s))])
        for own, values in zip(self.middle, pose, strict=True):
            own[rows] = values[1::3]
        sight = unit(np.repeat(setting.places_itrf_km[self.target[rows]], 3, axis=0) - pose.position_km)
        sights = np.stack([dot(sight, axis) for axis in (pose.forward, pose.right, pose.down)], -1).reshape(-1, 3, 3)
        strip_roll_deg = np.array([self.activities[row].roll_deg or 0.0 for row in rows])[:, None]
        is_point, is_steered = setting.is_point[self.target[rows], None], np.zeros(len(rows), dtype=bool)
        for number in np.unique(self.sensor[rows]):
            own, pointing = self.sensor[rows] == number, setting.sensors[number][1].pointing
            roll_deg = np.degrees(np.arctan2(sights[..., 1], sights[..., 2]))
            if isinstance(pointing, RollPointing):
                roll_deg = roll_deg.clip(pointing.min_deg, pointing.max_deg)
            is_steered[own] = setting.sensors[number][1].is_steered
            roll_rad = np.radians(np.where(is_point, roll_deg, strip_roll_deg)) * is_steered[:, None]
            forward = sights[..., 0] * is_point * isinstance(pointing, AgilePointing)
            level = np.sqrt(1 - forward**2)
            self.attitude[rows[own]] = np.stack([forward, level * np.sin(roll_rad), level * np.cos(roll_rad)], -1)[own]
        self.before[rows[1:]] = rows[:-1]
        if slew := satellite.slew:
            turn_deg = np.degrees(angle_between_rad(self.attitude[rows[:-1], 2], self.attitude[rows[1:], 0]))
            self.slew_s[rows[1:]] = (slew.settle_s + turn_deg / slew.rate_deg_s) * (is_steered[1:] | is_steered[:-1])

    def _record(self, index: int, rows: Ints) -> None:
        """The oldest data goes down first."""
        sending_gbit_s = self.setting.scenario.satellites[index].downlink_gbit_s or 0
        level_gbit, curve, aboard = 0.0, [(self.setting.scenario.span_utc_s[0], 0.0)], list[tuple[int, float]]()
        recorded_gbit = sent_gbit = 0.0
        for row in rows.tolist():
            start_utc_s, length_s = self.start_utc_s[row], self.duration_s[row]
            curve.append((start_utc_s, level_gbit))
            if self.is_image[row]:
                moved_gbit = (self.setting.sensors[self.sensor[row]][1].data_gbit_s or 0) * length_s
                level_gbit, recorded_gbit = level_gbit + moved_gbit, recorded_gbit + moved_gbit
                aboard += [(row, recorded_gbit)] if moved_gbit else []
            else:
                moved_gbit = min(level_gbit, sending_gbit_s * length_s)
                length_s = moved_gbit / sending_gbit_s if sending_gbit_s else 0
                while moved_gbit and aboard and aboard[0][1] <= sent_gbit + moved_gbit + _NO_DATA_GBIT:
                    image, through_gbit = aboard.pop(0)
                    self.delivered_utc_s[image] = start_utc_s + (through_gbit - sent_gbit) / sending_gbit_s
                level_gbit, sent_gbit = level_gbit - moved_gbit, sent_gbit + moved_gbit
            curve.append((start_utc_s + length_s, level_gbit))
            self.data_gbit[row], self.recorder_gbit[row] = moved_gbit, level_gbit
        if recorded_gbit:
            self.recorder_curves[index] = np.array([*curve, (self.setting.scenario.span_utc_s[1], level_gbit)])

    def slews_utc_s(self) -> tuple[Ints, Floats]:
        """The images that follow a turn, and the span of each turn: it ends as the image starts."""
        rows = np.flatnonzero(self.slew_s > 0)
        return rows, np.column_stack([self.start_utc_s[rows] - self.slew_s[rows], self.start_utc_s[rows]])


def _numbers(setting: Setting, activity: Activity) -> tuple[int, int, int]:
    return (
        setting.satellite_numbers.get(activity.satellite, UNKNOWN),
        setting.sensor_numbers.get((activity.satellite, activity.sensor), UNKNOWN) if activity.is_image else UNKNOWN,
        (setting.target_numbers if activity.is_image else setting.station_numbers).get(activity.target, UNKNOWN),
    )
