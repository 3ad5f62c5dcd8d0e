"""Outcomes from sheets and flags, and the commands of the daily round."""

import csv
import io

import cases
import pytest
from openpyxl import load_workbook
from test_rolling import images, planned, row_of_targets

import planner
from planner.formats.outcomes.words import outcome_of
from planner.scenario.file import from_values


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.fixture
def day(tmp_path):
    """A, B and C have an image each, at about 00:16:35, 00:18:15 and 00:19:55; D has two, on two passes."""
    values = row_of_targets() | {"stop": cases.later(3)}
    for number, target in enumerate(values["targets"]):
        target["attributes"] = {"Order no": f"00{41 + number}", "Status": "Open"}
    values["targets"][3] |= {"repeats": 2, "min_gap_s": 3000}
    scenario = from_values(values | {"stop": cases.later(1)})
    first = images(planned(scenario))
    planner.save(planned(from_values(values | {"planning": {"pinned": first}})), path := tmp_path / "day.json")
    return path


@pytest.fixture
def marks(day, command, tmp_path):
    def read(text, *flags):
        (tmp_path / "sheet.csv").write_text(text, encoding="utf-8")
        out = tmp_path / "marked.json"
        out.unlink(missing_ok=True)
        status, _, said = command("mark", day, "--outcomes", tmp_path / "sheet.csv", "-o", out, *flags)
        assert out.exists() == (status == 0)
        found = [(each.image.target, each.outcome) for each in planner.load(out).planning.marks] if not status else None
        return found, said

    return read


@pytest.mark.parametrize(
    ("outcome", "texts"),
    [
        ("taken", ["Taken", "ACQUIRED", "ok.", "cloud-free", "Acquired, validated", "Знято"]),
        ("cloudy", ["cloudy", "Acquired, cloudy", "Rejected (cloud)", "failed due to weather", "cloudy: 80%"]),
        ("failed", ["not acquired", "NOT_TAKEN", "Rejected", "failed: wheel anomaly", "acquired but rejected"]),
        (None, ["", "-", "Planned"]),
    ],
)
def test_words(outcome, texts):
    assert {outcome_of(text) for text in texts} == {outcome}


@pytest.mark.parametrize("text", ["yes", "1", "?", "ok?", "taken, 80% cloud", "partly cloudy", "not failed"])
def test_words_that_could_mean_either_are_refused(text):
    with pytest.raises(ValueError, match="not an outcome"):
        outcome_of(text)


@pytest.mark.parametrize(
    "text",
    [
        "target,status\nA,ok\nb ,Cloudy\nC,\n",
        "Daily report\n\nOrder No;Result\n41;acquired\n0042;rejected (clouds)\n",
        "Satellite,Acquisition time (UTC+2),Status\nSAT,2026-03-01 02:16:40,ok\nsat,2026-03-01 02:18:20,cloudy\n",
        "Site,Date,Time,Outcome\nA,01/03/2026,00:17,taken\nB,01/03/2026,,cloudy\n",
        "Замовлення\tОб'єкт\tСтатус\n41\tA\tзнято\n42\tB\tхмарно\n",
    ],
)
def test_an_operators_list(marks, text):
    assert marks(text)[0] == [("A", "taken"), ("B", "cloudy")]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("Nowhere,,,ok", "line 3: the scenario has no target or order 'Nowhere'"),
        ("D,,,cloudy", "line 3: it could be D by sat at 2026-03-01 00:2"),
        ("B,,2026-03-01 00:50,ok", "line 3: B has no image at 2026-03-01 00:50, only B by sat"),
        ("B,43,,ok", "line 3: the scenario has no order 43 for B"),
        ("B,,,maybe", "line 3: 'maybe' is not an outcome"),
        ("B,,noon,ok", "line 3: 'noon' is not a date"),
        ("B,,,ok\nB,,,failed", "lines 3 and 4: B by sat"),
    ],
)
def test_a_row_in_doubt_is_named_and_marks_nothing(marks, row, cause):
    text = f"target,order,time,status\nA,,,ok\n{row}\n"
    found, said = marks(text)
    assert (found, cause in said) == (None, True)
    found, said = marks(text, "--skip-unmatched")
    assert (found, cause in said) == ([("A", "taken")], True)


@pytest.mark.parametrize("ending", [".csv", ".xlsx"])
def test_the_exported_schedule_with_a_column_added(day, command, tmp_path, ending):
    sheet, outcomes = tmp_path / f"schedule{ending}", ["Outcome", "taken", None, "failed", "taken", "cloudy"]
    assert command("schedule", day, "--stored", "-o", sheet)[0] == 0
    if ending == ".csv":
        lines = zip(sheet.read_text(encoding="utf-8").splitlines(), outcomes, strict=True)
        sheet.write_text("".join(f"{line},{outcome or ''}\n" for line, outcome in lines), encoding="utf-8")
    else:
        book = load_workbook(sheet)
        column = book["Schedule"].max_column + 1
        for row, outcome in enumerate(outcomes, start=1):
            book["Schedule"].cell(row, column, outcome)
        book.save(sheet)
    status, _, said = command("roll", day, "--outcomes", sheet, "--days", 1, "-o", new := tmp_path / "next.json")
    assert (status, "back in the queue: 2 orders (C, D)" in said) == (0, True)
    history = [(r["target"], r["outcome"], r["assumed"], r["Order no"]) for r in rows_of(command("history", new)[1])]
    assert history == [
        ("A", "taken", "false", "0041"),
        ("B", "taken", "true", "0042"),
        ("C", "failed", "false", "0043"),
        ("D", "taken", "false", "0044"),
        ("D", "cloudy", "false", "0044"),
    ]
    orders = [(r["state"], r["done_percent"], r["detail"]) for r in rows_of(command("orders", new)[1])]
    assert orders[2:] == [
        ("open", "0.00", "failed: back in the queue"),
        ("open", "50.00", "1 of 2 taken, cloudy: back in the queue"),
    ]
    assert sorted(row["target"] for row in rows_of(command("schedule", new, "--iterations", 50)[1])) == ["C", "D"]
    # The exported history reads back as it is.
    command("history", new, "-o", past := tmp_path / f"history{ending}")
    assert command("mark", new, "--outcomes", past)[1] == new.read_text(encoding="utf-8")


def test_the_history_follows_an_order_that_a_newer_sheet_renames(day, command, tmp_path):
    command("roll", day, "-o", new := tmp_path / "next.json")
    a = planner.load(day).targets[0]
    (sheet := tmp_path / "orders.csv").write_text(f"Order no,name,lat,lon\n0041,Alpha,{a.lat_deg},{a.lon_deg}\n")
    assert command("new", "--from", new, "--targets", sheet, "-o", new)[0] == 0
    assert command("orders", new)[1].splitlines()[1].startswith("Alpha,taken,")


def test_marks_by_flag_and_unfreezing(day, command, tmp_path):
    out = tmp_path / "out.json"
    status, _, said = command("mark", day, "--cloudy", "D", "-o", out)
    assert (status, "NAME@TIME" in said, out.exists()) == (2, True, False)
    assert command("mark", day, "--cloudy", "B", "--taken", "42")[0] == 2
    assert command("mark", day, "--cloudy", "D@2026-03-01 00:21", "41", "-o", out)[0] == 0
    assert [each.image.target for each in planner.load(out).planning.marks] == ["A", "D"]
    assert command("mark", out, "--clear", "D@2026-03-01T00:21Z", "-o", out)[0] == 0
    assert "3 images unfrozen" in command("unfreeze", out, "-o", out)[2]
    assert [each.target for each in planner.load(out).planning.frozen.activities] == ["A"]
    # Only one of D's images lies before the new start.
    assert command("roll", day, "--hours", 1, "--frozen-hours", 2, "--failed", "D", "-o", out)[0] == 0
    assert [each.outcome for each in planner.load(out).history] == ["taken"] * 3 + ["failed"]
    assert len(planner.load(out).planning.frozen.activities) == 1
