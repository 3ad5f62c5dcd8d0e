"""The scenario's JSON file."""

import json
from collections import Counter
from os import PathLike
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from planner.scenario.faults import describe
from planner.scenario.model import FORMAT, Scenario
from planner.support.errors import InputError
from planner.support.files import read_bytes, replacing


def load(path: str | PathLike[str]) -> Scenario:
    """Read a scenario file. Raises `InputError`, naming the cause and its place, if it is bad."""
    content = read_bytes(Path(path))
    try:
        return from_values(_parse_json(content))
    except InputError as fault:
        raise InputError(f"{path}: {fault}") from None


def from_values(values: Any) -> Scenario:
    if not isinstance(values, dict) or "format" not in values:
        raise InputError(f'this is not a scenario: it should be a JSON object with "format": {FORMAT}')
    if isinstance(values["format"], int | float) and values["format"] > FORMAT:
        raise InputError(
            f"the file has format {values['format']}, but this version reads up to format {FORMAT}; "
            "open it with a newer Swath Planner"
        )
    try:
        return Scenario.model_validate(values)
    except ValidationError as fault:
        raise InputError(describe(fault, values)) from None


def save(scenario: Scenario, path: Path) -> None:
    values = scenario.model_dump(mode="json", exclude_none=True)
    text = json.dumps(_without_empty_objects(values), indent=1, ensure_ascii=False)
    with replacing(path) as stream:
        stream.write(f"{text}\n".encode())


def _parse_json(content: bytes) -> Any:
    if not content.strip():
        raise InputError("the file is empty")
    try:
        # Given bytes, json knows byte-order marks and UTF-16.
        return json.loads(content, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as fault:
        raise InputError(f"not valid JSON at line {fault.lineno}, column {fault.colno}: {fault.msg}") from None
    except UnicodeDecodeError as fault:
        line = content.count(b"\n", 0, fault.start) + 1
        raise InputError(f"line {line} is not UTF-8 text; save the file as UTF-8") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply to be a scenario") from None
    except ValueError as fault:
        raise InputError(str(fault)) from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    values = dict(pairs)
    if len(values) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise ValueError(f"the key {key!r} stands twice in one object")
    return values


def _without_empty_objects(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_empty_objects(item) for key, item in value.items() if item != {}}
    return [_without_empty_objects(item) for item in value] if isinstance(value, list) else value
