"""Tables as UTF-8 CSV. Cells are built as bytes a column at a time, for millions of rows."""

from collections.abc import Iterable
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from planner.earth.time import to_datetime64
from planner.formats.export.table import Column, Numbers, Table, Texts, Times
from planner.support.arrays import Floats, Ints
from planner.support.task import Task

# One row of bytes per cell. `_UNUSED` never occurs in UTF-8, and is dropped on writing.
Cells = NDArray[np.uint8]
_UNUSED = 0xFF
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_csv(table: Table, stream: BinaryIO, task: Task) -> None:
    stream.write(f"{','.join(table.header)}\n".encode())
    for columns in table.blocks(task):
        cells = [_cells(column) for column in columns]
        rows = len(cells[0])
        pieces = [piece for column in cells for piece in (column, _constant(b",", rows))]
        text = np.hstack([*pieces[:-1], _constant(b"\n", rows)])
        stream.write(text[text != _UNUSED].tobytes())


def _cells(column: Column) -> Cells:
    if isinstance(column, Texts):
        used, codes = np.unique(column.codes, return_inverse=True)
        return _text_cells(column.labels[code] for code in used)[codes]
    if isinstance(column, Numbers):
        return _number_cells(column.values, column.decimals)
    if isinstance(column, Times):
        return _time_cells(column.utc_s)
    return _text_cells(["false", "true"])[column.astype(np.int64)]


def _text_cells(labels: Iterable[str]) -> Cells:
    """An apostrophe goes before a label that a spreadsheet would run as a formula."""
    encoded = []
    for label in labels:
        text = f"'{label}" if looks_like_formula(label) else label
        # Some spreadsheets split at semicolons and tabs too.
        if any(mark in text for mark in ',;\t"\r\n'):
            text = '"' + text.replace('"', '""') + '"'
        encoded.append(text.encode())
    width = max(map(len, encoded), default=0)
    padded = b"".join(cell.ljust(width, bytes([_UNUSED])) for cell in encoded)
    return np.frombuffer(padded, dtype=np.uint8).reshape(len(encoded), width)


def looks_like_formula(text: str) -> bool:
    return text.lstrip(" ").startswith(_FORMULA_STARTS)


def _number_cells(values: Floats, decimals: int) -> Cells:
    """Fixed-point numbers; NaN gives an empty cell."""
    missing = np.isnan(values)
    if (np.abs(values) > 1e18 / 10**decimals).any():  # Too large for the integers below.
        return _text_cells("" if gone else f"{value:.{decimals}f}" for value, gone in zip(values, missing, strict=True))
    scaled = np.rint(np.where(missing, 0, values) * 10**decimals).astype(np.int64)
    whole, fraction = np.divmod(np.abs(scaled), 10**decimals)
    width = len(str(whole.max(initial=0)))
    digits = _digits(whole, width)
    digits[:, :-1][whole[:, None] < 10 ** np.arange(width - 1, 0, -1)] = _UNUSED
    sign = np.where(scaled < 0, ord("-"), _UNUSED).astype(np.uint8)[:, None]
    point = _constant(b"." if decimals else b"", len(values))
    cells = np.hstack([sign, digits, point, _digits(fraction, decimals)])
    cells[missing] = _UNUSED
    return cells


def _time_cells(utc_s: Floats) -> Cells:
    """Like 2026-08-22T06:21:44.318Z; NaN gives an empty cell."""
    missing = np.isnan(utc_s)
    days, milliseconds = np.divmod(to_datetime64(np.where(missing, 0, utc_s)).astype(np.int64), 86_400_000)
    distinct_days, day_index = np.unique(days, return_inverse=True)
    dates = _text_cells(f"{day}T" for day in distinct_days.astype("datetime64[D]"))
    colon, rows = _constant(b":", len(utc_s)), len(utc_s)
    cells = np.hstack(
        [
            dates[day_index],
            _digits(milliseconds // 3_600_000, 2),
            colon,
            _digits(milliseconds // 60_000 % 60, 2),
            colon,
            _digits(milliseconds // 1000 % 60, 2),
            _constant(b".", rows),
            _digits(milliseconds % 1000, 3),
            _constant(b"Z", rows),
        ]
    )
    cells[missing] = _UNUSED
    return cells


def _digits(numbers: Ints, width: int) -> Cells:
    cells = np.empty((len(numbers), width), dtype=np.uint8)
    for place in range(width - 1, -1, -1):
        rest = numbers // 10
        cells[:, place] = numbers - rest * 10 + ord("0")
        numbers = rest
    return cells


def _constant(text: bytes, rows: int) -> Cells:
    return np.broadcast_to(np.frombuffer(text, dtype=np.uint8), (rows, len(text)))
