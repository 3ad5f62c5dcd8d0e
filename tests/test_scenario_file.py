"""Reading and saving scenarios."""

import json

import pytest
from cases import SHARED, cone, elements, needs_shared, saved, scenario, target, tle
from hypothesis import given
from hypothesis import strategies as st

import planner
from planner.scenario.file import from_values, save
from planner.support.files import replacing

GOOD = scenario(targets=[target(50, 30, name="Київ")])


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (GOOD | {"format": 2}, "format 2, but this version reads up to format 1"),
        ([1], "not a scenario"),
        (GOOD | {"stop": "2020-01-01T00:00Z"}, "stop must be after start"),
        (GOOD | {"start": "2026-03-01T00:00"}, "start: .* has no time zone"),
        (GOOD | {"earth": "flat"}, "earth: should be 'wgs84', 'sphere' or 'pz90', not 'flat'"),
        (scenario(targets=[target(1, 2)] * 2), "2 targets are named"),
        (
            scenario(targets=[target(91, 2, name="A")]),
            r"targets\[0\] \(A\).lat_deg: should be less than or equal to 90",
        ),
        (scenario(targets=[target(1, 2, height_m=float("nan"))]), "height_m: should be a finite number"),
        (scenario(targets=[target(1, 2, priority=True)]), "priority: should be a valid number"),
        (
            scenario(sensor=cone(roll_dg=3)),
            r"satellites\[0\] \(sat\).sensors\[0\] \(camera\).pointing.roll_dg: unknown key .* mean 'roll_deg'",
        ),
        (scenario(sensor=cone(mode="roll", min_deg=5, max_deg=1)), r"min_deg \(5\) is above max_deg"),
        (scenario(elements(colour=1)), "orbit.colour: unknown key"),
        (scenario({"kind": "magic"}), "'kind' should be one of"),
        (scenario(tle() | {"line2": tle()["line2"].replace("90001", "90002")}), "different satellites"),
    ],
)
def test_a_fault_is_named_with_its_place(values, message, tmp_path):
    with pytest.raises(planner.InputError, match=message):
        planner.load(saved(values, tmp_path))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b'{\n"format": 1,,}', "line 2, column 13"),
        (b'{"format": 1, "format": 1}', "stands twice"),
        (b'{"name": "\xea\xe8\xbf\xe2"}', "not UTF-8"),
        pytest.param(b"[" * 100_000, "limit of 100 levels", id="deep"),
    ],
)
def test_a_broken_file_is_named(content, message, tmp_path):
    (tmp_path / "s.json").write_bytes(content)
    with pytest.raises(planner.InputError, match=message):
        planner.load(tmp_path / "s.json")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_by_notepad_reads_like_a_clean_one(encoding, tmp_path):
    (tmp_path / "s.json").write_text(json.dumps(GOOD, ensure_ascii=False, indent=1), encoding, newline="\r\n")
    assert planner.load(str(tmp_path / "s.json")) == from_values(GOOD)


@needs_shared
def test_the_reference_scenarios_survive_saving(tmp_path):
    paths = [*SHARED.glob("reference/windows/*/scenario.json"), *SHARED.glob("reference/schedule/*/scenario.json")]
    assert paths
    for path in paths:
        save(planner.load(path), tmp_path / "copy.json")
        assert planner.load(tmp_path / "copy.json") == planner.load(path)


def test_a_failed_write_leaves_the_earlier_file_whole(tmp_path):
    path = tmp_path / "kept.json"
    path.write_text("earlier")

    def fill_the_disk():
        with replacing(path) as stream:
            stream.write(b"half")
            raise OSError(28, "No space left on device")

    with pytest.raises(planner.InputError, match="No space left"):
        fill_the_disk()
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [("kept.json", "earlier")]


def _slots(value):
    keys = value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    for key in keys:
        yield value, key
        yield from _slots(value[key])


@given(st.data(), st.none() | st.booleans() | st.floats() | st.integers() | st.text() | st.just([]) | st.just({}))
def test_any_value_anywhere_is_computed_or_refused_clearly(data, junk):
    values = scenario(data.draw(st.sampled_from([tle(), elements()])), cone(20, roll_deg=5), [target(50, 30)], hours=2)
    holder, key = data.draw(st.sampled_from(list(_slots(values))))
    holder[key] = junk
    try:
        outcome = len(planner.find_windows(from_values(values))) >= 0
    except planner.InputError as fault:
        outcome = len(str(fault)) > 10
    assert outcome
