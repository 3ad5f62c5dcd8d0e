"""A week of a low orbit with J2, Sun, Moon and drag: python tests/benchmarks/numerical.py"""

import statistics
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import numpy as np
from cases import elements, scenario

from planner.orbits.build import build_propagator
from planner.scenario.file import from_values


def week_s(model, raan_deg):
    """Each node gives a new orbit, so that nothing comes from a cache."""
    drag = {"model": model, "mass_kg": 500, "area_m2": 4}
    loaded = from_values(
        scenario(elements(6778.0, 0.001, 51.6, propagator="numerical", raan_deg=raan_deg, drag=drag), hours=168)
    )
    started = time.perf_counter()
    build_propagator(loaded.satellites[0].orbit).states_teme(np.arange(*loaded.span_utc_s, 60))
    return time.perf_counter() - started


if __name__ == "__main__":
    for model, target in ("exponential", " (target 0.5)"), ("msis", ""):
        print(f"{model}: {statistics.median([week_s(model, node) for node in range(6)][1:]):.3f} s{target}")
