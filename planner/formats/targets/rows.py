"""Turning a sheet's rows into targets."""

import re
from itertools import accumulate
from typing import Any

import numpy as np
import shapely

from planner.formats.cells import Row
from planner.formats.targets.attributes import attribute_values, line_width_km
from planner.formats.targets.columns import ROLE_LABELS, locates
from planner.formats.targets.features import add_geometry
from planner.formats.targets.numbers import parse_degrees, parse_number
from planner.formats.targets.options import TargetOptions
from planner.formats.targets.reproject import Reprojection
from planner.formats.targets.result import TargetImport
from planner.formats.targets.sheet import Layout, Sheet
from planner.support.limits import NESTING
from planner.support.task import Task

_TOTALS = ("total", "totals", "grand total", "sum", "разом", "всього", "усього", "итого", "всего")
_PAIR_SEPARATORS = (r"\s*[;/]\s*", r",\s+", r"(?<=[NSns])[,\s]+(?=[\d+-])", r"[,\s]+(?=[EW])", r"\s+", ",")


def read_rows(sheet: Sheet, layout: Layout, options: TargetOptions, result: TargetImport, task: Task) -> None:
    if not locates(columns := layout.columns):
        return
    headings = Row(0, []) if layout.header is None else sheet.rows[layout.header]
    data, reprojection = sheet.rows[layout.first_data_row :], Reprojection(options.crs or "EPSG:4326")
    # A workbook's numbers always show a point, which says nothing of the numbers typed as text.
    decimal_mark = None if sheet.name else _decimal_mark(data, layout)
    keys = {role: f"{headings.cell(column)} {column}" for role, column in columns.items()}
    result.notes += [*sheet.notes, *_layout_notes(headings, layout)]
    for row in data:
        task.report("Reading targets", row.line / data[-1].line)
        if row.cells == headings.cells:
            continue  # Sheets joined end to end repeat their header.
        try:
            _require_target_row(row, headings, layout, is_last=row is data[-1])
            cells = {keys[role]: row.cell(column) for role, column in columns.items()}
            values = {"name": f"Line {row.line}"} | attribute_values(cells, keys, decimal_mark)
            if geometry := _geometry(row, columns, options, decimal_mark):
                width_km = line_width_km(dict(zip(headings.cells, row.cells, strict=False))) or options.line_width_km
                add_geometry(result, f"line {row.line}", values, geometry, reprojection, width_km)
            else:
                result.add(f"line {row.line}", values | _degrees(row, headings, columns))
        except ValueError as fault:
            result.skip(f"line {row.line}", fault)


def _require_target_row(row: Row, headings: Row, layout: Layout, *, is_last: bool) -> None:
    if is_last and row.cell(layout.columns.get("name", 0)).casefold().rstrip(":") in _TOTALS:
        raise ValueError("this is a row of totals")
    if headings.cells and any(row.cells[len(headings.cells) :]):
        raise ValueError(
            f"it has {len(row.cells)} cells for {len(headings.cells)} headings; is a separator not quoted?"
        )


def _geometry(row: Row, columns: dict[str, int], options: TargetOptions, decimal_mark: str | None) -> Any:
    """The row's shape, or its point in another coordinate system; None if it is in plain degrees."""
    if "lat" in columns and "lon" in columns and options.crs:
        return {
            "type": "Point",
            "coordinates": [parse_number(row.cell(columns[k]), decimal_mark) for k in ("lon", "lat")],
        }
    if locates(columns.keys() - {"wkt"}):
        return None
    brackets = re.findall("[()]", row.cell(columns["wkt"]))
    NESTING.require(max(accumulate(1 if each == "(" else -1 for each in brackets), default=0), "its WKT nests")
    try:
        with np.errstate(all="ignore"):  # A number too large is refused later, with the rest.
            return shapely.geometry.mapping(shapely.from_wkt(row.cell(columns["wkt"])))
    except (shapely.errors.ShapelyError, NotImplementedError):
        raise ValueError(f"{row.cell(columns['wkt'])[:40]!r} is not a point, line or polygon in WKT") from None


def _degrees(row: Row, headings: Row, columns: dict[str, int]) -> dict[str, float]:
    if "lat" in columns and "lon" in columns:
        lat, lon = row.cell(columns["lat"]), row.cell(columns["lon"])
    else:
        lat, lon = _split_pair(row.cell(columns["lat_lon"]))
        if re.match(r"\W*(lon|lng)", headings.cell(columns["lat_lon"]).casefold()):
            lat, lon = lon, lat
    return {"lat_deg": parse_degrees(lat, "lat"), "lon_deg": parse_degrees(lon, "lon")}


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
    if "lat_lon" in layout.columns and not re.search(
        "lat|lon|lng", headings.cell(layout.columns["lat_lon"]).casefold()
    ):
        notes.append(f"{headings.cell(layout.columns['lat_lon'])!r} was read as latitude, then longitude")
    return notes
