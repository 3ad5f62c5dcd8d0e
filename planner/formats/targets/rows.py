"""Turning a sheet's rows into targets."""

import re
from typing import Any

from planner.formats.csv_writer import looks_like_formula
from planner.formats.targets.columns import ROLE_LABELS, locates, split_height_unit
from planner.formats.targets.numbers import is_blank, parse_degrees, parse_number
from planner.formats.targets.result import TargetImport
from planner.formats.targets.sheet import Layout, Row, Sheet
from planner.support.errors import InputError

_NUMBER_KEYS = {"height": "height_m", "priority": "priority", "imaging": "imaging_s"}
_TOTALS = ("total", "totals", "grand total", "sum", "разом", "всього", "усього", "итого", "всего")
_PAIR_SEPARATORS = (r"\s*[;/]\s*", r",\s+", r"(?<=[NSns])[,\s]+(?=[\d+-])", r"[,\s]+(?=[EW])", r"\s+", ",")


def read_rows(sheet: Sheet, layout: Layout) -> TargetImport:
    if not locates(layout.columns):
        raise InputError("choose the columns that hold the latitude and the longitude")
    headings = Row(0, []) if layout.header is None else sheet.rows[layout.header]
    data = sheet.rows[layout.first_data_row :]
    decimal_mark = sheet.decimal_mark or _decimal_mark(data, layout)
    result = TargetImport(notes=[*sheet.notes, *_layout_notes(headings, layout)])
    for row in data:
        if row.cells == headings.cells:
            continue  # Sheets joined end to end repeat their header.
        try:
            if row is data[-1] and row.cell(layout.columns.get("name", 0)).casefold().rstrip(":") in _TOTALS:
                raise ValueError("this is a row of totals")
            if headings.cells and any(row.cells[len(headings.cells) :]):
                raise ValueError(
                    f"it has {len(row.cells)} cells for {len(headings.cells)} headings; is a separator not quoted?"
                )
            result.add(f"line {row.line}", _values(row, headings, layout.columns, decimal_mark))
        except ValueError as fault:
            result.skip(f"line {row.line}", fault)
    return result


def _values(row: Row, headings: Row, columns: dict[str, int], decimal_mark: str | None) -> dict[str, Any]:
    if "lat" in columns and "lon" in columns:
        lat, lon = row.cell(columns["lat"]), row.cell(columns["lon"])
    else:
        lat, lon = _split_pair(row.cell(columns["lat_lon"]))
        if re.match(r"\W*(lon|lng)", headings.cell(columns["lat_lon"]).casefold()):
            lat, lon = lon, lat
    name = " ".join(row.cell(columns.get("name")).split("\n"))
    values: dict[str, Any] = {
        # An exported name that looked like a formula gets its own text back.
        "name": name[1:] if name[:1] == "'" and looks_like_formula(name[1:]) else name or f"Line {row.line}",
        "lat_deg": parse_degrees(lat, "lat"),
        "lon_deg": parse_degrees(lon, "lon"),
    }
    for role, key in _NUMBER_KEYS.items():
        if role in columns and not is_blank(text := row.cell(columns[role])):
            number, scale = split_height_unit(text, headings.cell(columns[role])) if role == "height" else (text, 1)
            try:
                values[key] = parse_number(number, decimal_mark) * scale
            except ValueError as fault:
                raise ValueError(f"{ROLE_LABELS[role].lower()}: {fault}") from None
    return values


def _split_pair(text: str) -> list[str]:
    for separator in _PAIR_SEPARATORS:
        if len(parts := re.split(separator, text.strip("()[] "))) == 2:
            return parts
    raise ValueError(f"{text!r} is not a latitude and a longitude")


def _decimal_mark(data: list[Row], layout: Layout) -> str | None:
    columns = [layout.columns[role] for role in ("lat", "lon", "lat_lon") if role in layout.columns]
    text = " ".join(row.cell(column) for row in data[:1000] for column in columns)
    marks = set(re.findall(r"(?<=\d)[.,](?=\d)", text))
    return marks.pop() if len(marks) == 1 else None


def _layout_notes(headings: Row, layout: Layout) -> list[str]:
    if not headings.cells:
        used = ", ".join(f"{column + 1} is {ROLE_LABELS[role].lower()}" for role, column in layout.columns.items())
        return [f"there are no headings; column {used}"]
    notes = []
    if unused := [text for column, text in enumerate(headings.cells) if text and column not in layout.columns.values()]:
        notes.append(f"columns not used: {', '.join(unused)}")
    if "lat" not in layout.columns and not re.search(
        "lat|lon|lng", headings.cell(layout.columns["lat_lon"]).casefold()
    ):
        notes.append(f"{headings.cell(layout.columns['lat_lon'])!r} was read as latitude, then longitude")
    return notes
