"""Rows of text cells from CSV, TSV and cells pasted from a spreadsheet."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from planner.support.errors import InputError
from planner.support.limits import CELLS, LINES

# A comma is last among its rivals, since it may be a decimal mark.
_SEPARATORS = ("\t", ";", "|", ",", " ")
_INVISIBLE = str.maketrans("\u00a0\u202f", "  ", "\u200b\u200e\u200f\ufeff")
_FILLED_LINE = re.compile(r"\w.*")
HEADER_SEARCH_ROWS = 50


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


HeaderFinder = Callable[[list[Row]], int | None]


def read_delimited(text: str, header_index: HeaderFinder) -> list[Row]:
    """The rows that are not empty, split by the separator that gives a header and even rows."""
    if text.count("\n") > LINES.most:  # Spreadsheets pad with empty lines.
        LINES.require(sum(1 for _ in islice(_FILLED_LINE.finditer(text), LINES.most + 1)), "the table has")
    CELLS.require(max(text.count(separator) for separator in _SEPARATORS[:-1]), "the table has")
    csv.field_size_limit(max(csv.field_size_limit(), 1 << 26))  # A polygon may fill one cell.
    if hint := re.match(r'"?sep=([^\w"\n])"?[^\n\w]*\n', text):  # Excel's own way of naming the separator.
        return list(_rows("\n" + text[hint.end() :], hint[1]))
    return list(_rows(text, max(_SEPARATORS, key=lambda separator: _fitness(text, separator, header_index))))


def tidy_cell(text: str) -> str:
    return text.strip() if text.isascii() else text.translate(_INVISIBLE).strip()


def _fitness(text: str, separator: str, header_index: HeaderFinder) -> tuple[bool, bool, float]:
    rows: list[Row] = []
    with suppress(InputError):
        rows.extend(islice(_rows(text[:100_000], separator), 2 * HEADER_SEARCH_ROWS))
    header = header_index(rows)
    body = rows[header or 0 :]
    width, count = Counter(len(row.cells) for row in body).most_common(1)[0] if body else (0, 0)
    is_split = header is not None and len(rows[header].cells) > 1
    return (
        is_split and (separator != " " or count == len(body)),
        width > 1 and separator != " ",
        (width > 1) * count,
    )


def _rows(text: str, separator: str) -> Iterator[Row]:
    lines = io.StringIO(text).readlines()
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line:
                _require_closed_quote(lines[line - 1 : reader.line_num], separator, line)
            tidy = [tidy_cell(cell) for cell in cells]
            if any(tidy):
                yield Row(line, tidy)
            line = reader.line_num + 1
    except csv.Error as fault:
        raise InputError(f"line {line} cannot be read as CSV: {fault}") from None


def _require_closed_quote(lines: list[str], separator: str, line: int) -> None:
    """A cell may hold line breaks, but a stray quote would swallow the rows after it."""
    try:
        list(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        raise InputError(f"line {line} opens a quote that is not closed") from None
