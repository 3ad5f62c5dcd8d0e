"""A target's name, height and priority from the cells or properties that hold them."""

import re
from collections.abc import Mapping
from typing import Any

from planner.formats.export.csv_file import looks_like_formula
from planner.formats.targets.columns import ROLE_LABELS, split_length_unit
from planner.formats.targets.numbers import is_blank, parse_number

_NUMBER_KEYS = {"height": "height_m", "priority": "priority", "imaging": "imaging_s"}
_WIDTH_KEY = re.compile(r"(width|ширина)[\W_]*(km|m|км|м)?\W*", re.IGNORECASE)


def attribute_values(
    cells: Mapping[str, str | float], headings: Mapping[str, str], decimal_mark: str | None = None
) -> dict[str, Any]:
    """`headings` gives each role's key in `cells`. Raises `ValueError`."""
    values: dict[str, Any] = {}
    if "name" in headings and (name := str(cells[headings["name"]]).strip().replace("\n", " ")):
        # An exported name that looked like a formula gets its own text back.
        values["name"] = name[1:] if name[0] == "'" and looks_like_formula(name[1:]) else name
    for role, key in _NUMBER_KEYS.items():
        if role in headings and not is_blank(str(cell := cells[headings[role]])):
            text, scale = split_length_unit(str(cell), headings[role]) if role == "height" else (str(cell), None)
            try:
                values[key] = (parse_number(text, decimal_mark) if isinstance(cell, str) else float(cell)) * (
                    scale or 1
                )
            except (ValueError, OverflowError) as fault:
                raise ValueError(f"{ROLE_LABELS[role].lower()}: {fault}") from None
    return values


def line_width_km(cells: Mapping[str, str | float]) -> float | None:
    """From a `width_km` or `width_m`. A width with no unit may be a pen's, so it is not taken."""
    for key, cell in cells.items():
        if _WIDTH_KEY.fullmatch(key) and not is_blank(str(cell)):
            text, metres_per_unit = split_length_unit(str(cell), key)
            if metres_per_unit:
                return parse_number(text, "." if "." in text else None) * metres_per_unit / 1e3
    return None
