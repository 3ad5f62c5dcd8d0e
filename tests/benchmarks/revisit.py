"""Global revisit figures on a million cells: 10 satellites with 290 km swaths. Run it alone."""

import resource
import subprocess
import sys
import time
from datetime import UTC, datetime, timedelta

import numpy as np

import planner
from planner.scenario.file import from_values

RESOLUTION_KM = 28.28


def fleet(days):
    start = datetime(2026, 3, 1, tzinfo=UTC)
    view = {"shape": "rectangle", "cross_half_angle_deg": 10.43, "along_half_angle_deg": 0.01}
    designed = planner.design("walker-delta", epoch=start, height_km=786, satellites=10, planes=5, phasing=1)
    satellites = [
        {"name": each.name, "orbit": each.orbit, "sensors": [{"name": "camera", "field_of_view": view}]}
        for each in designed.satellites
    ]
    return from_values({"format": 1, "start": start, "stop": start + timedelta(days), "satellites": satellites})


def measure(days):
    planner.merit_maps(fleet(0.1), resolution_km=500)
    scenario, began = fleet(days), time.perf_counter()
    looks = planner.merit_maps(scenario, resolution_km=RESOLUTION_KM)["looks"]
    taken_s, peak_mb = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{days:g} days: {looks.size:,} cells, {np.sum(looks):,.0f} looks, {taken_s:.1f} s, {peak_mb:.0f} MB")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        measure(float(sys.argv[1]))
    else:
        for days in "10", "100":  # Each in its own process, for its own peak of memory.
            subprocess.run([sys.executable, __file__, days], check=True)
