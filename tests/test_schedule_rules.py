"""The rules of a real satellite, against cases whose answer can be worked out by hand."""

import json

import cases
import numpy as np
import oracle
import pytest
import shapely
from tasking import AGILE, T0, beneath, one_pass, real_mixture, station
from test_schedule_checks import broken_rules, shifted
from test_schedule_search import equal_targets, images, planned

import planner
from planner.scenario.file import from_values
from planner.scheduling.planning import problem_of
from planner.scheduling.schedule import Schedule
from planner.scheduling.search.catalogue import Catalogue
from planner.scheduling.search.chain import TAKEN, Chain, SearchTables, Solution
from planner.scheduling.search.kernels.state import Manner
from planner.scheduling.search.slots import owners_of, slots_of
from planner.sensors.eclipses import eclipses_utc_s
from planner.sensors.platform import Platform
from planner.support.task import Task


def with_limits(values, **limits):
    return values | {"satellites": [each | limits for each in values["satellites"]]}


def overhead(imaging_s, at_s=300, **slew):
    values = cases.scenario(cases.elements(), cases.cone(1, **AGILE), hours=1 / 6)
    values["targets"] = [cases.target(*beneath(values, at_s), name="T", imaging_s=imaging_s)]
    return with_limits(values, slew=slew)


def is_sunlit(values, utc_s, index=0):
    flight = oracle.Flight(values, utc_s, index)
    return ((flight.r * flight.sun).sum(axis=1) > 0) | (
        np.linalg.norm(np.cross(flight.r, flight.sun), axis=1) > 6378.137
    )


def test_a_slow_satellite_cannot_follow_a_target():
    quick, slow = overhead(90, rate_deg_s=1), overhead(90, rate_deg_s=0.01)
    assert broken_rules(slow, planned(quick)) == {"Tracking"}
    assert planned(slow).left_out == {"T": "the satellite turns too slowly to follow it"}


def test_one_that_is_a_little_slow_images_as_near_the_nadir_as_it_can():
    (image,) = planned(values := overhead(5, rate_deg_s=0.55))
    view = oracle.Flight(values, np.linspace(*image.span_utc_s, 51)).view(values["targets"][0])
    aims = np.transpose(view["xyz"] / view["range_km"])
    assert np.degrees(np.linalg.norm(np.diff(aims, axis=0), axis=1)).max() / 0.1 == pytest.approx(0.549, abs=0.001)


def test_the_first_turn_starts_from_the_nadir_and_gathers_speed():
    values = overhead(5, 60, rate_deg_s=1, settle_s=3, acceleration_deg_s2=0.1, starts_at_nadir=True)
    (image,) = planned(values | {"planning": {"prefer": "earliest"}})
    (turn_deg,) = oracle.Flight(values, image.span_utc_s[0]).view(values["targets"][0])["off_nadir_deg"]
    assert image.span_utc_s[0] - T0 == pytest.approx(3 + turn_deg / 1 + 1 / 0.1, abs=0.02)
    assert broken_rules(values, [shifted(image, -0.05)]) == {"Slew"}


def test_images_and_strips_start_on_the_time_grid():
    values = equal_targets() | {"planning": {"time_step_s": 7}}
    lat_deg, lon_deg = beneath(values, 900)
    values["targets"].append(cases.area(shapely.box(lon_deg - 0.05, lat_deg, lon_deg + 0.05, lat_deg + 1)))
    schedule = planned(values | {"stop": cases.later(0.3)})
    assert {(each.span_utc_s[0] - T0) % 7 for each in schedule} == {0}
    assert schedule.collections[0].strips
    assert broken_rules(values, [shifted(schedule.activities[0], 0.01)]) == {"Time grid"}
    assert set(planned(equal_targets() | {"planning": {"time_step_s": 600}}).left_out.values()) == {
        "no start on the time grid"
    }


@pytest.mark.parametrize("raan_deg", [0, 44.6, 70, 200])
def test_eclipses_agree_with_a_scan(raan_deg):
    values = cases.scenario(cases.elements(raan_deg=raan_deg, mean_anomaly_deg=180), hours=12)
    scenario, utc_s = from_values(values), T0 + np.arange(0.25, 12 * 3600, 0.5)
    edges_utc_s = eclipses_utc_s(Platform(scenario.satellites[0], scenario)).ravel()
    assert np.count_nonzero((np.searchsorted(edges_utc_s, utc_s) % 2 == 0) != is_sunlit(values, utc_s)) <= len(
        edges_utc_s
    )


def test_a_battery_keeps_the_best_and_is_named():
    battery = {"capacity_wh": 10, "initial_wh": 4.1, "min_wh": 1, "imaging_w": 720}  # 1 Wh an image.
    schedule = planned(equal_targets(battery=battery))
    assert {each.target for each in schedule} == {"T9", "T10", "T11"}
    assert set(schedule.left_out.values()) == {"battery too low"}
    assert schedule.columns["battery_wh"] == pytest.approx([3.1, 2.1, 1.1])
    assert schedule.upper_bound <= 34  # A tenth of one more image, against 78 in reach.
    assert broken_rules(equal_targets(battery=battery | {"min_wh": 1.2}), schedule) == {"Battery"}


def test_enough_is_kept_for_the_eclipse_that_follows():
    values = equal_targets() | {"stop": cases.later(1.5)}
    dark_h = np.count_nonzero(~is_sunlit(values, T0 + np.arange(0.5, 5400))) / 3600
    battery = {"capacity_wh": 100, "initial_wh": 36 * dark_h + 2.5, "charge_w": 36, "idle_w": 36, "imaging_w": 720}
    assert {each.target for each in planned(with_limits(values, battery=battery))} == {"T10", "T11"}
    with pytest.raises(planner.InputError, match="sat: the idle load alone runs the battery down"):
        planned(with_limits(values, battery=battery | {"initial_wh": 36 * dark_h - 0.1}))


def test_an_image_waits_for_the_battery_to_charge():
    values = with_limits(
        overhead(5, rate_deg_s=1), battery={"capacity_wh": 9, "initial_wh": 0, "charge_w": 10, "imaging_w": 620}
    )
    (image,) = planned(values | {"planning": {"prefer": "earliest"}})
    assert image.span_utc_s[0] - T0 == pytest.approx(620 * 5 / 10 - 5, abs=0.01)


def test_a_downlink_is_left_out_only_for_a_gain():
    battery = {"capacity_wh": 3.05, "imaging_w": 720, "downlink_w": 720}
    values = equal_targets(battery=battery, downlink_gbit_s=1) | {"stop": cases.later(0.5)}
    values["ground_stations"] = [station(*beneath(values, 1200), min_elevation_deg=70)]
    assert [each.activity for each in planned(values, 3000)] == ["image"] * 3
    ample = planned(with_limits(values, battery=battery | {"capacity_wh": 100}))
    assert ample.activities[-1].activity == "downlink"


@pytest.mark.parametrize("seed", range(4))
def test_the_charge_agrees_with_a_march_through_time(seed):
    schedule, t = planned(values := real_mixture(seed), 100), np.arange(0.125, 3.5 * 3600, 0.25)
    for index, satellite in enumerate(values["satellites"]):
        battery, lit = satellite["battery"], is_sunlit(values, T0 + t, index)
        watts, edges_s = battery["charge_w"] * lit - battery["idle_w"] * 1.0, np.append(t - 0.125, t[-1] + 0.125)
        for each, slew_s in zip(schedule, np.nan_to_num(schedule.columns["slew_s"]), strict=True):
            start_s, stop_s = np.subtract(each.span_utc_s, T0)
            loads = (
                (start_s, stop_s, "imaging_w" if each.is_image else "downlink_w"),
                (start_s - slew_s, start_s, "slew_w"),
            )
            for first_s, last_s, key in loads if each.satellite == satellite["name"] else ():
                watts -= battery[key] * np.diff(edges_s.clip(first_s, last_s)) / 0.25
        levels_wh = [battery["capacity_wh"]]
        for gain_wh in (watts / 4 / 3600).tolist():
            levels_wh.append(min(levels_wh[-1] + gain_wh, battery["capacity_wh"]))
        assert np.interp(T0 + edges_s, *schedule.replay.battery_curves[index].T) == pytest.approx(levels_wh, abs=0.01)


def test_opportunities_have_their_own_values():
    problem = problem_of(from_values(equal_targets(max_imaging_s_per_orbit=15)), Task())
    catalogue, slots = Catalogue(problem, [], Task()), slots_of(problem)
    table = np.concatenate([table := catalogue.table[np.argsort(catalogue.table["request"])], table[:1]])
    table["value"][-1] = 11.5  # Another way to serve the least wanted. Three images fit.
    tables = SearchTables(problem, table, slots, catalogue.ground)
    chain = Chain(tables, Solution(np.zeros(0, TAKEN), owners_of(slots, [])))
    chain.run(3000, Manner(2.0, 0.0, 0, len(table), False))
    assert (sorted(chain.best().taken["opportunity"]), chain.value) == ([10, 11, 12], 11 + 12 + 11.5)


def test_the_command_gives_the_value_and_its_bound(command, tmp_path):
    path = cases.saved(one_pass(np.random.default_rng(1), 40, spread_deg=(12, 3)), tmp_path)
    _, _, said = command("schedule", path, "--iterations", 4000, "-o", tmp_path / "plan.json", "--save", path)
    plan = json.loads((tmp_path / "plan.json").read_bytes())
    assert plan["value"] == sum(row["value"] for row in plan["schedule"])
    assert plan["value"] <= plan["upper_bound"] < 1.06 * plan["value"]
    assert command("schedule", path, "--stored")[2] == said


def test_an_interrupt_during_the_proof_keeps_the_plan(command, tmp_path, monkeypatch):
    def interrupted(self, schedule):
        self._task.cancel()
        raise KeyboardInterrupt

    monkeypatch.setattr("planner.scheduling.planning.Planner.tighten", interrupted)
    status, written, _ = command("schedule", cases.saved(equal_targets(storage_gbit=15), tmp_path), "--iterations", 300)
    assert (status, written.count("image")) == (0, 3)


def test_a_bound_outlives_a_new_ban_but_not_the_end_of_an_old_one():
    values = equal_targets(max_imaging_s_per_orbit=15)
    best, second, _ = sorted(images(planned(values)), key=lambda each: -int(each.target[1:]))
    scenario = from_values(values | {"planning": {"forbidden": [best]}})
    plan = planner.find_schedule(scenario, iterations=3000).plan

    def bound_with(*bans):
        return Schedule(problem_of(scenario.changed(planning={"forbidden": bans}), Task()), plan, Task()).upper_bound

    assert bound_with(best) == bound_with(best, second) == 11 + 10 + 9
    assert bound_with() == bound_with(second) + 11 == 78


def test_pins_and_areas_are_in_the_bound():
    values = equal_targets(max_imaging_s_per_orbit=15)
    pin = next(each for each in planned(equal_targets() | {"targets": values["targets"][:1]}))
    schedule = planned(values | {"planning": {"pinned": [pin]}}, 3000)
    assert schedule.value == schedule.upper_bound == 1 + 12 + 11
    lat_deg, lon_deg = beneath(values, 500)
    values["targets"].append(cases.area(shapely.box(lon_deg, lat_deg, lon_deg + 0.1, lat_deg + 0.1)) | {"priority": 50})
    schedule = planned(values, 3000)
    assert 50 + 12 < schedule.value <= schedule.upper_bound < 50 + 34
