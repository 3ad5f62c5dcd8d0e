"""The ground track."""

from planner.earth.lonlat import path_to_lines
from planner.sensors.detail import Detail
from planner.sensors.platform import Platform
from planner.support.arrays import Floats


def track_lines(platform: Platform, until_utc_s: float, detail: Detail) -> list[Floats]:
    """Lines of longitude and latitude in the order flown, cut at 180°."""
    utc_s = platform.even_times_utc_s(detail.track_step_s, until_utc_s)
    if not len(utc_s):
        return []
    return path_to_lines(platform.earth.normal_through(platform.position_itrf_km(utc_s)), detail.tolerance_rad)
