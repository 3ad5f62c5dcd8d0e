"""Random scenarios against a dense scan of the plainly written geometry."""

import numpy as np
import pytest
from cases import random_scenario, windows_of
from oracle import Flight, seconds

# A metre or two on the ground; and the error of the oracle's Sun.
GEOMETRY_SLACK_DEG, SUN_SLACK_DEG = 2e-4, 0.02


def compare_with_scan(values):
    """Returns the number of windows compared."""
    windows, sensor = windows_of(values), values["satellites"][0]["sensors"][0]
    first, last = seconds(values["start"]), seconds(values["stop"])
    scan = Flight(values, np.arange(first + 0.5, last, 3.0))
    for target in values["targets"]:
        own = windows["target"] == target["name"]
        starts, stops, bests = (windows.raw(name)[own] for name in ("start", "stop", "best_time"))
        geometry, sun = scan.margins_deg(sensor, target)
        reported = np.searchsorted(starts, scan.t) > np.searchsorted(stops, scan.t)
        assert reported[(geometry > GEOMETRY_SLACK_DEG) & (sun > SUN_SLACK_DEG)].all(), "a window was missed"
        assert not reported[(geometry < -GEOMETRY_SLACK_DEG) | (sun < -SUN_SLACK_DEG)].any(), "a window is false"
        if not own.any():
            continue

        edges = np.concatenate([starts[starts > first], stops[stops < last]])
        geometry, sun = Flight(values, np.append(edges, first)).margins_deg(sensor, target)
        assert ((np.abs(geometry) < GEOMETRY_SLACK_DEG) | (np.abs(sun) < SUN_SLACK_DEG))[:-1].all()
        assert windows["clipped"][own].tolist() == ((starts == first) | (stops == last)).tolist()

        at_best, off_nadir_deg = Flight(values, bests).view(target), scan.view(target)["off_nadir_deg"]
        for name in "off_nadir_deg", "roll_deg", "incidence_deg", "range_km":
            assert windows[name][own] == pytest.approx(at_best[name], abs=1e-3), name
        assert windows["sun_elevation_deg"][own] == pytest.approx(at_best["sun_elevation_deg"], abs=SUN_SLACK_DEG)
        for start, stop, least_deg in zip(starts, stops, at_best["off_nadir_deg"], strict=True):
            assert (off_nadir_deg[(scan.t > start) & (scan.t < stop)] > least_deg - GEOMETRY_SLACK_DEG).all()
    return len(windows)


@pytest.mark.parametrize("first_seed", range(0, 60, 10))
def test_windows_match_a_dense_scan(first_seed):
    seeds = range(first_seed, first_seed + 10)
    assert sum(compare_with_scan(random_scenario(seed, 25, hours=13)) for seed in seeds) > 50
