"""Order sheets that ask for stereo, a direction of scan, or an area only when it is complete."""

import math

import pytest
from cases import scenario
from test_orders import row_of
from test_target_files import read

import planner
from planner.formats.targets.updates import updated
from planner.scenario.file import from_values

BOX = "POLYGON ((7 46, 8 46, 8 47, 7 47, 7 46))"


def angle_deg(base_to_height):
    """Between the lines from a point to the two ends of a base that lies evenly over it."""
    half = base_to_height / 2
    return math.degrees(math.acos((1 - half**2) / (1 + half**2)))


def stereo_of(target):
    return target.stereo and tuple(dict(target.stereo).values())


def sheet(headings, *rows):
    lines = [f"name;lat;lon;{headings}", *(f"T{k};1.5;2;{row}" for k, row in enumerate(rows))]
    return read("\n".join(lines))


@pytest.mark.parametrize(
    ("heading", "cell", "views"),
    [
        ("Stereo", "yes", 2),
        ("Stereo (Y/N)", "N", None),
        ("Stereo?", "3", 3),
        ("Stereo required", "TRUE", 2),
        ("Tri-stereo", "yes", 3),
        ("Mono/Stereo", "Stereo", 2),
        ("stereo_views", "1", None),
        ("acquisitionMode", "TRISTEREO", 3),
        ("Acquisition type", "Tri-Stereo", 3),
        ("Imaging mode", "mono", None),
        ("Product", "Triplet", 3),
        ("Product type", "Ortho-ready stereo pair", 2),
        ("Product", "Non-stereo", None),
        ("Режим зйомки", "стереопара", 2),
    ],
)
def test_stereo_as_customers_write_it(heading, cell, views):
    found = row_of(heading, cell)
    (order,) = found.targets
    assert stereo_of(order) == {None: None, 2: (2, 10, 60), 3: (3, 10, 30)}[views]
    assert any("with no range of convergence gets 10°" in note for note in found.notes) == bool(views)
    assert not any("not used" in note for note in found.notes)


@pytest.mark.parametrize(
    ("headings", "row", "expected"),
    [
        ("Stereo;B/H", "yes;0.3-0.6", (2, angle_deg(0.3), angle_deg(0.6))),
        ("Stereo;B/H ratio", "3;0,2 – 0,35", (3, angle_deg(0.2), angle_deg(0.35))),
        ("minBH;maxBH", "0.4;0.7", (2, angle_deg(0.4), angle_deg(0.7))),
        ("Mode;Base-to-height from;Base-to-height to", "stereo;0.4;0.7", (2, angle_deg(0.4), angle_deg(0.7))),
        ("Convergence angle, °", "15°–25°", (2, 15, 25)),
        ("Stereo;Convergence (min);Convergence (max)", "2;12;30", (2, 12, 30)),
        ("Stereo;Convergence", "yes;≥ 30", (2, 30, 60)),
        ("Stereo;Max convergence", "yes;30", (2, 10, 30)),
        ("Stereo;Convergence", "yes;20", (2, 18, 22)),
        ("Stereo;Convergence;B/H", "yes;10-25;0.3-0.6", (2, angle_deg(0.3), 25)),
        ("Stereo;B/H", "no;0.3-0.6", None),
    ],
)
def test_ranges(headings, row, expected):
    (order,) = sheet(headings, row).targets
    assert stereo_of(order) == (expected and pytest.approx(expected, abs=1e-3))


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Mode", "Rail"),
        ("Product", "Ortho"),
        ("Type", "2"),
        ("Acquisition mode", "Spotlight"),
        ("Views", "3"),
        ("Convergence", "1.25"),
        ("Grid convergence", "1-2"),
        ("BH", "1-2"),
        ("Stereo", "Sony"),
        ("Stereo price", "2"),
        ("Complete", "yes"),
        ("Full coverage", "yes"),
        ("Azimuth", "90"),
        ("Scan direction", "Forward"),
    ],
)
def test_a_column_that_only_looks_like_one_stays_an_attribute(heading, cell):
    (order,) = row_of(heading, cell).targets
    assert (order.stereo, order.attributes) == (None, {heading: cell})


def test_stereo_under_an_unknown_heading_is_not_passed_over_in_silence():
    assert any("'Deliverable' speaks of stereo" in note for note in row_of("Deliverable", "Tri-stereo DSM").notes)


def test_one_column_names_the_sensor_and_the_stereo():
    found = sheet("Product", "Optical stereo", "SAR", "Tri-stereo", "Optical")
    read_as = [(each.constraints.sensor_kind, each.stereo and each.stereo.views) for each in found.targets]
    assert read_as == [("optical", 2), ("radar", None), (None, 3), ("optical", None)]


def test_what_cannot_be_meant_is_left_out_with_its_cause():
    found = sheet("Stereo;B/H", "yes;0.6-0.3", "maybe;", "yes;15-25", "yes;0.3-0.6")
    assert [each.name for each in found.targets] == ["T3"]
    assert all(word in cause for word, cause in zip(["above", "maybe", "B/H from 0"], found.skipped, strict=True))


def test_stereo_with_repeats_is_told_and_kept():
    found = sheet("Stereo;Repeats", "yes;3", "no;3")
    assert [(bool(t.stereo), t.repeats, t.attributes) for t in found.targets] == [
        (True, None, {"repeats": "3"}),
        (False, 3, {}),
    ]
    assert any(note.startswith("line 2: a stereo order is taken once") for note in found.notes)


@pytest.mark.parametrize(
    ("heading", "cell", "expected"),
    [
        ("Scan direction", "N-S", (180, None, None)),
        ("Scan direction", "South to North", (0, True, None)),
        ("Strip orientation", "NE/SW", (225, None, None)),
        ("Scan direction", "eastward", (90, True, None)),
        ("Scan azimuth, °", "12,5°", (12.5, None, None)),
        ("Complete only", "yes", (None, None, True)),
        ("Full coverage required", "N", (None, None, False)),
        ("Partial delivery allowed", "no", (None, None, True)),
    ],
)
def test_terms_of_an_area(heading, cell, expected):
    (area,) = read(f"name;wkt;{heading}\nA;{BOX};{cell}").targets
    assert (area.scan_azimuth_deg, area.scan_one_way, area.complete_only) == expected
    assert len(row_of(heading, cell).targets) == 1


def test_a_newer_sheet_changes_only_what_it_has_a_column_for():
    def after(before, headings, row):
        update = updated(before, sheet(f"Order no;{headings}", f"7;{row}"))
        return before.changed(**update.edits), update.changes

    first, _ = after(from_values(scenario()).changed(targets=()), "Priority;Repeats", "5;3")
    second, (change,) = after(first, "Stereo;Convergence", "3;12-20")
    assert (stereo_of(second.targets[0]), second.targets[0].priority) == ((3, 12, 20), 5)
    assert "images wanted 3 → none; stereo none → stereo triplet" in change
    assert after(second, "Stereo", "tri-stereo") == after(second, "Priority", "5") == (second, [])
    assert stereo_of(after(second, "Convergence", "8-15")[0].targets[0]) == (3, 8, 15)
    assert stereo_of(after(second, "Stereo", "")[0].targets[0]) is None


@pytest.mark.parametrize("ending", [".geojson", ".gpkg", ".zip", ".kml", ".csv"])
def test_exports_of_targets_are_read_back(ending, tmp_path, command):
    text = f"""name;wkt;Stereo;Convergence;Scan direction;Complete only
pair;POINT (7 46);yes;12-25;;
mono;POINT (7 47);;;;
triplet;{BOX};3;8-14;north to south;no
whole;{BOX};;;45;yes"""
    (source := tmp_path / "orders.csv").write_text(text)
    built, path = planner.build_scenario(targets=source), tmp_path / f"out{ending}"
    if ending == ".csv":
        assert command("targets", source, "-o", path)[0] == 0
    else:
        planner.export(planner.find_windows(built), path, layers=["targets"])
    again = {each.name: each for each in planner.build_scenario(targets=path).targets}
    keys = ["stereo"] + ["scan_azimuth_deg", "scan_one_way", "complete_only"] * (
        ending != ".csv"
    )  # It has no outlines.
    for target in built.targets:
        assert [getattr(again[target.name], key, None) for key in keys] == [getattr(target, key, None) for key in keys]


@pytest.mark.parametrize(("cell", "expected"), [("130-140", (2, 130, 140)), ("≥ 130", (2, 130, 179))])
def test_a_very_wide_convergence_is_read_as_asked(cell, expected):
    found = sheet("Product;Convergence (deg)", "stereo;", f"stereo;{cell}")
    assert [stereo_of(each) for each in found.targets] == [(2, 10, 60), expected]


@pytest.mark.parametrize(("heading", "cell"), [("Convergence", "190-200"), ("Convergence", "wide"), ("B/H", "15-25")])
def test_the_only_range_of_a_column_is_not_replaced_by_the_usual_one(heading, cell):
    found = sheet(f"Product;{heading}", "stereo;", f"stereo;{cell}")
    assert ([each.name for each in found.targets], len(found.skipped)) == (["T0"], 1)
