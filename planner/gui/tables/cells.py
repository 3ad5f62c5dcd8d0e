"""The text of a cell that is being edited."""

from planner.formats.targets.numbers import parse_degrees, parse_number


def exact_text(value: str | float) -> str:
    """Every digit, so that opening a cell rounds nothing."""
    return value if isinstance(value, str) else str(value).removesuffix(".0")


def parse_cell(key: str, text: str) -> str | float:
    if key in ("lat_deg", "lon_deg"):
        return parse_degrees(text, "lat" if key == "lat_deg" else "lon")
    return text if key == "name" else parse_number(text, "." if "." in text else None)
