"""Compiling the kernels of the scheduler. They are apart, so that the first launch does not wait for them."""

from planner.access.precompile import smallest_scenario
from planner.scheduling.bound.graph import load_kernels
from planner.scheduling.planning import find_schedule
from planner.support.kernel_cache import mark_kernels_cached
from planner.support.task import Task

if __name__ == "__main__":
    scenario = smallest_scenario()
    (satellite,) = scenario.satellites
    sensor = satellite.sensors[0].changed(pointing={"mode": "agile", "max_off_nadir_deg": 89})
    satellite = satellite.changed(sensors=(sensor,), slew={"rate_deg_s": 1})
    point = {"name": "point", "lat_deg": 10, "lon_deg": -102}  # Near the track.
    pair = point | {"name": "pair", "stereo": {"min_convergence_deg": 1, "max_convergence_deg": 90}}
    targets = [
        point,
        pair,
        {"name": "area", "geometry": {"type": "Polygon", "coordinates": [[[-102, 9], [-101, 9], [-101, 10]]]}},
    ]
    find_schedule(
        scenario.changed(satellites=(satellite,), targets=targets, planning={"share_images": True}), iterations=1
    )
    load_kernels(Task())
    mark_kernels_cached("planner.scheduling.precompile")
