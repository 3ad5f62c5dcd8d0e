"""What came of reading a file of targets."""

from dataclasses import dataclass, field
from typing import Any

from pydantic import ValidationError

from planner.formats.report import Report
from planner.formats.targets.sheet import Layout, Sheet
from planner.scenario.base import unused_name
from planner.scenario.places import AreaTarget, PointTarget, Target
from planner.support.limits import TARGETS


@dataclass
class TargetImport(Report):
    targets: list[Target] = field(default_factory=list)
    # How it was read, for the user to check and correct.
    encoding: str | None = None
    sheet: Sheet | None = None
    layout: Layout | None = None

    @property
    def doubt(self) -> str | None:
        return self.layout.doubt if self.layout else None

    def add(self, place: str, values: dict[str, Any]) -> None:
        TARGETS.require(len(self.targets) + 1, "the file has")
        try:
            self.targets.append(AreaTarget(**values) if "geometry" in values else PointTarget(**values))
        except ValidationError as fault:
            self.skip(place, fault, values)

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
