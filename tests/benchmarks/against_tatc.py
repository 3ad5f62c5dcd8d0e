"""`find_windows` and the `windows` command beside TAT-C, on one scenario in one run.

pip install ".[benchmark]"; python tests/benchmarks/against_tatc.py [SCENARIO]

The scenario's satellites must have TLEs and one agile sensor of 30°.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import shapely

import planner

LARGE = Path(__file__).resolve().parents[3] / "shared/reference/speed/large/scenario.json"


def timed(work):
    started = time.perf_counter()
    result = work()
    return time.perf_counter() - started, result


def run_command(path):
    """Returns its peak memory in MB."""
    with tempfile.TemporaryDirectory() as folder:
        child = subprocess.Popen([sys.executable, "-m", "planner", "windows", path, "-o", Path(folder, "out.csv")])
        _, child.returncode, usage = os.wait4(child.pid, 0)
        assert child.returncode == 0
        return usage.ru_maxrss / 1024


def run_tatc(scenario):
    from tatc.analysis import collect_observations
    from tatc.schemas import GeneralPerturbationsOrbit, Instrument, Satellite

    instrument = Instrument(name="camera", field_of_regard=60, nadir_reference="geocentric")
    satellites = [
        Satellite(
            name=each.name,
            orbit=GeneralPerturbationsOrbit.from_tle([each.orbit.line1, each.orbit.line2]),
            instruments=[instrument],
        )
        for each in scenario.satellites
    ]
    points = [shapely.Point(target.lon_deg, target.lat_deg) for target in scenario.targets]
    collect_observations(points, satellites[:1], scenario.start, scenario.stop)
    return timed(lambda: len(collect_observations(points, satellites, scenario.start, scenario.stop)))


def main(path):
    run_command(path)
    commands = [timed(lambda: run_command(path)) for _ in range(3)]
    command_s, peak_mb = statistics.median(run[0] for run in commands), max(run[1] for run in commands)
    scenario = planner.load(path)
    count = len(planner.find_windows(scenario))
    library_s = statistics.median(timed(lambda: planner.find_windows(scenario))[0] for _ in range(5))
    tatc_s, tatc_count = run_tatc(scenario)
    print(f"TAT-C          {tatc_s:7.2f} s  {tatc_count:,} windows")
    print(f"find_windows   {library_s:7.2f} s  {count:,} windows  {tatc_s / library_s:.0f} times as fast (target 100)")
    print(f"whole command  {command_s:7.2f} s  {tatc_s / command_s:.0f} times as fast (target 25)")
    print(f"peak memory    {peak_mb:7.0f} MB (target under 1,000)")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else LARGE)
