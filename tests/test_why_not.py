"""Explanations for a target with no window, against closed forms."""

import math
import re

import pytest
from cases import START, cone, elements, later, rectangle, scenario, target, tle, windows_of

from planner.access.why_not import next_chance, why_not
from planner.earth.time import iso_text
from planner.scenario.file import from_values
from planner.support.cache import Cache
from planner.support.task import Task

EQUATORIAL = elements(7071.0, inclination_deg=0.0)


def explain(values):
    assert len(windows_of(values)) == 0
    loaded = from_values(values)
    explanation = why_not(loaded, loaded.targets[0], iso_text, Task(), Cache(1 << 26))
    return " ".join([explanation.cause, *explanation.remedies])


def test_passes_at_night_and_the_limit_that_would_do():
    values = scenario(EQUATORIAL, cone(30), [target(0, 0)], hours=5)
    free = windows_of(values)
    text = explain(values | {"constraints": {"min_sun_elevation_deg": 10}})
    limit_deg = math.floor(free["sun_elevation_deg"].max())
    assert (
        text
        == f"{len(free)} passes in reach, all at night. Lowering the Sun limit to {limit_deg}° would give it a window."
    )


@pytest.mark.parametrize(
    ("own", "expected"),
    [
        ({"constraints": {"side": "right"}}, "Looking to either side would"),
        ({"constraints": {"max_incidence_deg": 10}}, "Raising the greatest incidence to 20°"),
        ({"constraints": {"side": "right", "min_elevation_deg": 80}}, "No one constraint is to blame"),
        ({"start": later(30)}, "its own time span"),
    ],
)
def test_the_constraint_to_blame_is_named(own, expected):
    assert expected in explain(scenario(EQUATORIAL, cone(30), [target(2, 0, **own)]))


@pytest.mark.parametrize(
    "sensor",
    [
        rectangle(10, 0.01),
        rectangle(1, 0.01, mode="roll", min_deg=-9, max_deg=9),
        cone(1, mode="agile", max_off_nadir_deg=10),
    ],
)
def test_the_distance_to_the_swath_and_the_angle_that_would_reach(sensor):
    # A polar pass over the equator at 158.8° W, with the target 5° east of it.
    values = scenario(
        elements(7071.0, inclination_deg=90.0, mean_anomaly_deg=350.0), sensor, [target(0, -154.5)], 0.2, earth="sphere"
    )
    (wide,) = windows_of(values | {"satellites": [values["satellites"][0] | {"sensors": [cone(80)]}]})

    def ground_km(off_nadir_deg):
        return 6371 * (math.asin(7071 / 6371 * math.sin(math.radians(off_nadir_deg))) - math.radians(off_nadir_deg))

    text = explain(values)
    assert int(re.search(r"is (\d+) km outside the swath", text)[1]) == pytest.approx(
        ground_km(wide.off_nadir_deg) - ground_km(10), abs=2
    )
    assert iso_text(wide.best_time.timestamp())[:18] in text
    half_deg = sensor["field_of_view"].get("cross_half_angle_deg", 0)
    assert re.search(
        rf"{math.ceil(wide.off_nadir_deg - half_deg)}° (of roll to the right|off nadir) would reach it", text
    )


def test_beyond_the_orbits_latitudes():
    text = explain(
        scenario(elements(7071.0, inclination_deg=40.0), cone(30), [target(-60, 0)], hours=1, earth="sphere")
    )
    assert "beyond this orbit's latitudes: the swaths reach 43.7°S" in text


def test_a_geostationary_satellite_on_the_far_side():
    assert "rises above its horizon" in explain(
        scenario(elements(42164.17, inclination_deg=0.0), cone(8), [target(0, 20)])
    )


def test_the_next_chance_is_the_first_window_of_a_longer_search():
    values = scenario(tle(), rectangle(3, 0.01), [target(10, 10)], hours=6)
    assert len(windows_of(values)) == 0
    window, _ = next_chance(loaded := from_values(values), loaded.targets[0], Task())
    assert window.start == windows_of(values | {"start": START, "stop": later(24 * 65)})[0].start
