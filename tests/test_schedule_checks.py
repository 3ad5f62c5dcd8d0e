"""The validator, the stored plan, the command and the exports."""

import csv
import io
import json
import zipfile
from datetime import timedelta

import cases
import numpy as np
import openpyxl
import pyogrio
import pypdf
import pytest
import shapely
import vobject
from tasking import beneath, one_pass, station

import planner
from planner.scenario.file import from_values
from planner.scenario.plan import Plan
from planner.scheduling.planning import problem_of
from planner.scheduling.schedule import Schedule
from planner.support.task import Task


def busy():
    values = one_pass(np.random.default_rng(7), 14, spread_deg=(8, 2), storage_gbit=200, downlink_gbit_s=1)
    values["targets"][0] |= {"name": "=Київ, <b>", "priority": 50, "repeats": 2, "min_gap_s": 30}
    values["satellites"].append(values["satellites"][0] | {"name": "twin"})
    return values | {"stop": cases.later(0.5), "ground_stations": [station(*beneath(values, 1200))]}


@pytest.fixture(scope="module")
def sound():
    return planner.find_schedule(from_values(busy()), iterations=200)


def broken_rules(values, activities):
    plan = Plan(inputs="", activities=tuple(activities))
    return {breach.rule for breach in Schedule(problem_of(from_values(values), Task()), plan, Task()).breaches}


def shifted(activity, seconds, longer_s=0):
    start, stop = activity.start + timedelta(seconds=seconds), activity.stop + timedelta(seconds=seconds + longer_s)
    return activity.changed(start=start, stop=stop)


@pytest.mark.parametrize(
    ("limit", "rule"),
    [
        ({"slew": {"rate_deg_s": 1.4, "settle_s": 4}}, "Slew"),
        ({"storage_gbit": 20}, "Recorder"),
        ({"max_imaging_s_per_orbit": 20}, "Orbit limit"),
    ],
)
def test_a_tighter_limit_is_named(sound, limit, rule):
    values = busy()
    assert broken_rules(values, sound) == set()
    assert broken_rules(values | {"satellites": [each | limit for each in values["satellites"]]}, sound) == {rule}


def test_each_bad_change_is_named(sound):
    values, image = busy(), next(each for each in sound if each.target.startswith("T"))
    downlink = next(each for each in sound if not each.is_image)
    repeated = next(each for each in sound if each.target.startswith("="))
    other = {"sat": "twin", "twin": "sat"}
    for activities, rules in [
        ([shifted(image, 400)], {"Window"}),
        ([shifted(image, 0, -0.01)], {"Duration"}),
        ([image.changed(sensor="radar")], {"Name"}),
        ([image, image.changed(satellite=other[image.satellite])], {"Repeats", "Gap"}),
        ([repeated, repeated.changed(satellite=other[repeated.satellite])], {"Gap"}),
        ([shifted(downlink, -600)], {"Contact"}),
        ([downlink, downlink.changed(satellite=other[downlink.satellite])], {"Station busy"}),
        ([image, downlink.changed(satellite=image.satellite, start=image.start)], {"Satellite busy", "Contact"}),
    ]:
        assert broken_rules(values, activities) == rules
    assert broken_rules(values | {"planning": {"forbidden": [image]}}, [image]) == {"Forbidden"}


@cases.needs_shared
def test_the_best_known_plan_passes_only_at_its_own_slew_rate(command, tmp_path):
    folder = cases.SHARED / "reference" / "schedule" / "crowded"
    status, _, said = command("schedule", folder / "scenario.json", "--check", folder / "best-known.csv")
    assert (status, "value 2,301" in said) == (0, True)
    values = json.loads((folder / "scenario.json").read_bytes())
    for satellite in values["satellites"]:
        satellite["slew"]["rate_deg_s"] = 1.9
    status, written, said = command("schedule", cases.saved(values, tmp_path), "--check", folder / "best-known.csv")
    assert (status, written, "Slew: turning from" in said) == (2, "", True)


def test_a_plan_is_saved_checked_and_goes_stale(command, tmp_path):
    path = cases.saved(busy(), tmp_path)
    assert "no stored plan" in command("schedule", path, "--stored")[2]
    status, written, _ = command("schedule", path, "--iterations", 50, "--save", path)
    assert status == 0
    assert written.startswith("activity,satellite,sensor,target,start,stop,")
    assert {row["activity"] for row in csv.DictReader(io.StringIO(written))} == {"image", "downlink"}
    (tmp_path / "plan.csv").write_text(written, encoding="utf-16")
    assert command("schedule", path, "--check", tmp_path / "plan.csv")[1] == written
    values = json.loads(path.read_bytes()) | {"name": "renamed", "planning": {"seed": 3}}
    _, again, said = command("schedule", cases.saved(values, tmp_path), "--stored")
    assert (again, "stale" in said) == (written, False)
    values["targets"][1]["priority"] += 1
    assert "stale" in command("schedule", cases.saved(values, tmp_path), "--stored")[2]
    del values["targets"][0]
    status, _, said = command("schedule", cases.saved(values, tmp_path), "--stored")
    assert (status, "has no target '=Київ" in said) == (2, True)


def test_namesakes_and_missing_figures_are_told(command, tmp_path):
    values = busy()
    del values["satellites"][0]["slew"]
    assert "sat: no slew rate" in command("schedule", cases.saved(values, tmp_path), "--seconds", 0)[2]
    values["satellites"][1]["name"] = "sat"
    status, _, said = command("schedule", cases.saved(values, tmp_path))
    assert (status, "2 satellites are named 'sat'" in said) == (2, True)


def test_every_format_holds_the_schedule(command, tmp_path):
    values = busy()
    lat_deg, lon_deg = beneath(values, 560)
    values["targets"].append(cases.area(shapely.box(lon_deg - 1, lat_deg, lon_deg + 1, lat_deg + 1)))
    path = cases.saved(values, tmp_path)
    rows = list(csv.DictReader(io.StringIO(command("schedule", path, "--iterations", 50, "--save", path)[1])))
    taken = sum(row["activity"] == "image" for row in rows)

    def written(ending):
        assert command("schedule", path, "--stored", "-o", tmp_path / f"out.{ending}")[0] == 0
        return tmp_path / f"out.{ending}"

    book = openpyxl.load_workbook(written("xlsx"))
    assert book.sheetnames == ["Schedule", "Left out", "Areas", "Contacts", "Assumptions", "Report"]
    assert book["Schedule"].max_row == len(rows) + 1
    assert {cell.data_type for cell in book["Schedule"]["D"]} == {"s"}
    assert [row["start"] for row in json.loads(written("json").read_bytes())["schedule"]] == [r["start"] for r in rows]
    assert len(vobject.readOne(written("ics").read_text(encoding="utf-8")).vevent_list) == len(rows)
    assert pyogrio.read_info(written("gpkg"), "footprints")["features"] == taken
    places = {target["name"]: target for target in values["targets"]}
    features = [f for f in json.loads(written("geojson").read_bytes())["features"] if "roll_deg" in f["properties"]]
    assert len(features) == taken
    for feature in features:
        target = places[feature["properties"]["target"]]
        place = target.get("geometry") or {"type": "Point", "coordinates": [target["lon_deg"], target["lat_deg"]]}
        assert shapely.geometry.shape(feature["geometry"]).intersects(shapely.geometry.shape(place))
    with zipfile.ZipFile(written("kmz")) as archive:
        assert archive.read("doc.kml").count(b'name="roll_deg"') == taken
    text = "".join(page.extract_text() for page in pypdf.PdfReader(written("pdf")).pages)
    assert all(words in text for words in ("Київ", "Recorders", "Downlinks", "Planned", "turns at 1.5°/s"))
    assert written("png").read_bytes().startswith(b"\x89PNG")
