"""Strips over areas, confirmed point by point, and for fixed sensors by the coverage code."""

from datetime import timedelta
from itertools import pairwise

import cases
import numpy as np
import oracle
import pytest
import scans
import shapely
from tasking import AGILE, ROLLING, T0, agile_mixture, beneath

import planner
from planner.scenario.file import from_values
from planner.scenario.plan import Activity, Plan
from planner.scheduling.lone_images import best_images
from planner.scheduling.planning import problem_of
from planner.scheduling.schedule import Schedule
from planner.support.task import Task

PLAIN = shapely.box(10, 60, 14, 61.5)
HOLED = shapely.Point(12, 61).buffer(1.6, 3) - shapely.Point(12, 61).buffer(0.5, 2)
CAMERA = cases.rectangle(0.8, 0.01, **AGILE) | {"scan_km_s": 7}  # A swath of 20 km.


def over(region, sensor, days, priority=10, **equipment):
    attitude = {"slew": {"rate_deg_s": 2, "settle_s": 3}} | equipment
    wanted = cases.area(region) | {"priority": priority}
    return cases.scenario(cases.elements(), sensor | {"data_gbit_s": 1}, [wanted], 24 * days, attitude)


def on_one_pass(region_km, sensor=CAMERA, **equipment):
    """The region is in kilometres east and north of the ground that is beneath the satellite after 5 minutes."""
    values = over(PLAIN, sensor, 600 / 86400, **equipment)
    lat_deg, lon_deg = beneath(values, 300)
    region = shapely.transform(region_km, lambda km: [lon_deg, lat_deg] + km / [111 * np.cos(np.radians(lat_deg)), 111])
    values["targets"][0] |= cases.area(region)
    return values, region


def planned(values, iterations=100):
    return planner.find_schedule(from_values(values), iterations=iterations)


def checked(values, activities):
    return Schedule(problem_of(from_values(values), Task()), Plan(inputs="", activities=tuple(activities)), Task())


def broken_rules(values, activities):
    return {breach.rule for breach in checked(values, activities).breaches}


def covered_by_strips(values, schedule):
    """Each strip becomes a satellite of its own: one that flies only then."""
    (original,), flown = values["satellites"], []
    for strip in (each for each in schedule if each.target == "area"):
        start_s, stop_s = strip.span_utc_s
        offsets_s = np.linspace(-20, stop_s - start_s + 20, 12)
        samples = np.column_stack([offsets_s, *oracle.states(original["orbit"], start_s + offsets_s)]).tolist()
        segment = {"epoch": strip.start, "frame": "teme", "samples": samples, "start": strip.start, "stop": strip.stop}
        orbit = {"kind": "ephemeris", "segments": [segment]}
        flown.append({"name": "strip", "orbit": orbit, "sensors": original["sensors"]})
    from planner.coverage.study import cover
    from planner.support.cache import Cache
    from planner.support.task import Task

    scenario = from_values(values | {"satellites": flown})
    return cover(scenario, scenario.targets[0], 2.0, Task(), Cache(1 << 26), maps=False).record


@pytest.mark.parametrize(
    ("region", "sensor", "days", "is_whole"),
    [
        (PLAIN, cases.rectangle(2.5, 0.01, **AGILE), 2, True),
        (HOLED, cases.cone(2, **ROLLING), 1.5, False),
        (shapely.box(-60, 84, 40, 85), cases.rectangle(3, 0.01, **AGILE), 0.3, False),
        (
            shapely.box(178, -50, 182, -48),
            cases.rectangle(3, 0.1, **ROLLING) | {"constraints": {"side": "left"}},
            3,
            False,
        ),
    ],
)
def test_the_share_collected_is_that_of_the_points_that_the_detector_line_sweeps(region, sensor, days, is_whole):
    values = over(region, sensor, days)
    schedule = planned(values)
    (collection,), seen = schedule.collections, scans.times_seen(values, schedule, region) > 0
    assert collection.collected_percent == pytest.approx(100 * seen.mean(), abs=0.2)
    assert schedule.value == pytest.approx(collection.collected_percent / 10)
    assert collection.strips == len(schedule) > 0
    assert collection.collected_percent == 100 or not is_whole
    assert (collection.finished_utc_s == schedule.activities[-1].span_utc_s[1]) == (collection.collected_percent == 100)


def test_the_coverage_code_confirms_the_strips_of_a_fixed_sensor():
    values = over(PLAIN, cases.rectangle(4, 0.5, roll_deg=10, pitch_deg=15), 3)
    schedule = planned(values)
    record, reached = covered_by_strips(values, schedule), planner.find_coverage(from_values(values))["areas"][0]
    for each in record, reached:  # It takes all that it passes over.
        assert schedule.value == pytest.approx(10 * each["covered_km2"] / each["area_km2"], abs=0.03)


def test_one_pass_takes_several_parallel_scans_within_the_limits():
    values, region = on_one_pass(shapely.box(-35, -50, 35, 50))
    schedule = planned(values, 1000)
    assert scans.times_seen(values, schedule, region).all()
    assert len(schedule) == 4  # Three swaths are too narrow.
    assert np.ptp((schedule.columns["scan_azimuth_deg"] + 90) % 180) < 6
    for each in schedule:
        strip = scans.Strip(values, each)
        assert strip.length_km <= 7.001 * np.ptp(each.span_utc_s)
        assert scans.angle_deg(strip.sight, strip.flight.z).max() <= 30
    for row, (earlier, later) in enumerate(pairwise(schedule), 1):
        assert schedule.columns["slew_s"][row] == pytest.approx(scans.slew_s(values, earlier, later), abs=0.002)
        assert (later.start - earlier.stop).total_seconds() >= schedule.columns["slew_s"][row]


@pytest.mark.parametrize("sensor", [CAMERA, cases.rectangle(0.8, 0.01, **ROLLING)], ids=["agile", "rolling"])
def test_neighbouring_strips_overlap_as_set(sensor):
    """The area is so wide that two strips with much overlap only just hold it."""
    for percent, width_km in (0, 37), (20, 30):
        values, region = on_one_pass(
            shapely.affinity.rotate(shapely.box(-width_km / 2, -9, width_km / 2, 9), 12), sensor
        )
        values["satellites"].append(values["satellites"][0] | {"name": "twin"})
        values["planning"] = {"strip_overlap_percent": percent, "scan_azimuth_deg": 168}
        seen = scans.times_seen(values, planned(values, 300), region)
        assert (seen.min(), seen.max()) == (1, 2)
        assert (seen == 2).mean() * width_km >= 19.4 * percent / 100


def test_areas_that_fit_one_scene_compete_as_points_do():
    rng = np.random.default_rng(3)
    values = on_one_pass(shapely.box(0, 0, 1, 1))[0]
    places = beneath(values, 300) + rng.uniform(-1, 1, (40, 2)) * [2, 3]
    wishes = [{"name": f"T{k}", "priority": int(rng.integers(1, 10))} for k in range(len(places))]
    points = [cases.target(*place, imaging_s=0.1) | wish for place, wish in zip(places, wishes, strict=True)]
    specks = [cases.area(shapely.Point(p[::-1]).buffer(0.002, 2)) | w for p, w in zip(places, wishes, strict=True)]
    as_points, as_areas = (planned(values | {"targets": each}, 4000) for each in (points, specks))
    assert as_points.value < as_points.reachable_value
    assert as_areas.value == pytest.approx(as_points.value, rel=0.03)
    assert set(as_areas.counts) == set(as_areas.served) == {0, 1}


def test_with_the_preference_for_earlier_a_mosaic_ends_sooner():
    values = over(shapely.box(10, 60, 13, 61), CAMERA, 6)
    soonest = planned(values | {"planning": {"prefer": "earliest"}}, 1500)
    last_stop = soonest.activities[-1].stop
    assert soonest.value == 10
    assert planned(values | {"stop": last_stop - timedelta(minutes=30)}, 1500).value < 10


def test_a_corridor_is_followed_along_its_length():
    values, region = on_one_pass(shapely.LineString([(-110, -100), (0, -20), (40, 110)]).buffer(3))
    schedule = planned(values, 1000)
    assert scans.times_seen(values, schedule, region).all()
    assert sorted(schedule.columns["scan_azimuth_deg"] % 180) == pytest.approx([17, 54], abs=6)


@pytest.mark.parametrize(("wish", "azimuths_deg"), [({}, {90, 270}), ({"scan_one_way": True}, {90})])
def test_the_direction_can_be_fixed(wish, azimuths_deg):
    values = on_one_pass(shapely.box(-15, -25, 15, 25))[0]
    free = planned(values, 300)
    values["planning"] = {"scan_azimuth_deg": 0}
    values["targets"][0] |= {"scan_azimuth_deg": 90} | wish
    schedule = planned(values, 300)
    assert schedule.value == 10
    assert set(np.round(schedule.columns["scan_azimuth_deg"]).tolist()) <= azimuths_deg
    assert broken_rules(values, free) == {"Scan"}


def test_an_area_may_count_only_when_it_is_complete():
    values = on_one_pass(shapely.box(-200, -200, 200, 200))[0]
    values["targets"].append(cases.target(*beneath(values, 300), name="point", priority=0.01, imaging_s=60))
    assert {each.target for each in planned(values)} == {"area"}
    values["planning"] = {"complete_only": True}
    schedule = planned(values, 600)
    assert ([each.target for each in schedule], schedule.value) == (["point"], 0.01)
    assert schedule.left_out["area"].startswith("it counts only when complete")
    values["targets"][0] = on_one_pass(shapely.box(-25, -40, 25, 40))[0]["targets"][0]
    assert planned(values, 600).served[0] == 1


def test_a_geostationary_sensor_mosaics_if_it_can_scan():
    values = over(PLAIN, cases.rectangle(0.04, 0.04, **AGILE), 0.1)
    values["satellites"][0]["orbit"] = cases.elements(42164.17, inclination_deg=0)
    region = shapely.Point(beneath(values, 0)[::-1] + np.array([15, 35])).buffer(1.5, 2)
    values["targets"][0] |= cases.area(region)
    assert "stands still" in planned(values).left_out["area"]
    values["satellites"][0]["sensors"][0]["scan_km_s"] = 20
    schedule = planned(values, 300)
    assert scans.times_seen(values, schedule, region).all()
    assert (schedule.value, 4 <= len(schedule) <= 8) == (10, True)


def test_without_a_scan_speed_a_scan_is_as_fast_as_the_ground_track():
    values = on_one_pass(shapely.box(-4, -60, 4, 60), cases.rectangle(0.8, 0.01, **AGILE))[0]
    (scan,) = planned(values)
    track_km = np.linalg.norm(scans.place_km(*beneath(values, 301)) - scans.place_km(*beneath(values, 300)))
    assert 0.98 * track_km < scans.Strip(values, scan).length_km / np.ptp(scan.span_utc_s) < track_km


def test_a_slow_satellite_scans_no_faster_than_it_can_turn():
    values = on_one_pass(shapely.box(-4, -60, 4, 60), slew={"rate_deg_s": 0.2})[0]
    (scan,) = schedule = planned(values)
    strip = scans.Strip(values, scan)
    sights = strip.in_axes(strip.sight)
    assert schedule.value == 10
    assert (scans.angle_deg(sights[1:], sights[:-1]) / np.diff(strip.flight.t)).max() <= 0.2


@pytest.fixture(scope="module")
def mosaic():
    values = on_one_pass(shapely.box(-35, -50, 35, 50))[0]
    return values, planned(values | {"planning": {"prefer": "earliest"}}, 300)


@pytest.mark.parametrize(
    ("limit", "rules"),
    [
        ({}, set()),
        ({"scan_km_s": 6.9}, {"Scan"}),
        ({"max_strip_s": 10}, {"Duration"}),
        ({"pointing": AGILE | {"max_off_nadir_deg": 15}}, {"Scan", "Window"}),
        ({"constraints": {"min_incidence_deg": 25}}, {"Scan", "Window"}),
        ({"constraints": {"side": "left"}}, {"Scan", "Window"}),
        ({"pointing": ROLLING}, {"Scan", "Window"}),
    ],
)
def test_the_check_names_the_limit_that_a_scan_breaks(mosaic, limit, rules):
    values, schedule = mosaic
    (satellite,) = values["satellites"]
    found = broken_rules(
        values | {"satellites": [satellite | {"sensors": [satellite["sensors"][0] | limit]}]}, schedule
    )
    assert found <= rules
    assert bool(found) == bool(rules)


def test_the_check_counts_the_twist_between_two_scans_and_overlaps_once():
    values, region = on_one_pass(shapely.box(-30, -30, 30, 30))
    (lon_deg, lat_deg), start = region.centroid.coords[0], from_values(values).start + timedelta(seconds=270)

    def scan(after_s, north_deg, east_deg):
        ends = {"from_lat_deg": lat_deg - north_deg, "from_lon_deg": lon_deg - east_deg}
        ends |= {"to_lat_deg": lat_deg + north_deg, "to_lon_deg": lon_deg + east_deg}
        times = {"start": start + timedelta(seconds=after_s), "stop": start + timedelta(seconds=after_s + 10)}
        return Activity(satellite="sat", sensor="camera", target="area", **ends, **times)

    assert broken_rules(values, [scan(0, 0.3, 0), scan(35, -0.3, 0)]) == set()
    crossed = [scan(0, 0.3, 0), scan(35, 0, 0.3)]
    assert broken_rules(values, crossed) == {"Slew"}
    seen = scans.times_seen(values, crossed, region)
    assert seen.max() == 2
    assert checked(values, crossed).value == pytest.approx(10 * (seen > 0).mean(), abs=0.02)


def test_an_agile_sensor_that_holds_a_roll_is_still_valid_and_is_kept_unless_there_is_a_gain():
    values, region = on_one_pass(shapely.box(95, -4, 103, 4))
    centre = cases.target(*region.centroid.coords[0][::-1])
    (utc_s,) = oracle.abeam_times(values, centre, T0 + np.arange(250, 350, 10.0))
    roll_deg, start = oracle.Flight(values, utc_s).view(centre)["roll_deg"][0], from_values(values).start
    window = planner.find_windows(from_values(values))[0]
    times = {key: start + timedelta(seconds=utc_s - T0 + way) for key, way in (("start", -2), ("stop", 2))}
    held = Activity(satellite=window.satellite, sensor="camera", target="area", roll_deg=roll_deg, **times)
    stored = checked(values, [held])
    assert (stored.breaches, stored.value) == ([], 10)
    assert list(planner.find_schedule(from_values(values).changed(plan=stored.plan), iterations=200)) == [held]


def test_the_best_strip_of_a_small_area_can_be_pinned():
    values = on_one_pass(shapely.box(95, -4, 103, 4))[0]
    (scan,) = best_images(problem_of(from_values(values), Task()), "area")
    assert list(planned(values | {"planning": {"pinned": [scan]}})) == [scan]
    with pytest.raises(planner.InputError, match="fits no single strip"):
        best_images(problem_of(from_values(on_one_pass(shapely.box(0, 0, 99, 99))[0]), Task()), "area")


def test_scans_come_back_from_their_csv(mosaic, command, tmp_path):
    planner.save(mosaic[1].scenario, path := tmp_path / "mosaic.json")
    planner.export(mosaic[1], plan := tmp_path / "plan.csv")
    assert command("schedule", path, "--check", plan)[:2] == (0, plan.read_bytes().decode("utf-8-sig"))


@pytest.mark.parametrize("seed", [2, 5, 10, 22, 33, 48])
def test_any_mixture_gives_a_valid_plan_that_planning_again_keeps_or_betters(seed):
    first = planned(agile_mixture(seed), 60)
    again = planner.find_schedule(first.scenario.changed(plan=first.plan), iterations=30)
    assert (first.breaches, again.breaches) == ([], [])
    assert 0 < first.greedy_value <= first.value + 1e-6 <= again.value + 1e-3 <= first.upper_bound + 1e-3


def test_areas_and_points_compete_and_lost_ground_is_taken_later():
    values = over(shapely.box(10, 60, 10.2, 63), cases.rectangle(4, 0.01, **AGILE), 2, max_imaging_s_per_orbit=70)
    first = planner.find_windows(from_values(values))[0]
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
