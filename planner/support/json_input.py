"""Parsing JSON, with errors a user can act on."""

import json
import re
from collections import Counter
from typing import Any

import numpy as np

from planner.support.errors import InputError
from planner.support.limits import ELEMENTS, NESTING

_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_STEPS, _NOT_BRACKETS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff"), bytes(set(range(256)) - set(b"[{]}"))


def parse_json(content: bytes | str) -> Any:
    """Given bytes, it knows byte-order marks and UTF-16."""
    if not content.strip():
        raise InputError("the file is empty")
    try:
        text = content if isinstance(content, str) else content.decode(json.detect_encoding(content), "surrogatepass")
        _require_modest(text)
        return json.loads(text, object_pairs_hook=_without_repeats)
    except InputError:
        raise
    except json.JSONDecodeError as fault:
        raise InputError(f"not valid JSON at line {fault.lineno}, column {fault.colno}: {fault.msg}") from None
    except UnicodeDecodeError as fault:
        line = fault.object.count(b"\n", 0, fault.start) + 1
        raise InputError(f"line {line} is not UTF-8 text; save the file as UTF-8") from None
    except RecursionError:
        raise InputError(f"the JSON nests more than the limit of {NESTING.most} levels") from None
    except ValueError as fault:
        raise InputError(str(fault)) from None


def _require_modest(text: str) -> None:
    ELEMENTS.require(text.count("[") + text.count("{"), "the JSON has")
    # Brackets inside strings are taken out only if they may matter, since that is slow.
    if _depth(text) > NESTING.most:
        NESTING.require(_depth(_STRING.sub("", text)), "the JSON nests")


def _depth(text: str) -> int:
    steps = text.encode(errors="replace").translate(_STEPS, _NOT_BRACKETS)
    return int(np.frombuffer(steps, np.int8).cumsum(dtype=np.int32).max(initial=0))


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    values = dict(pairs)
    if len(values) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise ValueError(f"the key {key!r} stands twice in one object")
    return values
