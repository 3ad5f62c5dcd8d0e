"""All that a row or a feature says of its target, apart from where it is."""

import re
from contextlib import suppress
from typing import Any

from planner.formats.cells import Row
from planner.formats.export.csv_file import looks_like_formula
from planner.formats.targets.agility import asks_for_stereo, is_of_products, names_views, settle_stereo
from planner.formats.targets.dates import AmbiguousDateError, evident_order, zone_in
from planner.formats.targets.headings import sounds_like_limit
from planner.formats.targets.layout import Layout
from planner.formats.targets.numbers import is_blank
from planner.formats.targets.options import TargetOptions
from planner.formats.targets.result import TargetImport
from planner.formats.targets.roles import ROLE_LABELS, SIZE_ROLES
from planner.formats.targets.terms import KEYS_OF_ROLE, Conventions, parse_term, sets_nothing
from planner.scenario.base import unused_name
from planner.scenario.constraints import Constraints

_LOWEST_LAND_M = -450.0  # The shore of the Dead Sea.
_HIGHEST_LAND_M = 9000.0
_NO_DATA_M = (-99.0, -99.9, -99.99, 9999.0, 9999.9, 32767.0, 65535.0, 99999.0, 999999.0)
_ONE_IS_BEST = re.compile(
    r"\b1\s*(?:[=:–—-]|is)?\s*(?:the\s+)?(high|top|most|best|urgent|найвищ|вис|наивысш|выс)", re.I
)
_SAMPLE_ROWS = 1000
_TIME_ROLES = ("start", "stop", "period")


def doubt_about_height(height_m: float) -> str | None:
    if height_m < _LOWEST_LAND_M or height_m in _NO_DATA_M or height_m > 1e30:
        return "a height below all land, or one that stands for no data, was set to 0"
    return None


class ValueReader:
    """For the rows of one table, or the features of one layer."""

    def __init__(
        self, layout: Layout, rows: list[Row], options: TargetOptions, result: TargetImport, decimal_mark: str | None
    ) -> None:
        self._layout, self._result, columns, headings = layout, result, layout.columns, layout.headings
        self._terms = {role: column for role, column in columns.items() if role in KEYS_OF_ROLE}
        dated = [columns[role] for role in _TIME_ROLES if role in columns]
        date_order = options.date_order or evident_order(row.cell(k) for row in (headings, *rows) for k in dated)
        if date_order and not options.date_order:
            result.notes.append(
                f"dates were read with the {'day' if date_order == 'dmy' else 'month'} first, as the file shows"
            )
        self._conventions = Conventions(decimal_mark, date_order)
        self._titles: list[str] = []
        for column in range(max(len(row.cells) for row in (headings, *rows))):
            self._titles.append(unused_name(_own_text(headings.cell(column)) or f"Column {column + 1}", self._titles))
        # An outline no longer shows the sizes that it was made from, so those stay.
        used = set(columns.values()) - {columns.get(role) for role in ("order", *SIZE_ROLES)}
        if "stereo" in columns and is_of_products(headings.cell(columns["stereo"])):  # It may say much else.
            used.discard(columns["stereo"])
        self._kept = [
            column
            for column in range(len(self._titles))
            if column not in used and (headings.cell(column) or any(row.cell(column) for row in rows))
        ]
        self._priority_sum = self._sum_of_ends(rows)
        result.given_keys.update(key for role in self._terms for key in KEYS_OF_ROLE[role])
        if "order" in columns and columns["order"] < len(self._titles):
            result.order_heading = self._titles[columns["order"]]
        result.notes += [*layout.notes, *self._notes(dated), *self._unread_stereo(rows)]

    def read(self, row: Row, place: str) -> dict[str, Any]:
        """The keys of a target, and perhaps the sizes of its shape. Raises `ValueError`."""
        values: dict[str, Any] = {}
        attributes = {self._titles[column]: _own_text(row.cell(column)) for column in self._kept}
        names = (self._layout.columns.get("name"), *self._layout.spare_names)
        if name := next(filter(None, (row.cell(column).strip() for column in names)), None):
            values["name"] = _own_text(name).replace("\n", " ")
        for role, column in self._terms.items():
            if not is_blank(cell := row.cell(column)):
                own = {} if sets_nothing(cell) else self._term(role, row, place)
                values |= own
                if not own:
                    attributes[self._titles[column]] = str(cell)
        settle_stereo(values, lambda text: self._result.remark(place, text))
        if constraints := {key: values.pop(key) for key in values.keys() & Constraints.model_fields.keys()}:
            values["constraints"] = constraints
        return values | ({"attributes": attributes} if attributes else {})

    def _term(self, role: str, row: Row, place: str) -> dict[str, Any]:
        """Nothing, if the cell is not used."""
        column, headings = self._terms[role], self._layout.headings
        cell, heading = row.cell(column), headings.cell(column)
        if clock := row.cell(clock_column := self._layout.columns.get(f"{role}_time")):
            cell, heading = f"{cell} {clock}", f"{heading} {headings.cell(clock_column)}"
        try:
            values = parse_term(role, cell, heading, self._conventions)
        except AmbiguousDateError as fault:
            self._result.ambiguous_date = self._result.ambiguous_date or f"{place}: {fault}"
            raise
        except (ValueError, OverflowError) as fault:
            if role != "stereo" and column == self._layout.columns.get("stereo") and names_views(cell):
                return {}
            # A feature has a sure place, which a bad height or priority must not cost it.
            if role in ("height", "priority") and self._result.sheet and self._result.sheet.has_shapes:
                self._result.notes.append(f"{place}: {heading} was not used ({fault})")
                return {}
            raise ValueError(f"{ROLE_LABELS[role].lower()}: {fault}") from None
        if role == "height" and (doubt := doubt_about_height(values["height_m"])):
            self._result.remark(place, doubt)
            return {}
        if role == "height" and values["height_m"] > _HIGHEST_LAND_M:
            self._result.remark(place, f"{heading!r} was read as the target's height, though that is above all land")
        if role == "priority" and cell[0].isalpha():
            self._result.remark(place, "a priority in words was read as low 1, normal 2, high 3 or urgent 4")
        elif role == "priority" and self._priority_sum:
            values["priority"] = self._priority_sum - values["priority"]
        return values

    def _sum_of_ends(self, rows: list[Row]) -> float | None:
        """Where the heading says that 1 is the highest priority: 1 plus the lowest."""
        column = self._terms.get("priority")
        if not _ONE_IS_BEST.search(heading := self._layout.headings.cell(column)):
            return None
        priorities = [float(number) for number in re.findall(r"\d+", heading)]
        for row in rows:
            with suppress(ValueError, IndexError):
                priorities.append(parse_term("priority", row.cell(column), heading, self._conventions)["priority"])
        return 1 + max(priorities)

    def _unread_stereo(self, rows: list[Row]) -> list[str]:
        """An order for stereo that is planned as mono would look served."""
        return [
            f"{self._titles[column]!r} speaks of stereo, but was not read as that; if it should be, give it that role"
            for column in (self._kept if "stereo" not in self._terms else ())
            if any(map(asks_for_stereo, {row.cell(column)[:200] for row in rows[:_SAMPLE_ROWS]}))
        ]

    def _notes(self, dated: list[int]) -> list[str]:
        headings, notes = self._layout.headings, []
        if others := [self._titles[k] for k in self._kept if k not in self._layout.columns.values()]:
            more = f" and {len(others) - 12:,} more" if len(others) > 12 else ""
            notes.append(f"kept as attributes, which affect no result: {', '.join(others[:12])}{more}")
        self._result.unused_limits += [title for title in others if sounds_like_limit(title)]
        if self._priority_sum:
            notes.append(
                f"priority 1 is the file's highest and more is better here, so it became {self._priority_sum - 1:g}"
            )
        for heading in map(headings.cell, dated):
            if re.search(r"local|місцев|местн|\b(?!UTC|GMT)[A-Z]{1,2}[SD]?T\)", heading) and not zone_in(heading):
                notes.append(f"the time zone of {heading!r} is not known, so its times were read as UTC")
        return notes


def _own_text(cell: str) -> str:
    """Exported text that looked like a formula gets its own text back."""
    return cell[1:] if cell.startswith("'") and looks_like_formula(cell[1:]) else str(cell)
