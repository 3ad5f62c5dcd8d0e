"""Stereo pairs and triples, with their angles worked out anew."""

import re
from datetime import timedelta
from itertools import pairwise

import cases
import numpy as np
import oracle
import pytest
import scans
import shapely
from tasking import AGILE, beneath, one_pass

import planner
from planner.scenario.file import from_values
from planner.scenario.plan import Plan
from planner.scheduling.lone_images import best_images
from planner.scheduling.schedule import Schedule
from planner.support.task import Task


def stereo(least_deg, most_deg, views=2):
    return {"stereo": {"views": views, "min_convergence_deg": least_deg, "max_convergence_deg": most_deg}}


def one_order(wish, pointing=AGILE, **equipment):
    values = one_pass(np.random.default_rng(0), 1, pointing, (0, 0.5), **equipment)
    values["targets"][0] |= {"priority": 6, "imaging_s": 3} | wish
    return values


def planned(values, iterations=200):
    return planner.find_schedule(from_values(values), iterations=iterations)


def convergences_deg(values, views):
    target = next(each for each in from_values(values).targets if each.name == views[0].target)
    positions_km = oracle.Flight(values, [np.mean(each.span_utc_s) for each in views]).r
    sights_km = positions_km - scans.place_km(target.lat_deg, target.lon_deg)
    return scans.angle_deg(sights_km[:-1], sights_km[1:])


@pytest.mark.parametrize(
    ("least_deg", "most_deg", "views", "more"),
    [
        (12, 25, 2, {}),
        (20, 20.01, 2, {}),
        (15, 30, 3, {}),
        (60, 90, 2, {}),
        (3, 28, 3, {"slew": {"rate_deg_s": 2, "settle_s": 18}}),
    ],
)
def test_the_views_converge_within_the_range(least_deg, most_deg, views, more):
    values = one_order(stereo(least_deg, most_deg, views), **more)
    schedule = planned(values)
    assert (len(schedule), schedule.value, schedule.left_out) == (views, 6, {})
    angles_deg = convergences_deg(values, schedule.activities)
    assert ((least_deg - 1e-3 <= angles_deg) & (angles_deg <= most_deg + 1e-3)).all()
    assert schedule.columns["convergence_deg"][1:] == pytest.approx(angles_deg, abs=1e-3)
    assert schedule.columns["base_to_height"][1:] == pytest.approx(2 * np.tan(np.radians(angles_deg) / 2), abs=1e-4)
    pins = best_images(schedule.problem, "T0")
    assert list(planned(values | {"planning": {"pinned": pins}})) == pins


def test_other_images_are_taken_between_the_views():
    values = one_order(stereo(50, 60))
    lat_deg, lon_deg = beneath(values, 300)
    times = {"start": cases.later(285 / 3600), "stop": cases.later(315 / 3600)}
    values["targets"].append(cases.target(lat_deg, lon_deg + 0.2, name="between", imaging_s=3, **times))
    assert [each.target for each in planned(values)] == ["T0", "between", "T0"]


def test_a_set_is_taken_whole_or_not_at_all():
    values = one_order(stereo(12, 25, 3), max_imaging_s_per_orbit=8)
    values["targets"].append(cases.target(*beneath(values, 310), name="lesser", imaging_s=3))
    schedule = planned(values)
    assert ([each.target for each in schedule], schedule.value) == (["lesser"], 1)
    assert "imaging time" in schedule.left_out["T0"]


@pytest.mark.parametrize(
    "values",
    [
        one_order(stereo(70, 90)),
        one_order(stereo(36, 40, 3)),
        one_order(stereo(3, 5), slew={"rate_deg_s": 1, "settle_s": 20}),
    ],
    ids=["too wide", "too wide for three", "too slow"],
)
def test_left_out_says_when_no_pass_allows_it(values):
    schedule = planned(values)
    assert not len(schedule)
    assert schedule.left_out["T0"].startswith("no pass allows")


def test_left_out_gives_the_widest_angle_and_the_bound_does_not_count_the_order():
    schedule = planned(one_order(stereo(70, 90)))
    widest_deg = float(re.search(r"at most ([\d.]+)°", schedule.left_out["T0"])[1])
    assert schedule.upper_bound == 0
    assert [planned(one_order(stereo(widest_deg + more_deg, 90))).value for more_deg in (-0.3, 0.05)] == [6, 0]


def test_an_area_that_fits_one_strip_is_scanned_for_each_view():
    values = one_order({})
    region = shapely.Point(beneath(values, 300)[::-1]).buffer(0.05, 2)
    values["targets"] = [cases.area(region) | stereo(15, 20, 3)]
    schedule = planned(values)
    assert (len(schedule), schedule.value) == (3, 1)
    assert (scans.times_seen(values, schedule, region) == 3).all()
    assert convergences_deg(values, schedule.activities) == pytest.approx([17.5, 17.5], abs=2.5)
    values["targets"] = [cases.area(region.buffer(0.5)) | stereo(15, 20)]
    assert "does not fit one strip" in planned(values).left_out["area"]


def test_the_check_wants_every_view_by_one_sensor_on_one_pass_and_in_the_range():
    values = one_order(stereo(12, 14)) | {"stop": cases.later(24)}
    values["targets"][0] |= {"lat_deg": 80.0}
    values["satellites"].append(values["satellites"][0] | {"name": "twin"})
    first, second = schedule = planned(values)
    other_pass = next(w for w in schedule.problem.windows if abs(w.best_time - first.start) > timedelta(hours=1))

    def faults(*views):
        found = Schedule(schedule.problem, Plan(inputs="", activities=views), Task()).breaches
        return [breach.detail for breach in found if breach.rule == "Stereo"]

    def moved(start):
        return second.changed(start=start, stop=start + timedelta(seconds=3))

    assert faults(first, second) == []
    assert "asks for 2 views, and has 1" in faults(first)[0]
    assert "one sensor" in faults(first, second.changed(satellite="twin" if first.satellite == "sat" else "sat"))[0]
    assert "one pass" in faults(first, moved(other_pass.best_time))[0]
    late = moved(second.start + timedelta(seconds=6))
    assert f"converge at {convergences_deg(values, [first, late])[0]:.2f}°" in faults(first, late)[0]


def test_a_crowded_pass_keeps_its_sets_when_planned_again_and_stays_under_its_bound():
    values = one_pass(np.random.default_rng(5), 30, spread_deg=(5, 3))
    for number, target in enumerate(values["targets"][::2]):
        target |= {"priority": 3 * target["priority"]} | stereo(10, 25, 2 + number % 2)
    first = planned(values, 2000)
    for name in {each.target for each in first} & {each["name"] for each in values["targets"][::2]}:
        views = [each for each in first if each.target == name]
        assert all(10 <= convergences_deg(values, pair)[0] <= 25 for pair in pairwise(views))
    again = planner.find_schedule(first.scenario.changed(plan=first.plan), iterations=100)
    assert np.isfinite(first.columns["convergence_deg"]).sum() >= 2
    assert first.value <= again.value <= first.upper_bound
    assert again.changes == [] or again.value > first.value


def test_stereo_with_repeats_is_refused():
    with pytest.raises(planner.InputError, match="cannot have repeats"):
        from_values(one_order(stereo(10, 20) | {"repeats": 2}))
