"""The timeline's picture: a lane for each satellite or target. No Qt here."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from planner.access.windows import Windows
from planner.earth.ellipsoid import normal_at
from planner.earth.night import sun_direction_itrf
from planner.earth.time import Span
from planner.scenario.places import target_lon_lat_deg
from planner.scenario.satellite import Satellite
from planner.sensors.platform import Platform, platform_key
from planner.support.arrays import Flags, Floats, Ints, dot
from planner.support.cache import Cache

LANE_PX = 17
_BAR_PX = slice(3, LANE_PX - 4)
_LEAST_BAR_PX = 2
_DAYLIGHT_SAMPLES = 600


@dataclass(frozen=True, eq=False)
class Lanes:
    windows: Windows
    rows: Ints  # The windows that pass the table's filter.
    by_target: bool
    cache: Cache

    @property
    def names(self) -> list[str]:
        scenario = self.windows.scenario
        return (
            [each.name for each in scenario.targets] if self.by_target else [each.name for each in scenario.satellites]
        )

    def lane_of(self, rows: Ints) -> Ints:
        return self.windows.coded("target", rows)[1] if self.by_target else self.windows.satellite_indices(rows)

    @cached_property
    def _by_lane(self) -> tuple[Ints, Ints]:
        lanes = self.lane_of(self.rows)
        order = np.argsort(lanes, kind="stable")
        return self.rows[order], lanes[order]

    def rows_in(self, first_lane: int, stop_lane: int) -> Ints:
        rows, lanes = self._by_lane
        return rows[slice(*np.searchsorted(lanes, [first_lane, stop_lane]))]

    def nearest(self, lane: int, utc_s: float, within_s: float) -> int | None:
        rows = self.rows_in(lane, lane + 1)
        away_s = np.maximum(self.windows.raw("start")[rows] - utc_s, utc_s - self.windows.raw("stop")[rows])
        return int(rows[away_s.argmin()]) if len(rows) and away_s.min() <= within_s else None

    def picture(self, lanes: range, span_utc_s: Span, width_px: int, colours: NDArray[np.uint8]) -> NDArray[np.uint8]:
        """[y, x, RGB]. `colours` are those of night, day, a lane's border, and then the satellites."""
        start_utc_s, stop_utc_s = span_utc_s
        px_per_s = width_px / (stop_utc_s - start_utc_s)
        sample_utc_s = np.linspace(start_utc_s, stop_utc_s, _DAYLIGHT_SAMPLES)
        shade = self._daylight(lanes, sample_utc_s)[:, np.arange(width_px) * _DAYLIGHT_SAMPLES // width_px].astype(
            np.uint8
        )
        rows = self.rows_in(lanes.start, lanes.stop)
        left, right = ((self.windows.raw(key)[rows] - start_utc_s) * px_per_s for key in ("start", "stop"))
        shown = (right >= 0) & (left < width_px)
        rows, left = rows[shown], left[shown].clip(0, width_px - _LEAST_BAR_PX).astype(np.int64)
        lengths = np.maximum(right[shown].clip(0, width_px).astype(np.int64) - left, _LEAST_BAR_PX)
        bars = shade.copy()
        x = np.repeat(left - np.cumsum(lengths) + lengths, lengths) + np.arange(lengths.sum())
        ink = 3 + self.windows.satellite_indices(rows) % (len(colours) - 3)
        bars[np.repeat(self.lane_of(rows) - lanes.start, lengths), x] = np.repeat(ink, lengths)
        picture = np.repeat(colours[shade][:, None], LANE_PX, axis=1)
        picture[:, _BAR_PX], picture[:, -1] = colours[bars][:, None], colours[2]
        return picture.reshape(-1, width_px, 3)

    def _daylight(self, lanes: range, utc_s: Floats) -> Flags:
        """At the target, or under the satellite."""
        scenario, sun = self.windows.scenario, sun_direction_itrf(utc_s)
        if self.by_target:
            lon_deg, lat_deg = target_lon_lat_deg(scenario.targets[lanes.start : lanes.stop]).T
            return dot(normal_at(lat_deg, lon_deg)[:, None], sun) > 0

        def under(satellite: Satellite) -> Flags:
            platform = Platform(satellite, scenario)
            lit = platform.life.includes(utc_s)
            lit[lit] = dot(platform.position_itrf_km(utc_s[lit]), sun[lit]) > 0
            return lit

        return np.array(
            [
                self.cache.get((platform_key(satellite, scenario), utc_s[0], utc_s[-1]), partial(under, satellite))
                for satellite in scenario.satellites[lanes.start : lanes.stop]
            ]
        )
