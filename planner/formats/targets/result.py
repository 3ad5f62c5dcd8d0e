"""What came of reading a file of targets."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from pydantic import ValidationError

from planner.formats.report import Report
from planner.formats.targets.agility import AREA_KEYS
from planner.formats.targets.layout import Layout
from planner.formats.targets.sheet import Sheet
from planner.scenario.base import unused_name
from planner.scenario.places import AreaTarget, PointTarget, Target
from planner.support.limits import TARGETS


@dataclass
class TargetImport(Report):
    targets: list[Target] = field(default_factory=list)
    order_heading: str | None = None  # The attribute that holds the order numbers.
    given_keys: set[str] = field(default_factory=set)  # Of a target and its constraints: those that have a column.
    # How it was read, for the user to check and correct.
    encoding: str | None = None
    sheet: Sheet | None = None
    layout: Layout | None = None
    unused_limits: list[str] = field(default_factory=list)  # Headings of attributes that sound like limits.
    ambiguous_date: str | None = None
    open_choices: set[str] = field(default_factory=set)  # The options that would change a shape.
    _remarks: dict[str, list[str]] = field(default_factory=dict)

    @property
    def doubt(self) -> str | None:
        return self.layout.doubt if self.layout else None

    def take_layout(self, sheet: Sheet, layout: Layout) -> None:
        """Of several tables or layers, the user is shown the first that is in doubt, or else the last."""
        if not self.doubt:
            self.sheet, self.layout = sheet, layout

    def add(self, place: str, values: dict[str, Any]) -> None:
        TARGETS.require(len(self.targets) + 1, "the file has")
        if "geometry" not in values and any(key in values for key in AREA_KEYS):
            values = self.set_aside(place, values, AREA_KEYS, "a point has no strips, so its terms for them")
        if "stereo" in values and values.get("repeats", 1) > 1:
            why = "a stereo order is taken once (give each set a row of its own), so its repeats"
            values = self.set_aside(place, values, ("repeats", "min_gap_s"), why)
        try:
            self.targets.append(AreaTarget(**values) if "geometry" in values else PointTarget(**values))
        except ValidationError as fault:
            self.skip(place, fault, values)

    def set_aside(self, place: str, values: dict[str, Any], keys: Sequence[str], why: str) -> dict[str, Any]:
        """Without those keys. Any that ask for something become attributes."""
        asked = {key: values[key] for key in keys if values.get(key, False) is not False}
        values = {key: value for key, value in values.items() if key not in keys}
        if asked:
            self.remark(place, f"{why} were kept only as an attribute")
            texts = {key: "yes" if value is True else f"{value:g}" for key, value in asked.items()}
            values["attributes"] = values.get("attributes", {}) | texts
        return values

    def remark(self, place: str, text: str) -> None:
        """For what may be so of thousands of records, and is said once."""
        if place not in (places := self._remarks.setdefault(text, []))[-1:]:
            places.append(place)

    def finish(self) -> None:
        for text, (first, *more) in self._remarks.items():
            self.notes.append(f"{first}{f' and {len(more):,} more' if more else ''}: {text}")
        self.notes[:] = dict.fromkeys(self.notes)
        self.make_names_unique(set())

    def make_names_unique(self, taken: set[str]) -> None:
        """Number the repeats, also of names in `taken`, and leave every other name as it is."""
        reserved, seen, renamed = taken | {target.name for target in self.targets}, set(taken), []
        last_number: dict[str, int] = {}
        for index, target in enumerate(self.targets):
            if target.name in seen:
                name = unused_name(target.name, reserved, last_number)
                self.targets[index] = target.model_copy(update={"name": name})
                reserved.add(name)
                renamed.append(name)
            seen.add(target.name)
        if renamed:
            self.notes.append(f"{len(renamed):,} repeated name(s) got a number, such as {renamed[0]!r}")
