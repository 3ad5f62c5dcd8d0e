"""The most that the product takes on. Each is far above real use, and is checked before the work that it guards."""

from typing import NamedTuple

from planner.support.errors import InputError


class LimitError(InputError):
    """It ends an import, where another fault would only skip a record."""


class Limit(NamedTuple):
    most: int
    unit: str

    def require(self, count: float, subject: str) -> None:
        if count > self.most:
            raise LimitError(f"{subject} more than the limit of {self.most:,} {self.unit}")


FILE_MB = Limit(1024, "MB")
UNPACKED_MB = Limit(1024, "MB")
NESTING = Limit(100, "levels")
ELEMENTS = Limit(30_000_000, "lists, objects or elements")
LINES = Limit(1_100_000, "lines")
CELLS = Limit(30_000_000, "cells")
TARGETS = Limit(1_000_000, "targets")
ATTRIBUTES = Limit(2_000, "attributes")
VERTICES = Limit(2_000_000, "vertices")
SATELLITES = Limit(100_000, "satellites")
SPAN_DAYS = Limit(3660, "days")
WINDOWS = Limit(50_000_000, "windows")
ROWS = Limit(1_000_000_000, "rows")
HISTORY = Limit(200_000, "past images")
DESIGNS = Limit(100_000, "designs")
MB = 1 << 20
