"""Reading a file of targets."""

from pathlib import Path

from planner.formats.targets.delimited import read_delimited
from planner.formats.targets.result import TargetImport
from planner.formats.targets.rows import read_rows
from planner.formats.targets.sheet import find_layout
from planner.formats.text import decode
from planner.support.errors import InputError
from planner.support.files import read_bytes


def read_targets(path: Path, taken_names: set[str]) -> TargetImport:
    """Raises `InputError` if the file is in doubt or holds no target."""
    content = read_bytes(path)
    try:
        decoded = decode(content)
        sheet = read_delimited(decoded.text)
        sheet.notes += decoded.notes
        layout = find_layout(sheet)
        if layout.doubt:
            raise InputError(f"{layout.doubt}; head the columns name, latitude and longitude")
        result = read_rows(sheet, layout)
        if not result.targets:
            raise InputError("\n".join(["no target could be read", *result.skipped[:5]]))
    except InputError as fault:
        raise InputError(f"{path}: {fault}") from None
    result.make_names_unique(taken_names)
    return result
