"""Reading a schedule from CSV, to check it."""

import re
from datetime import UTC
from pathlib import Path
from unicodedata import normalize

from pydantic import ValidationError

from planner.formats.cells import Row, read_delimited, tidy_cell
from planner.formats.export.csv_file import looks_like_formula
from planner.formats.targets.numbers import parse_number
from planner.formats.text import decode
from planner.scenario.base import parse_time
from planner.scenario.faults import describe
from planner.scenario.model import Scenario
from planner.scenario.places import AreaTarget
from planner.scenario.plan import Activity, Scan
from planner.support.errors import InputError, naming
from planner.support.files import read_bytes

_NEEDED = ("activity", "satellite", "sensor", "target", "start", "stop")
_FIGURES = ("roll_deg", *Scan._fields)


def read_activities(path: Path, scenario: Scenario) -> tuple[list[Activity], tuple[str, ...]]:
    """And notes on how the file was read. Times without a zone are UTC."""
    content, sensors = read_bytes(path), (sensor for each in scenario.satellites for sensor in each.sensors)
    named = *scenario.satellites, *sensors, *scenario.targets, *scenario.ground_stations
    # Some programs save an accent apart from its letter, and cells are trimmed.
    names = {normalize("NFC", tidy_cell(each.name)): each.name for each in named}
    with naming(path):
        decoded = decode(content)
        rows = read_delimited(decoded.text, _header_index)
        if (header := _header_index(rows)) is None:
            raise InputError(f"a schedule needs the columns {', '.join(_NEEDED)}")
        keys = _keys(rows[header])
        columns = {key: keys.index(key) for key in (*_NEEDED, *_FIGURES) if key in keys}
        activities = [_activity(row, columns, names) for row in rows[header + 1 :] if _keys(row) != keys]
    # Any other roll in the file is a result, and would make an image differ from its pin.
    areas = {each.name for each in scenario.targets if isinstance(each, AreaTarget)}
    steered = {(each.name, own.name) for each in scenario.satellites for own in each.sensors if own.is_steered}
    return [
        each if each.target in areas and (each.satellite, each.sensor) in steered else each.changed(roll_deg=None)
        for each in activities
    ], decoded.notes


def _keys(row: Row) -> list[str]:
    return [re.sub(r"[\s-]+", "_", cell.casefold()) for cell in row.cells]


def _header_index(rows: list[Row]) -> int | None:
    return next((index for index, row in enumerate(rows) if set(_NEEDED) <= set(_keys(row))), None)


def _activity(row: Row, columns: dict[str, int], names: dict[str, str]) -> Activity:
    cells = {key: row.cell(column) for key, column in columns.items()}
    # Undo the apostrophe that keeps a name from running as a formula.
    cells |= {key: text[1:] for key, text in cells.items() if text.startswith("'") and looks_like_formula(text[1:])}
    values: dict[str, object] = {key: names.get(normalize("NFC", text), text) for key, text in cells.items()}
    try:
        values |= {key: parse_time(cells[key].removesuffix(" UTC"), assumed_zone=UTC) for key in ("start", "stop")}
        for key in _FIGURES:
            values[key] = parse_number(text, "." if "." in text else ",") if (text := cells.get(key)) else None
        if values["from_lat_deg"] is not None:  # The roll of a scan is a result.
            values["roll_deg"] = None
        return Activity.model_validate(values | {"activity": cells["activity"].casefold()})
    except ValueError as fault:
        cause = describe(fault, values) if isinstance(fault, ValidationError) else fault
        raise InputError(f"line {row.line}: {cause}") from None
