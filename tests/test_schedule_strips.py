"""Strips over areas, confirmed by the coverage code."""

import cases
import numpy as np
import oracle
import pytest
import shapely
from tasking import AGILE, ROLLING, beneath

import planner
from planner.scenario.file import from_values

PLAIN = shapely.box(10, 60, 14, 61.5)
HOLED = shapely.Point(12, 61).buffer(1.6, 3) - shapely.Point(12, 61).buffer(0.5, 2)


def over(region, sensor, days, priority=10, **equipment):
    attitude = {"slew": {"rate_deg_s": 2, "settle_s": 3}} | equipment
    wanted = cases.area(region) | {"priority": priority}
    return cases.scenario(cases.elements(), sensor | {"data_gbit_s": 1}, [wanted], 24 * days, attitude)


def planned(values):
    return planner.find_schedule(from_values(values), iterations=100)


def covered_by_strips(values, schedule):
    """Each strip becomes a satellite of its own: one that flies only then, with its sensor fixed."""
    (original,), flown = values["satellites"], []
    for strip in (each for each in schedule if each.target == "area"):
        start_s, stop_s = strip.span_utc_s
        offsets_s = np.linspace(-20, stop_s - start_s + 20, 12)
        samples = np.column_stack([offsets_s, *oracle.states(original["orbit"], start_s + offsets_s)]).tolist()
        segment = {"epoch": strip.start, "frame": "teme", "samples": samples, "start": strip.start, "stop": strip.stop}
        held = {} if strip.roll_deg is None else {"pointing": {"roll_deg": strip.roll_deg}}
        orbit = {"kind": "ephemeris", "segments": [segment]}
        flown.append({"name": "strip", "orbit": orbit, "sensors": [original["sensors"][0] | held]})
    from planner.coverage.study import cover
    from planner.support.cache import Cache
    from planner.support.task import Task

    scenario = from_values(values | {"satellites": flown})
    return cover(scenario, scenario.targets[0], 2.0, Task(), Cache(1 << 26), maps=False).record


@pytest.mark.parametrize(
    ("region", "sensor", "days", "is_whole"),
    [
        (PLAIN, cases.rectangle(2.5, 0.01, **AGILE), 6, True),
        (HOLED, cases.cone(2, **ROLLING), 1.5, False),
        (PLAIN, cases.rectangle(4, 0.5, roll_deg=10, pitch_deg=15), 3, False),
        (
            shapely.box(178, -50, 182, -48),
            cases.rectangle(3, 0.1, **ROLLING) | {"constraints": {"side": "left"}},
            3,
            False,
        ),
    ],
)
def test_the_coverage_code_confirms_the_share_and_the_date(region, sensor, days, is_whole):
    values = over(region, sensor, days)
    schedule = planned(values)
    (collection,), record = schedule.collections, covered_by_strips(values, schedule)
    assert collection.collected_percent == pytest.approx(100 * record["covered_km2"] / record["area_km2"], abs=0.3)
    assert schedule.value == pytest.approx(collection.collected_percent / 10)
    assert collection.strips == len(schedule) > 0
    assert (collection.collected_percent == 100) == is_whole == (record["reached_100"] is not None)
    if is_whole:
        assert collection.finished_utc_s == pytest.approx(oracle.seconds(record["reached_100"]), abs=2)


def test_neighbouring_strips_overlap_as_set():
    """Two satellites in file fly nearly the same track, so the second strip lies beside the first."""
    values = over(PLAIN, cases.rectangle(2, 0.01, **AGILE), 0.02)
    lat_deg, lon_deg = beneath(values, 300)
    values["targets"] = [cases.area(shapely.box(lon_deg - 0.45, lat_deg - 0.1, lon_deg + 0.45, lat_deg + 0.1))]
    values["satellites"].append(values["satellites"][0] | {"name": "twin"})
    for percent in 0, 20:
        first, second = planned(values | {"planning": {"strip_overlap_percent": percent}})
        assert abs(first.roll_deg - second.roll_deg) == pytest.approx(4 * (1 - percent / 100), abs=0.1)


def test_areas_and_points_compete_and_lost_ground_is_taken_later():
    values = over(shapely.box(10, 60, 10.2, 63), cases.rectangle(4, 0.01, **AGILE), 2)
    first = next(iter(planned(values)))
    point = cases.target(61.5, 10, name="point", imaging_s=70, stop=cases.later(0.1, first.stop.isoformat()))
    for priority, winner in (100, "point"), (0.01, "area"):
        values["targets"][1:] = [point | {"priority": priority}]
        values["targets"][0]["stop"] = point["stop"]
        assert [each.target for each in planned(values)] == [winner]
    del values["targets"][0]["stop"]
    values["targets"][1]["priority"] = 100
    schedule = planned(values)
    assert schedule.value == 110
    assert schedule.activities[0].target == "point"


def test_strips_are_cut_to_what_the_recorder_holds_and_can_be_pinned():
    values = over(PLAIN, cases.rectangle(2.5, 0.01, **AGILE), 2, storage_gbit=40)
    schedule = planned(values)
    assert 39.5 < schedule.columns["recorder_gbit"].max() <= 40
    assert "recorder full" in schedule.left_out["area"]
    last = schedule.activities[-1]
    assert last in list(planned(values | {"planning": {"pinned": [last]}}))


def test_ground_that_never_comes_abeam_takes_one_strip():
    values = over(PLAIN, cases.cone(45), 300 / 86400)
    lat_deg, lon_deg = beneath(values, 330)  # Reached only after the span.
    values["targets"] = [cases.area(shapely.box(lon_deg + 3, lat_deg, lon_deg + 9, lat_deg + 3))]
    values["constraints"] = {"min_incidence_deg": 42}  # Only the rim of the view counts, and it moves on.
    schedule = planned(values)
    (collection,), record = schedule.collections, covered_by_strips(values, schedule)
    assert collection.strips == 1
    assert collection.collected_percent == pytest.approx(100 * record["covered_km2"] / record["area_km2"], abs=0.3)
