"""A plan written by hand, with two scans, a stereo pair, shared images and a history."""

import json
from datetime import UTC, datetime

import cases
import shapely
from tasking import AGILE, T0, beneath

from planner.scenario.file import from_values
from planner.scenario.plan import Plan
from planner.scheduling.planning import problem_of
from planner.scheduling.schedule import Schedule
from planner.support.task import Task

OURS, THEIRS = {"Customer": "Harbour board"}, {"Customer": "Rival", "Rival's note": "Rival secret"}
STEREO = {"views": 2, "min_convergence_deg": 10, "max_convergence_deg": 30}
_BASE = cases.scenario(cases.elements(), cases.cone(1, **AGILE) | {"scan_km_s": 9, "max_strip_s": 40}, hours=1 / 3)
LAT, LON = beneath(_BASE, 300).tolist()
# Four bands of 0.15° from the west: one collected earlier, one for each scan, and the last missing.
FIELD = shapely.box(LON - 0.3, LAT - 0.3, LON + 0.3, LAT + 0.3)
EARLIER = shapely.box(LON - 0.4, LAT - 0.4, LON - 0.15, LAT + 0.4)


def image(target, start_s, duration_s, **more):
    start, stop = (datetime.fromtimestamp(T0 + s, UTC).isoformat() for s in (start_s, start_s + duration_s))
    return {"satellite": "sat", "sensor": "camera", "target": target, "start": start, "stop": stop} | more


def _scan(start_s, east_deg, northward):
    lat_deg = 0.4 if northward else -0.4
    ends = {"from_lat_deg": LAT - lat_deg, "to_lat_deg": LAT + lat_deg}
    return image("Rival field", start_s, 12, **ends, from_lon_deg=LON + east_deg, to_lon_deg=LON + east_deg)


def values(**of_field):
    tower, old = beneath(_BASE, 600), beneath(_BASE, 900)
    targets = [
        cases.area(FIELD, "Rival field") | {"priority": 10, "attributes": THEIRS} | of_field,
        cases.target(LAT, LON + 0.05, name="Quay", priority=2, attributes=OURS),
        cases.target(*tower, name="Rival tower", priority=7, stereo=STEREO, attributes=THEIRS),
        cases.target(*tower + 0.01, name="Crane", priority=3, attributes=OURS),
        cases.target(*old, name="Dock", attributes=OURS),
        cases.target(*old + 0.5, name="Rival mill", attributes=THEIRS),
    ]
    ground = json.loads(shapely.to_geojson(EARLIER))
    history = [
        {"image": image("Rival field", -90000, 10), "outcome": "taken", "ground": ground},
        {"image": image("Rival mill", -80000, 5), "outcome": "taken", "also_serves": ["Dock"]},
    ]
    activities = [
        _scan(280, -0.1, True),
        _scan(305, 0.05, False),
        image("Rival tower", 579.5, 5),
        image("Rival tower", 611.5, 5),
    ]
    planning = {"share_images": True, "forbidden": [image("Rival mill", 10, 5)]}
    made = _BASE | {"targets": targets, "history": history, "planning": planning}
    return made | {"plan": {"inputs": problem_of(from_values(made), Task()).digest, "activities": activities}}


def checked(scenario_values):
    scenario = from_values(scenario_values)
    problem = problem_of(scenario, Task())
    schedule = Schedule(problem, Plan(inputs=problem.digest, activities=scenario.plan.activities), Task())
    assert schedule.breaches == []
    return schedule
