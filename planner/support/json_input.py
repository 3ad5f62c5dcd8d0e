"""Parsing JSON, with errors a user can act on."""

import json
from collections import Counter
from typing import Any

from planner.support.errors import InputError


def parse_json(content: bytes | str) -> Any:
    """Given bytes, it knows byte-order marks and UTF-16."""
    if not content.strip():
        raise InputError("the file is empty")
    try:
        return json.loads(content, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as fault:
        raise InputError(f"not valid JSON at line {fault.lineno}, column {fault.colno}: {fault.msg}") from None
    except UnicodeDecodeError as fault:
        line = fault.object.count(b"\n", 0, fault.start) + 1
        raise InputError(f"line {line} is not UTF-8 text; save the file as UTF-8") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    except ValueError as fault:
        raise InputError(str(fault)) from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    values = dict(pairs)
    if len(values) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise ValueError(f"the key {key!r} stands twice in one object")
    return values
