"""Which column has which role: told by the headings, borne out by the values, and overruled by the user."""

from contextlib import suppress
from dataclasses import dataclass, field

from planner.formats.cells import Row
from planner.formats.targets import unheaded
from planner.formats.targets.agility import RANGE_ROLES, is_surely_of_stereo, names_stereo_outright, names_views
from planner.formats.targets.angle_parts import part_columns
from planner.formats.targets.dates import AmbiguousDateError, is_time_of_day
from planner.formats.targets.headings import HUNCH, ranked_columns
from planner.formats.targets.numbers import angle_or_none
from planner.formats.targets.options import TargetOptions
from planner.formats.targets.roles import (
    ORDER_ROLES,
    PLACE_ROLES,
    ROLE_LABELS,
    SIZE_ROLES,
    WAYS_TO_LOCATE,
)
from planner.formats.targets.sheet import Sheet, header_index
from planner.formats.targets.terms import Conventions, parse_term, sets_nothing
from planner.formats.targets.vocabulary import terms_of
from planner.support.errors import InputError
from planner.support.limits import ATTRIBUTES

_SAMPLE_ROWS = 1000
_REPEATS_COST = 3.0  # In ranks of heading, for a column of names that are all the same.


@dataclass
class Layout:
    header: int | None  # Index into the sheet's rows.
    headings: Row
    columns: dict[str, int] = field(default_factory=dict)  # By role.
    chosen: set[str] = field(default_factory=set)  # The roles that the user gave a column.
    spare_names: list[int] = field(default_factory=list)  # For a feature that lacks the usual property.
    doubt: str | None = None  # Why the user must confirm this layout.
    notes: list[str] = field(default_factory=list)

    @property
    def first_data_row(self) -> int:
        return 0 if self.header is None else self.header + 1


def find_layout(sheet: Sheet, options: TargetOptions) -> Layout:
    header = 0 if sheet.has_shapes else header_index(sheet.rows)
    if options.header_line is not None and not sheet.has_shapes:
        header = max((k for k, row in enumerate(sheet.rows) if row.line <= options.header_line), default=None)
    guess = unheaded.guess_places(sheet.rows) if header is None else None
    header = guess.header if guess and options.header_line is None else header
    layout = Layout(header, Row(0, []) if header is None else sheet.rows[header])
    ATTRIBUTES.require(sum(map(bool, layout.headings.cells)), "the table has")
    rows = sheet.rows[layout.first_data_row :]
    ranked = ranked_columns(layout.headings.cells)
    if guess or sheet.has_shapes:
        ranked = {role: ranks for role, ranks in ranked.items() if role not in PLACE_ROLES}
    if guess:
        layout.columns, layout.doubt = dict(guess.columns), guess.doubt
    _take_headings(layout, ranked, rows, sheet.has_shapes)
    if options.columns is not None:
        _overrule(layout, options.columns)
    if not sheet.has_shapes:
        _settle_place(layout, rows[:_SAMPLE_ROWS], options)
    if "name" not in layout.columns and "name" not in (options.columns or {}):
        _take_name(layout, ranked.get("name", {}), rows[:_SAMPLE_ROWS], sheet.has_shapes)
    return layout


def column_index(headings: Row, column: str) -> int:
    if column.casefold() in (names := [cell.casefold() for cell in headings.cells]) and not column.isdigit():
        return names.index(column.casefold())
    if column.isascii() and column.isdigit() and int(column):
        return int(column) - 1
    raise InputError(f"there is no column {column!r}; the headings are {', '.join(headings.cells) or 'missing'}")


def _take_headings(layout: Layout, ranked: dict[str, dict[int, float]], rows: list[Row], has_shapes: bool) -> None:
    headings = layout.headings
    parts = {} if has_shapes else part_columns(headings, ranked, rows[:_SAMPLE_ROWS])
    taken = {*layout.columns.values(), *parts.values()}
    # Stereo goes first, since what other columns mean may rest on it.
    for role, ranks in sorted(ranked.items(), key=lambda each: each[0] != "stereo"):
        ranks = {column: rank for column, rank in ranks.items() if column not in taken}
        if role in ("start", "stop"):
            for column in [c for c in ranks if (own := _filled(rows, c)) and all(map(is_time_of_day, own))]:
                if len(ranks) > 1:
                    layout.columns[f"{role}_time"] = column
                    del ranks[column]
        if role in ORDER_ROLES or role in SIZE_ROLES or (has_shapes and role in ("height", "priority")):
            ranks = {column: rank for column, rank in ranks.items() if _bears_out(layout, role, column, rank, rows)}
        if role == "name" or not ranks:
            continue
        layout.columns[role], *rivals = (column for column, rank in ranks.items() if rank == min(ranks.values()))
        if rivals and role not in ("order", "wkt"):
            listed = " and ".join(repr(headings.cells[column]) for column in (layout.columns[role], *rivals))
            doubt = f"{listed} could each be the {ROLE_LABELS[role].lower()}"
            if role in PLACE_ROLES or (role in ("height", "priority") and not has_shapes):
                layout.doubt = f"line {headings.line}: {doubt}"
            else:
                layout.notes.append(f"{doubt}; the first was taken")
    layout.columns |= parts
    if "start" in layout.columns or "stop" in layout.columns:
        layout.columns.pop("period", None)


def _filled(rows: list[Row], column: int) -> list[str]:
    """The column's first cells that say something."""
    cells = []
    for row in rows:
        if (cell := row.cell(column)) and not sets_nothing(cell):
            cells.append(cell)
            if len(cells) == _SAMPLE_ROWS:
                break
    return cells


def _bears_out(layout: Layout, role: str, column: int, rank: float, rows: list[Row]) -> bool:
    """A column that only sounds like a term of the order must not cost its rows."""
    heading, cells, faults = layout.headings.cells[column], list(dict.fromkeys(_filled(rows, column)))[:50], []
    if role == "stereo" and rank >= HUNCH:
        return any(map(names_views, {row.cell(column) for row in rows}))
    if role in RANGE_ROLES and "stereo" not in layout.columns and not is_surely_of_stereo(heading, cells):
        return False
    if role != "stereo" and column == layout.columns.get("stereo"):
        cells, rank = [cell for cell in cells if not names_views(cell) or _can_read(role, cell, heading)], HUNCH
    for cell in cells:
        try:
            with suppress(AmbiguousDateError):
                parse_term(role, cell, heading, Conventions("."))
        except ValueError as fault:
            faults.append(fault)
    if rank >= HUNCH:
        return len(faults) <= len(cells) / 2 and bool(cells)
    if role in RANGE_ROLES and ("stereo" in layout.columns or names_stereo_outright(heading)):
        return True  # Without the column, its orders would get the usual range in place of their own.
    if cells and len(faults) == len(cells):
        if role not in ("width", "box_height"):  # With no unit they are often a pen's or a picture's.
            layout.notes.append(f"{heading!r} was not used as the {ROLE_LABELS[role].lower()}: {faults[0]}")
        return False
    return True


def _can_read(role: str, cell: str, heading: str) -> bool:
    with suppress(ValueError):
        return bool(parse_term(role, cell, heading, Conventions(".")))
    return False


def _overrule(layout: Layout, columns: dict[str, str]) -> None:
    chosen = {role: column_index(layout.headings, column) for role, column in columns.items() if column}
    freed = set(chosen.values()) - {chosen.get("name"), chosen.get("order")}
    named = {chosen[role] for role in ("name", "order") if role in chosen}
    layout.columns = chosen | {
        role: column
        for role, column in layout.columns.items()
        if role not in columns and column not in freed and (role == "order" or column not in named)
    }
    layout.chosen, layout.doubt = set(chosen), None


def _settle_place(layout: Layout, rows: list[Row], options: TargetOptions) -> None:
    """Keep the one way of giving the place that is used. The columns of any other become attributes."""
    columns, headings = layout.columns, layout.headings
    for grid_role, role in ("easting", "lon"), ("northing", "lat"):
        is_letter = grid_role in columns and not {"easting", "northing", "utm"} & set(
            terms_of(headings.cell(columns[grid_role]).casefold().replace("ings", "ing"))
        )
        is_alone = role not in columns and not (options.crs and "lat" not in columns and "lon" not in columns)
        if is_letter and is_alone and "utm_zone" not in columns and grid_role not in layout.chosen:
            columns[role] = columns.pop(grid_role)
    ways = [way for way in WAYS_TO_LOCATE if all(role in columns for role in way)]
    if not ways:
        layout.doubt = "no columns of latitude and longitude were found"
        return
    # The user's choice goes first, then a grid that the user named, and a shape before its centre.
    way = max(
        ways,
        key=lambda way: (
            bool(layout.chosen & set(way)),
            bool(options.crs) and "easting" in way,
            "west" in way or ("wkt" in way and unheaded.holds_areas(rows, columns["wkt"])),
        ),
    )
    extras = {"lat": ("lat_", "lon_"), "easting": ("utm_",)}.get(way[0], ())
    for role in [role for role in columns if role in PLACE_ROLES and role not in way]:
        if not role.startswith(extras) or role in ("lat_lon", "lon_lat"):
            del columns[role]
    if "easting" in way and not (options.crs or "utm_zone" in columns):
        layout.doubt = "eastings and northings need a coordinate system, such as --crs EPSG:32636"


def _take_name(layout: Layout, ranks: dict[int, float], rows: list[Row], has_shapes: bool) -> None:
    def cost(column: int) -> float:
        """Names differ from row to row, where cities and owners come again."""
        distinct = len({row.cell(column) for row in rows} - {""})
        return ranks[column] + _REPEATS_COST * (1 - distinct / max(len(rows), 1)) * (ranks[column] > 0)

    used = set(layout.columns.values())
    free = sorted((column for column in ranks if column not in used), key=cost)
    numbers = [layout.columns["order"]] if "order" in layout.columns else []
    cells = [] if has_shapes or not rows else rows[0].cells
    texts = [k for k, cell in enumerate(cells) if cell and k not in used and k not in ranks and not angle_or_none(cell)]
    # An owner's name is the last resort.
    ordered = [c for c in free if ranks[c] < 4] + numbers + [c for c in free if ranks[c] == 4] + texts + free
    if ordered:
        layout.columns["name"], layout.spare_names = ordered[0], ordered[1:] if has_shapes else []
