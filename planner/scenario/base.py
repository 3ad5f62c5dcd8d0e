"""What every part of a scenario shares: it is frozen, checked and refuses unknown keys."""

from collections import Counter
from collections.abc import Container, Iterable
from datetime import UTC, datetime, tzinfo
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

FIRST_YEAR, LAST_YEAR = 1957, 2199


class Part(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def changed(self, **changes: Any) -> Self:
        """A checked copy with some values replaced."""
        return self.model_validate({key: getattr(self, key) for key in type(self).model_fields} | changes)


def parse_time(value: object, *, assumed_zone: tzinfo | None = None) -> datetime:
    if isinstance(value, str):
        try:
            value = datetime.fromisoformat(value.strip().upper())
        except ValueError:
            value = repr(value)
    if not isinstance(value, datetime):
        raise ValueError(f"{value} is not a time like 2026-08-22T06:21:44Z")
    if value.tzinfo is None:
        if not assumed_zone:
            raise ValueError(f"{value.isoformat()} has no time zone; add Z for UTC, or an offset like +03:00")
        value = value.replace(tzinfo=assumed_zone)
    if not FIRST_YEAR <= value.year <= LAST_YEAR:
        raise ValueError(f"the year must be from {FIRST_YEAR} to {LAST_YEAR}, not {value.year}")
    return value.astimezone(UTC)


def _require_text(name: str) -> str:
    if not name.strip():
        raise ValueError("a name cannot be empty")
    return name


def require_unique(what: str, names: Iterable[str]) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise ValueError(f"{count} {what} are named {name!r}; each needs its own name")


def require_order(part: Part, low_key: str, high_key: str) -> None:
    low, high = getattr(part, low_key), getattr(part, high_key)
    if low is not None and high is not None and low > high:
        raise ValueError(f"{low_key} ({low:g}) is above {high_key} ({high:g})")


def unused_name(wanted: str, taken: Container[str], last_number: dict[str, int] | None = None) -> str:
    """`wanted`, or `wanted (2)`, `wanted (3)`... if it is taken.

    `last_number` remembers each name's count between calls, so that many repeats stay quick.
    """
    last_number = {} if last_number is None else last_number
    name = wanted
    while name in taken:
        last_number[wanted] = last_number.get(wanted, 1) + 1
        name = f"{wanted} ({last_number[wanted]})"
    return name


Time = Annotated[datetime, BeforeValidator(parse_time)]
Name = Annotated[str, Field(min_length=1), AfterValidator(_require_text)]
# Strict, or `true` would pass as 1.
Number = Annotated[float, Field(strict=True)]
Positive = Annotated[Number, Field(gt=0)]
NotNegative = Annotated[Number, Field(ge=0)]
