"""What was released keeps working. The files in `released` are never edited, only added to."""

import argparse
import inspect
import json
import runpy
import shutil
from pathlib import Path

import cases
import jsonschema
import pytest

import planner
from planner.cli.arguments import build_parser
from planner.scenario.file import to_json
from planner.studies.model import load_study, study_json

ROOT = Path(__file__).resolve().parents[1]
RELEASED = ROOT / "tests" / "released"


def values_of(path):
    return json.loads(path.read_bytes())


def schema(name):
    return values_of(ROOT / "docs" / "schemas" / f"{name}-1.json")


def leaves(node, place=()):
    if isinstance(node, dict | list):
        for key, value in node.items() if isinstance(node, dict) else enumerate(node):
            yield from leaves(value, (*place, key))
    else:
        yield place, node


def test_a_format_1_scenario_opens_whole_with_its_plan_fresh(command, tmp_path):
    path = RELEASED / "scenario-1.json"
    assert set(leaves(values_of(path))) <= set(leaves(json.loads(to_json(planner.load(path)))))
    status, written, said = command("schedule", path, "--stored")
    assert (status, "stale" in said) == (0, False)
    assert written.count("\n") == 1 + len(values_of(path)["plan"]["activities"])
    (tmp_path / "plan.csv").write_text(written, encoding="utf-8")
    assert command("schedule", path, "--check", tmp_path / "plan.csv")[:2] == (0, written)


@pytest.mark.parametrize("path", sorted(RELEASED.glob("scenario-1-*.json")), ids=lambda path: path.stem)
def test_later_keys_of_format_1_open_whole(path):
    assert set(leaves(values_of(path))) <= set(leaves(json.loads(to_json(planner.load(path)))))
    jsonschema.validate(values_of(path), schema("scenario"))


@pytest.mark.parametrize("name", sorted(path.name for path in RELEASED.glob("study-1*.json")))
def test_a_format_1_study_opens_whole_and_runs(tmp_path, name):
    path = Path(shutil.copy(RELEASED / name, tmp_path))
    assert set(leaves(values_of(path))) <= set(leaves(json.loads(study_json(load_study(path)))))
    assert planner.run_study(path).answer is not None


def test_the_released_files_use_every_key():
    used = {step for path in RELEASED.glob("*.json") for place, _ in leaves(values_of(path)) for step in place}
    whole = schema("study")
    assert {key for part in [whole, *whole["$defs"].values()] for key in part["properties"]} <= used


def test_the_published_schemas_are_current_and_strict():
    for name, text in runpy.run_path(ROOT / "packaging" / "build_schemas.py")["schemas"]().items():
        assert (ROOT / "docs" / "schemas" / name).read_text(encoding="utf-8") == text
    for name in "scenario", "study":
        jsonschema.validate(values_of(RELEASED / f"{name}-1.json"), schema(name))
    validator = jsonschema.Draft202012Validator(schema("scenario"))
    assert validator.is_valid(cases.scenario())
    assert all(validator.is_valid(values_of(path)) for path in cases.SHARED.glob("reference/windows/*/scenario.json"))
    for faulty in (
        {"colour": 1},
        {"format": 2},
        {"targets": [cases.target(91, 0)]},
        {"targets": [cases.target(0, 0, priority=-1)]},
    ):
        assert not validator.is_valid(cases.scenario() | faulty)
    assert not validator.is_valid(cases.scenario(sensor=cases.cone(0)))


def test_the_public_names_and_their_arguments():
    found = []
    for name in set(planner.__all__) - {"InputError"}:
        signature = inspect.signature(getattr(planner, name))
        bare = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
        found.append(f"{name}{inspect.Signature(bare)}")
    assert sorted(found) == (RELEASED / "python.txt").read_text().splitlines()
    assert issubclass(planner.InputError, ValueError)


def command_lines(parser, name):
    words = []
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for own, child in action.choices.items():
                yield from command_lines(child, f"{name} {own}")
        elif not isinstance(action, argparse._HelpAction):
            words += action.option_strings or [action.dest.upper()]
    yield f"{name}: {' '.join(words)}".strip()


@pytest.mark.parametrize(
    "line", (RELEASED / "commands.txt").read_text().splitlines(), ids=lambda line: line.split(":")[0]
)
def test_the_commands_and_their_flags(line):
    assert line in command_lines(build_parser()[0], "swath-planner")


def test_stored_scans_and_stereo_are_still_valid_and_fresh(command):
    status, written, said = command("schedule", RELEASED / "scenario-1-agility.json", "--stored")
    assert (status, "stale" in said, "area: 100%" in said, written.count("\n")) == (0, False, True, 5)


def test_a_stored_bound_is_still_known_to_hold(command):
    assert "no plan is worth more" in command("schedule", RELEASED / "scenario-1-bound.json", "--stored")[2]
