"""What came of reading a file of targets."""

from dataclasses import dataclass, field
from typing import Any

from pydantic import ValidationError

from planner.scenario.base import unused_name
from planner.scenario.faults import describe
from planner.scenario.places import Target


@dataclass
class TargetImport:
    targets: list[Target] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)  # Each row left out, with its place and cause.
    notes: list[str] = field(default_factory=list)  # Whatever was guessed, repaired or renamed.

    def add(self, place: str, values: dict[str, Any]) -> None:
        try:
            self.targets.append(Target(**values))
        except ValidationError as fault:
            self.skip(place, describe(fault, values).replace("\n", "; "))

    def skip(self, place: str, cause: object) -> None:
        self.skipped.append(f"{place}: {cause}")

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
