"""Writing a table to the file that the user names."""

import codecs
from pathlib import Path

from planner.formats.csv_writer import write_csv
from planner.formats.table import Table
from planner.support.errors import InputError
from planner.support.files import replacing
from planner.support.task import Task


def require_known_format(path: Path) -> None:
    if path.suffix.lower() != ".csv":
        raise InputError(f"Cannot write {path}: the name should end in .csv.")


def export_table(table: Table, path: Path, task: Task) -> None:
    require_known_format(path)
    with replacing(path) as stream:
        # Without the mark, Excel reads UTF-8 in the local code page.
        stream.write(codecs.BOM_UTF8)
        write_csv(table, stream, task)
