"""Exporting the windows and the schedule."""

from collections.abc import Callable, Container
from dataclasses import replace

from PySide6.QtWidgets import QMessageBox

from planner.access.filtering import WindowFilter
from planner.access.windows import Windows
from planner.formats.export.files import EVERYTHING, TABLE, Need
from planner.formats.export.product import Product
from planner.formats.export.products import figures_product, windows_product
from planner.gui.files import FileCommands
from planner.gui.results import Results
from planner.gui.tables.windows import Arrangement, WindowTable
from planner.gui.widgets import tell
from planner.support.task import Task


class Exporter:
    def __init__(self, files: FileCommands, results: Results, table: WindowTable) -> None:
        self._files, self._results, self._table = files, results, table

    def export_windows(self) -> None:
        if arrangement := self._ask_rows():
            rows, wanted = arrangement.rows, str(arrangement.wanted)
            self._export(
                "windows", EVERYTHING, lambda windows, _: windows_product(windows.subset(rows(windows)), wanted)
            )

    def export_figures(self) -> None:
        self._export("target figures", TABLE, lambda windows, _: figures_product(windows))

    def export_schedule(self) -> None:
        """The plan is checked again, against the scenario as it stands."""
        if not (plan := self._files.document.scenario.plan):
            tell(self._files.window, "Cannot Export", "There is no schedule yet. Press Plan on the Schedule tab.")
            return

        def product(windows: Windows, task: Task) -> Product:
            from planner.formats.export.schedule import schedule_product
            from planner.scheduling.schedule import Schedule
            from planner.scheduling.setting import Setting

            return schedule_product(Schedule(Setting(windows, task, self._results.cache), plan, task))

        self._export("schedule", EVERYTHING, product)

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

    def _export(self, what: str, offered: Container[Need], make: Callable[[Windows, Task], Product]) -> None:
        """Always of the scenario as it stands, even if the tables have not caught up with it."""
        scenario, findings, cache = self._files.document.scenario, self._results.current_findings, self._results.cache

        def product(task: Task) -> Product:
            from planner.access.search import search

            return make(findings.windows if findings else search(scenario, task, cache), task)

        self._files.export(what, offered, product)
