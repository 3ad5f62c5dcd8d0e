"""The ground track."""

from planner.earth.lonlat import path_to_lines
from planner.earth.time import Span
from planner.sensors.detail import Detail
from planner.sensors.platform import Platform
from planner.support.arrays import Floats


def track_lines(platform: Platform, span_utc_s: Span, detail: Detail) -> list[Floats]:
    """Lines of longitude and latitude in the order flown, cut at 180°."""
    paths_km = map(platform.position_itrf_km, platform.even_times_utc_s(detail.track_step_s, span_utc_s))
    return [line for km in paths_km for line in path_to_lines(platform.earth.normal_through(km), detail.tolerance_rad)]
