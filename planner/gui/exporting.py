"""Exporting the windows."""

from collections.abc import Callable, Container
from dataclasses import replace

from PySide6.QtWidgets import QMessageBox

from planner.access.filtering import WindowFilter
from planner.access.windows import Windows
from planner.formats.export.files import EVERYTHING, FORMATS, TABLE, Need, endings, export
from planner.formats.export.product import Product
from planner.formats.export.products import figures_product, windows_product
from planner.gui.files import FileCommands
from planner.gui.results import Results
from planner.gui.tables.windows import Arrangement, WindowTable
from planner.gui.widgets import sentence
from planner.support.task import Task


class Exporter:
    def __init__(self, files: FileCommands, results: Results, table: WindowTable) -> None:
        self._files, self._results, self._table = files, results, table

    def export_windows(self) -> None:
        if arrangement := self._ask_rows():
            self._export("windows", EVERYTHING, windows_product, arrangement)

    def export_figures(self) -> None:
        self._export("target figures", TABLE, figures_product, Arrangement())

    def _ask_rows(self) -> Arrangement | None:
        arrangement = self._table.model.arrangement
        if not str(arrangement.wanted):
            return arrangement
        box = QMessageBox(
            QMessageBox.Icon.Question, "Export Windows", "The table is filtered. Which windows do you want?"
        )
        box.setParent(self._files.window, box.windowFlags())
        filtered = box.addButton("The Filtered Ones", QMessageBox.ButtonRole.AcceptRole)
        whole = box.addButton("All", QMessageBox.ButtonRole.AcceptRole)
        box.addButton(QMessageBox.StandardButton.Cancel)
        box.exec()
        box.deleteLater()
        if box.clickedButton() is whole:
            return replace(arrangement, wanted=WindowFilter())
        return arrangement if box.clickedButton() is filtered else None

    def _export(
        self, what: str, offered: Container[Need], make: Callable[[Windows, str], Product], arrangement: Arrangement
    ) -> None:
        """Always of the scenario as it stands, even if the tables have not caught up with it."""
        formats = {ending: FORMATS[ending].title for ending in endings(offered)}
        if not (path := self._files.ask_save_path(f"Export {what.title()}", what, formats)):
            return
        scenario, findings, cache = self._files.document.scenario, self._results.current_findings, self._results.cache

        def write(task: Task) -> list[str]:
            from planner.access.search import search

            windows = findings.windows if findings else search(scenario, task, cache)
            product = make(windows.subset(arrangement.rows(windows)), str(arrangement.wanted))
            export(product, path, task)
            return product.notes

        def done(notes: list[str]) -> None:
            self._files.announce(" ".join([f"Exported {path}", *map(sentence, notes)]))

        self._files.run("Cannot Export", write, done)
