"""xlsx, xls and ods workbooks."""

import io

from python_calamine import CalamineWorkbook

from planner.formats.cells import Row, tidy_cell
from planner.formats.targets.sheet import Sheet, header_index
from planner.support.errors import InputError

_MAX_CELLS = 20_000_000


def read_workbook(content: bytes, wanted: str | None) -> Sheet:
    """The wanted sheet, or else the first with headings for coordinates."""
    sheets = {name: rows for name, rows in _all_rows(content).items() if rows}
    if not sheets:
        raise InputError("the workbook is empty")
    if wanted is not None and wanted not in sheets:
        raise InputError(f"there is no sheet {wanted!r} with cells in it, only {', '.join(map(repr, sheets))}")
    name = wanted or next((name for name, rows in sheets.items() if header_index(rows) is not None), next(iter(sheets)))
    others = ", ".join(repr(other) for other in sheets if other != name)
    notes = [f"sheet {name!r} was read, but not {others}"] if others and not wanted else []
    return Sheet(sheets[name], notes, name=name, sheet_names=list(sheets))


def _all_rows(content: bytes) -> dict[str, list[Row]]:
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [workbook.get_sheet_by_name(name) for name in workbook.sheet_names]
        if any((sheet.total_height + 1) * (sheet.total_width + 1) > _MAX_CELLS for sheet in sheets):
            raise InputError(f"a sheet spans more than the limit of {_MAX_CELLS:,} cells")
        grids = {sheet.name: sheet.to_python(skip_empty_area=False) for sheet in sheets}
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as fault:  # A panic in the library is not an Exception.
        raise InputError(f"the workbook is damaged or has a password ({fault})") from None
    return {
        name: [row for line, cells in enumerate(grid, start=1) if any((row := Row(line, [*map(_text, cells)])).cells)]
        for name, grid in grids.items()
    }


def _text(value: object) -> str:
    if not isinstance(value, float):
        return tidy_cell(str(value))
    text = repr(value).removesuffix(".0")
    # A true number like 1.234 must not look like text with a mark for thousands.
    return text + "0" if len(text.partition(".")[2]) == 3 and "e" not in text else text
