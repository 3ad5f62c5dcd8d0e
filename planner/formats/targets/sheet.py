"""A grid of cells, from any source, and where its header and columns are."""

from contextlib import suppress
from dataclasses import dataclass, field, replace

from planner.formats.cells import HEADER_SEARCH_ROWS, Row
from planner.formats.targets.columns import ROLE_LABELS, candidates, locates
from planner.formats.targets.numbers import parse_angle
from planner.formats.targets.options import TargetOptions
from planner.support.errors import InputError


@dataclass
class Sheet:
    rows: list[Row]  # Without the empty ones.
    notes: list[str] = field(default_factory=list)
    name: str | None = None  # Within a workbook.
    sheet_names: list[str] = field(default_factory=list)


@dataclass
class Layout:
    header: int | None  # Index into the sheet's rows.
    columns: dict[str, int]  # By role.
    doubt: str | None = None  # Why the user must confirm this layout.

    @property
    def first_data_row(self) -> int:
        return 0 if self.header is None else self.header + 1


def header_index(rows: list[Row]) -> int | None:
    """The row that best names coordinates. A title may mention them too, but names less."""
    scores = {}
    for index, row in enumerate(rows[:HEADER_SEARCH_ROWS]):
        roles = candidates(row.cells)
        if locates(roles) and not any(_angle(cell) for cell in (row.cell(c[0]) for c in roles.values())):
            scores[index] = ("lat" in roles, len(roles))
    return max(scores, key=scores.__getitem__, default=None)


def find_layout(sheet: Sheet, options: TargetOptions) -> Layout:
    layout = _evident_layout(sheet, options.header_line)
    if options.columns is not None:
        headings = Row(0, []) if layout.header is None else sheet.rows[layout.header]
        chosen = {role: _column_index(headings, column) for role, column in options.columns.items() if column}
        kept = {r: c for r, c in layout.columns.items() if r not in options.columns and c not in chosen.values()}
        layout = Layout(layout.header, kept | chosen)
    if not locates(layout.columns):
        layout.doubt = "no columns of latitude and longitude were found"
    return layout


def _column_index(headings: Row, column: str) -> int:
    if column.isascii() and column.isdigit() and int(column):
        return int(column) - 1
    if column.casefold() not in (names := [cell.casefold() for cell in headings.cells]):
        raise InputError(f"there is no column {column!r}; the headings are {', '.join(headings.cells) or 'missing'}")
    return names.index(column.casefold())


def _evident_layout(sheet: Sheet, header_line: int | None) -> Layout:
    header = header_index(sheet.rows)
    if header_line is not None:
        header = max((index for index, row in enumerate(sheet.rows) if row.line <= header_line), default=None)
    if header is None:
        layout = _layout_from_values(sheet.rows)
        return replace(layout, header=None) if header_line is not None else layout
    headings = sheet.rows[header]
    roles = candidates(headings.cells)
    layout = Layout(header, {role: columns[0] for role, columns in roles.items()})
    for role in ("lat", "lon", "lat_lon", "height", "priority"):
        if len(rivals := roles.get(role, [])) > 1:
            listed = " and ".join(repr(headings.cells[column]) for column in rivals)
            layout.doubt = f"line {headings.line}: {listed} could each be the {ROLE_LABELS[role].lower()}"
    if "name" not in roles:
        _take_name_from_values(sheet.rows[header + 1 :], layout)
    return layout


def _layout_from_values(rows: list[Row]) -> Layout:
    """With no known headings, only hemisphere letters or values past 90° tell the two axes apart."""
    first = next((i for i, row in enumerate(rows) if sum(bool(_angle(cell)) for cell in row.cells) >= 2), None)
    if first is None:
        return Layout(0 if rows else None, {})
    data = rows[first : first + 1000]
    angles = {column: [_angle(row.cell(column)) for row in data] for column in range(len(data[0].cells))}
    numeric = {c: [a for a in found if a] for c, found in angles.items() if sum(map(bool, found)) > len(data) / 2}
    told = {axis: [c for c in numeric if any(a[1] == axis for a in numeric[c])] for axis in ("lat", "lon")}
    layout = Layout(first - 1 if first else None, dict(zip(("lat", "lon"), numeric, strict=False)))
    wide = [c for c in numeric if sum(90 < abs(a[0]) <= 360 for a in numeric[c]) > len(data) / 20]
    if len(told["lat"]) == len(told["lon"]) == 1:
        layout.columns = {"lat": told["lat"][0], "lon": told["lon"][0]}
    elif len(numeric) == 2 and len(wide) == 1 and not first:
        layout.columns = {"lat": next(c for c in numeric if c not in wide), "lon": wide[0]}
    else:
        layout.doubt = "no heading says which column is the latitude and which the longitude"
    _take_name_from_values(data, layout)
    return layout


def _take_name_from_values(data: list[Row], layout: Layout) -> None:
    for column, cell in enumerate(data[0].cells if data else []):
        if column not in layout.columns.values() and cell and not _angle(cell):
            layout.columns["name"] = column
            return


def _angle(text: str) -> tuple[float, str | None] | None:
    with suppress(ValueError):
        return parse_angle(text)
    return None
