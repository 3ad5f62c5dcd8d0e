"""What the user may settle when a file of targets leaves it open."""

from dataclasses import dataclass

DEFAULT_LINE_WIDTH_KM = 1.0


@dataclass(frozen=True)
class TargetOptions:
    encoding: str | None = None
    sheet: str | None = None
    header_line: int | None = None  # 0 for none.
    columns: dict[str, str] | None = None  # By role: a heading, or a number counted from 1.
    crs: str | None = None  # For a file that names no coordinate system.
    line_width_km: float | None = None
