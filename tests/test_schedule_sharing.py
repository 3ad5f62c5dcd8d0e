"""One image for every order that lies inside it."""

import cases
import numpy as np
import oracle
import pytest
import scans
import shapely
from tasking import AGILE, ROLLING, beneath, one_pass

import planner
from planner.scenario.file import from_values

SHARING = {"planning": {"share_images": True}}


def orders(*wishes, pointing=AGILE, along_deg=1.0, **equipment):
    """Each is for the same place, or so many km north of it. The scene is 24 km wide."""
    values = one_pass(np.random.default_rng(0), 1, pointing, along_deg=along_deg, **equipment)
    lat_deg, lon_deg = beneath(values, 300) + np.array([0, 1.0])
    values["targets"] = [
        cases.target(lat_deg + wish.pop("north_km", 0) / 111, lon_deg, name=f"T{number}") | wish
        for number, wish in enumerate(wishes)
    ]
    return values


def planned(values, iterations=300):
    return planner.find_schedule(from_values(values), iterations=iterations)


@pytest.mark.parametrize("pointing", [AGILE, ROLLING, {}], ids=["agile", "rolling", "fixed"])
@pytest.mark.parametrize("along_deg", [0.01, 1.0])
def test_two_orders_for_one_point_get_one_image_only_if_the_scenario_says_so(pointing, along_deg):
    values = orders({"priority": 2}, {"priority": 3}, pointing=pointing, along_deg=along_deg)
    assert len(planned(values)) == (2 if pointing is AGILE else 1)
    assert planned(values).value == (5 if pointing is AGILE else 3)
    schedule = planned(values | SHARING)
    assert (len(schedule), schedule.value, schedule.upper_bound, schedule.left_out) == (1, 5, 5, {})
    assert {schedule.activities[0].target, *schedule.columns["also_serves"]} == {"T0", "T1"}


def test_only_orders_inside_the_field_of_view_are_served():
    values = orders(*({"north_km": km} for km in (0, 5, -6, 60)), max_imaging_s_per_orbit=5) | SHARING
    (image,) = schedule = planned(values)
    flight = oracle.Flight(values, np.mean(image.span_utc_s))
    sights_km = [scans.place_km(each["lat_deg"], each["lon_deg"]) - flight.r[0] for each in values["targets"]]
    is_inside = scans.angle_deg(np.array(sights_km), sights_km[int(image.target[1:])]) < 1
    assert schedule.served.tolist() == is_inside.tolist() == [1, 1, 1, 0]
    assert schedule.upper_bound >= 3


@pytest.mark.parametrize(
    ("first", "second", "images"),
    [
        ({"stop": cases.later(305 / 3600)}, {"start": cases.later(295 / 3600)}, 1),
        ({"stop": cases.later(290 / 3600)}, {"start": cases.later(310 / 3600)}, 2),
        ({"constraints": {"max_incidence_deg": 15}}, {}, 1),
        ({"constraints": {"max_incidence_deg": 15}}, {"constraints": {"min_incidence_deg": 25}}, 2),
        ({"imaging_s": 20}, {"imaging_s": 2}, 1),
        ({"repeats": 3}, {"repeats": 2}, 3),
        ({"repeats": 2, "min_gap_s": 20}, {"repeats": 2, "min_gap_s": 20}, 4),
        ({"stereo": {"min_convergence_deg": 10, "max_convergence_deg": 20}}, {}, 2),
    ],
)
def test_an_image_serves_only_the_orders_whose_terms_it_meets(first, second, images):
    values = orders(first, second) | SHARING
    schedule = planned(values)
    assert (len(schedule), schedule.left_out) == (images, {})
    for number, target in enumerate(values["targets"]):
        for image in (schedule.activities[row] for row in schedule.credit.rows[number]):
            margins_deg = oracle.Flight(values, image.span_utc_s).margins_deg(
                values["satellites"][0]["sensors"][0], target
            )
            assert margins_deg[0].min() > -1e-3
            assert np.ptp(image.span_utc_s) >= target.get("imaging_s", 0) - 1e-3
            assert oracle.seconds(target.get("start", values["start"])) <= image.span_utc_s[0]
            assert image.span_utc_s[1] <= oracle.seconds(target.get("stop", values["stop"]))


def test_a_forbidden_window_is_not_served_by_another_order_s_image():
    values = orders({}, {}) | SHARING
    ban = planned(values).activities[0].changed(target="T1")
    schedule = planned(values | {"planning": {"share_images": True, "forbidden": [ban]}})
    assert (schedule.value, list(schedule.left_out)) == (1, ["T1"])


@pytest.mark.parametrize("pointing", [AGILE, ROLLING, {}], ids=["agile", "rolling", "fixed"])
def test_a_strip_serves_the_points_and_the_areas_in_it(pointing):
    values = orders(
        {}, {"north_km": 30}, {"north_km": 400}, pointing=pointing, along_deg=0.01, max_imaging_s_per_orbit=17
    )
    centre = shapely.Point(values["targets"][0]["lon_deg"], values["targets"][0]["lat_deg"])
    region = shapely.affinity.scale(centre.buffer(0.4, 4), 0.1)
    values["targets"][2:] = [
        cases.area(region, "long"),
        cases.area(region, "same"),
        cases.area(centre.buffer(0.02), "inner"),
    ]
    schedule = planned(values | SHARING)
    assert len(schedule) == 1
    assert schedule.value > planned(values).value + 0.5
    if pointing:
        shares = [
            (scans.times_seen(values, schedule, each) > 0).mean() for each in (region, region, centre.buffer(0.02))
        ]
        places_km = np.array([scans.place_km(each["lat_deg"], each["lon_deg"]) for each in values["targets"][:2]])
        expected = [*scans.Strip(values, schedule.activities[0]).sees(places_km), *shares]
        assert schedule.served == pytest.approx(np.array(expected, float), abs=0.003)
    assert schedule.served[[0, 1, 4]].tolist() == [1, 1, 1]
