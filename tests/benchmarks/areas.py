"""Windows of areas: many small ones under each kind of sensor, one under a large fleet, and countries. Run it alone.

Words on the command line choose the workloads. Only the countries need ../shared.
"""

import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
import shapely

import planner
from planner.scenario.file import from_values

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
import cases

DAYLIGHT = {"min_sun_elevation_deg": 10}
AGILE = cases.rectangle(0.8, 0.01, mode="agile", max_off_nadir_deg=30)
ROLLING = cases.rectangle(0.8, 0.01, mode="roll", min_deg=-30, max_deg=30)
COUNTRIES = "Canada", "Indonesia", "Norway", "Ukraine"


def flown(targets, sensors, days, constraints=DAYLIGHT):
    rng = np.random.default_rng(1)
    orbits = (cases.tle(rng.uniform(14.3, 15.2), angles_deg=rng.uniform(0, 360, 3)) for _ in sensors)
    fleet = [{"name": str(k), "orbit": orbit, "sensors": [sensors[k]]} for k, orbit in enumerate(orbits)]
    return cases.scenario(targets=targets, hours=24 * days, constraints=constraints) | {"satellites": fleet}


def small(sensor, constraints=DAYLIGHT):
    boxes = np.random.default_rng(2).uniform([-179, -55, 0.04, 0.04], [179, 65, 0.2, 0.15], (2000, 4))
    targets = [cases.area(shapely.box(x, y, x + dx, y + dy), str(k)) for k, (x, y, dx, dy) in enumerate(boxes)]
    return flown(targets, [sensor] * 10, 2, constraints)


def fleet():
    turn = np.linspace(0, 2 * np.pi, 9, endpoint=False)
    region = shapely.Polygon(np.column_stack([10 + np.cos(turn), 48 + 0.67 * np.sin(turn)]))
    return flown([cases.area(region)], ([AGILE, ROLLING, cases.rectangle(10, 0.01)] * 85)[:253], 3)


def countries():
    import pyogrio.raw

    path = cases.SHARED / "samples/targets/ne_110m_admin_0_countries.zip"
    _, _, outlines, (names,) = pyogrio.raw.read(path, columns=["NAME"])
    targets = [cases.area(shapely.from_wkb(outlines[list(names).index(name)]), name) for name in COUNTRIES]
    return flown(targets, [AGILE, ROLLING, cases.rectangle(10, 0.01)], 3)


def coast():
    turn = np.linspace(0, 2 * np.pi, 20_000, endpoint=False)
    radius = 3 + 0.3 * np.sin(40 * turn) + 0.01 * np.sin(2857 * turn)
    region = shapely.Polygon(np.column_stack([10 + radius * np.cos(turn), 45 + radius * np.sin(turn)]))
    return flown([cases.area(region)], [AGILE, ROLLING, cases.rectangle(10, 0.01)], 10)


WORKLOADS = {
    "small, agile": partial(small, AGILE),
    "small, rolling": partial(small, ROLLING),
    "small, fixed cone": partial(small, cases.cone(30)),
    "small, fixed pushbroom": partial(small, cases.rectangle(10, 0.01)),
    "small, pitched frame": partial(small, cases.rectangle(20, 3, pitch_deg=20)),
    "small, radar": partial(
        small,
        cases.rectangle(2, 0.2, mode="roll", min_deg=-50, max_deg=50),
        {"min_incidence_deg": 20, "max_incidence_deg": 45, "side": "right"},
    ),
    "150 km, 253 satellites": fleet,
    "coast of 20,000 corners": coast,
} | ({"countries": countries} if cases.SHARED.is_dir() else {})


if __name__ == "__main__":
    planner.find_windows(from_values(flown([cases.area(shapely.box(0, -80, 90, 80))], [AGILE], 1)))
    for name, build in WORKLOADS.items():
        if all(word in name for word in sys.argv[1:]):
            scenario = from_values(build())
            began_s, began_cpu_s = time.perf_counter(), time.process_time()
            count = len(planner.find_windows(scenario))
            taken_s, cpu_s = time.perf_counter() - began_s, time.process_time() - began_cpu_s
            print(f"{name}: {count:,} windows, {taken_s:.2f} s, {cpu_s:.2f} s of processor time", flush=True)
