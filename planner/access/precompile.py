"""Compiling the kernels ahead of their first use."""

import subprocess
import sys
from contextlib import suppress

from planner.support.kernel_cache import kernels_are_cached, mark_kernels_cached
from planner.support.task import Task


def compile_in_background(task: Task) -> None:
    """Wait while another process fills the cache: in this one the compiler would hold the GIL.

    If that process fails, the kernels still compile at their first use.
    """
    if kernels_are_cached():
        return
    quiet, command = subprocess.DEVNULL, [sys.executable, "-P", "-m", __name__]
    with suppress(OSError), subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet) as compiler:
        try:
            while compiler.poll() is None:
                task.report("Preparing the engine (first launch only)")
                with suppress(subprocess.TimeoutExpired):
                    compiler.wait(0.05)
        finally:
            compiler.kill()


def _compile_here() -> None:
    from planner.access.search import find_windows
    from planner.scenario.file import from_values
    from planner.sensors.detail import DRAFT
    from planner.sensors.platform import Platform
    from planner.sensors.swath import swath_outlines

    start, stop = "2026-01-01T00:00Z", "2026-01-01T00:10Z"
    state = {"epoch": start, "position_km": [7000, 0, 0], "velocity_km_s": [0, 0, 7.6], "frame": "teme"}
    sensor = {"name": "any", "field_of_view": {"shape": "cone", "half_angle_deg": 30}}
    satellite = {
        "name": "any",
        "orbit": {"kind": "state", "propagator": "numerical", **state},
        "sensors": [sensor],
    }
    targets = [{"name": "any", "lat_deg": 0, "lon_deg": 0}]
    scenario = from_values({"format": 1, "start": start, "stop": stop, "satellites": [satellite], "targets": targets})
    find_windows(scenario)
    (built,) = scenario.satellites
    swath_outlines(
        Platform(built, scenario), built.sensors[0], scenario.constraints, scenario.span_utc_s, DRAFT, Task()
    )
    mark_kernels_cached()


if __name__ == "__main__":
    _compile_here()
