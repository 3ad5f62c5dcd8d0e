"""What an import must tell the user, so that nothing is dropped or guessed silently."""

from dataclasses import dataclass, field
from typing import Any

from pydantic import ValidationError

from planner.scenario.faults import describe
from planner.support.errors import InputError
from planner.support.limits import LimitError


@dataclass(kw_only=True)
class Report:
    skipped: list[str] = field(default_factory=list)  # Each record left out, with its place and cause.
    notes: list[str] = field(default_factory=list)  # Whatever was guessed, repaired or renamed.

    def skip(self, place: str, cause: object, values: Any = None) -> None:
        if isinstance(cause, LimitError):
            raise LimitError(f"{place}: {cause}")
        if isinstance(cause, ValidationError):
            cause = describe(cause, values).replace("\n", "; ")
        self.skipped.append(f"{place}: {cause}")

    @property
    def warnings(self) -> list[str]:
        return [*self.notes, *(f"left out {record}" for record in self.skipped)]

    def nothing_read(self, what: str) -> InputError:
        return InputError("\n".join([f"no {what} could be read", *self.skipped[:5]]))
