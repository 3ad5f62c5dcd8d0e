"""Excel workbooks, with real dates and numbers."""

import tempfile
from collections.abc import Sequence
from typing import Any, BinaryIO

import xlsxwriter

from planner.earth.time import DAY_S
from planner.formats.assumptions import assumptions
from planner.formats.export.product import Product
from planner.formats.export.table import Column, Numbers, Table, Texts, Times, plain_values
from planner.support.errors import InputError
from planner.support.task import Task

MAX_ROWS = 1_048_575  # Under the header.
_MAX_CELL_CHARACTERS = 32_767
_UNIX_EPOCH_SERIAL = 25569


def write_xlsx(product: Product, stream: BinaryIO, task: Task) -> None:
    tables = dict(product.tables)
    if product.scenario:
        subjects, values = zip(*product.remarks, *assumptions(product.scenario), strict=True)
        tables["Assumptions"] = Table.of({"subject": Texts.listed(subjects), "value": Texts.listed(values)})
    for table in tables.values():
        _require_room(table.row_count or 0)
    with tempfile.TemporaryDirectory() as folder:
        workbook = xlsxwriter.Workbook(stream, {"constant_memory": True, "tmpdir": folder, "use_zip64": True})
        try:
            for title, table in tables.items():
                _write_sheet(workbook, title, table, task)
            workbook.close()
        except xlsxwriter.exceptions.FileCreateError as fault:
            raise fault.args[0] from None
        finally:
            for sheet in workbook.worksheets():
                sheet.row_data_fh.close()


def _require_room(rows: int) -> None:
    if rows > MAX_ROWS:
        raise InputError(f"a sheet holds {MAX_ROWS:,} rows, and there are {rows:,} or more; filter them, or export CSV")


def _write_sheet(workbook: Any, title: str, table: Table, task: Task) -> None:
    sheet, written = workbook.add_worksheet(title), 0
    plain = workbook.add_format()

    def write_text(row: int, column: int, text: str, _: Any) -> None:
        if len(text) > _MAX_CELL_CHARACTERS:
            raise InputError(f"a cell holds {_MAX_CELL_CHARACTERS:,} characters, and {text[:30]!r}... is longer")
        if text.startswith("<r>"):  # The library would pass this on as its own markup.
            sheet.write_rich_string(row, column, plain, "<", plain, text[1:])
        else:
            sheet.write_string(row, column, text)

    sheet.write_row(0, 0, table.header, workbook.add_format({"bold": True, "bg_color": "#e8edf2", "bottom": 1}))
    sheet.freeze_panes(1, 0)
    for block in table.blocks(task):
        if not written:
            for index, (heading, column) in enumerate(zip(table.header, block, strict=True)):
                sheet.set_column(index, index, max(len(heading) + 4, _width(column)))
        styles = [workbook.add_format({"num_format": _number_format(column)}) for column in block]
        writers = [
            write_text
            if isinstance(c, Texts)
            else sheet.write_number
            if isinstance(c, Numbers | Times)
            else sheet.write_boolean
            for c in block
        ]
        for cells in zip(*map(_cell_values, block), strict=True):
            _require_room(written := written + 1)
            task.check()
            for index, cell in enumerate(cells):
                if cell is not None:
                    writers[index](written, index, cell, styles[index])
    sheet.autofilter(0, 0, written, len(table.header) - 1)


def _cell_values(column: Column) -> Sequence[Any]:
    if isinstance(column, Times):
        return plain_values(Numbers(column.utc_s.round(3) / DAY_S + _UNIX_EPOCH_SERIAL, 11))
    return plain_values(column)


def _number_format(column: Column) -> str:
    if isinstance(column, Times):
        return "yyyy-mm-dd hh:mm:ss.000"
    return f"{0:.{column.decimals}f}" if isinstance(column, Numbers) else "General"


def _width(column: Column) -> int:
    if isinstance(column, Texts):
        return min(max(map(len, plain_values(column)), default=0) + 2, 110)
    return 24 if isinstance(column, Times) else 12
