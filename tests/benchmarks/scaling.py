"""Time and memory at a usual size and at ten times that; and the largest jobs that the limits promise.

Each job is a whole command. What the smallest job takes is counted off before the two are compared.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import shapely

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
import cases

COMMAND = Path(sys.executable).with_name("swath-planner")


def scenario(satellites, targets, days):
    rng, values = np.random.default_rng(1), cases.scenario(hours=24 * days)
    sensor, slew = cases.cone(1, mode="agile", max_off_nadir_deg=30), {"rate_deg_s": 2, "settle_s": 3}
    orbits = (
        cases.elements(propagator="j2", raan_deg=a, mean_anomaly_deg=b) for a, b in rng.uniform(0, 360, (satellites, 2))
    )
    fleet = [{"name": str(k), "orbit": orbit, "sensors": [sensor], "slew": slew} for k, orbit in enumerate(orbits)]
    return json.dumps(values | {"satellites": fleet, "targets": cases.scattered(rng, targets)})


def table(rows):
    places = cases.scattered(np.random.default_rng(1), rows)
    return "name,lat,lon\n" + "".join(f"{t['name']},{t['lat_deg']:.5f},{t['lon_deg']:.5f}\n" for t in places)


def outline(vertices):
    turn = np.linspace(0, 2 * np.pi, vertices, endpoint=False)
    radius = 3 + 0.3 * np.sin(40 * turn) + np.sin(vertices // 7 * turn) * 10 / vertices
    return shapely.Polygon(np.column_stack([10 + radius * np.cos(turn), 45 + radius * np.sin(turn)]))


JOBS = {
    "windows, by targets": ("windows", lambda n: scenario(5, n, 2), 20_000),
    "windows, by satellites": ("windows", lambda n: scenario(n, 200, 1), 2000),
    "windows, by days": ("windows", lambda n: scenario(3, 500, n), 365),
    "windows of an area, by vertices": (
        "windows",
        lambda n: json.dumps(cases.scenario(targets=[cases.area(outline(n + 10))], hours=48)),
        20_000,
    ),
    "reading a table, by rows": ("targets", table, 20_000),
    "reading an area, by vertices": ("targets", lambda n: shapely.to_geojson(outline(n + 10)), 100_000),
    "a greedy schedule, by targets": ("schedule --iterations 0", lambda n: scenario(10, n, 2), 5000),
}


def measured(words, text, folder):
    (path := Path(folder, "input.json")).write_text(text)
    began = time.perf_counter()
    # Through GNU time, since a direct child's peak would count this process's memory.
    line = ["/usr/bin/time", "-f", "%M", COMMAND, *words.split(), path, "-o", Path(folder, "out.csv")]
    said = subprocess.run(line, capture_output=True, text=True, check=True).stderr
    return np.array([time.perf_counter() - began, int(said.split()[-1]) / 1024])


def main(wanted):
    with tempfile.TemporaryDirectory() as folder:
        for title, (words, make, size) in JOBS.items():
            if all(word in title for word in wanted):
                # The machine's speed drifts, so the small jobs are run on both sides of the large one.
                texts = [make(n) for n in (1, size, 10 * size)]
                runs = [measured(words, texts[k], folder) for k in (*[0, 1] * 3, 2, *[0, 1] * 3)]
                large = runs.pop(6)
                least, usual = np.mean(runs[::2], axis=0), np.mean(runs[1::2], axis=0)
                growth = (large - least) / (usual - least)
                print(
                    f"{title}: {size:,}: {usual[0]:.1f} s, {usual[1]:.0f} MB; ten times: {large[0]:.1f} s, "
                    f"{large[1]:.0f} MB; time grows {growth[0]:.1f} times and memory {growth[1]:.1f}",
                    flush=True,
                )


if __name__ == "__main__":
    main(sys.argv[1:])
