"""Opening, saving, importing and exporting, as the user asks for them."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QFileDialog, QMainWindow, QMessageBox

from planner.access.windows import Windows
from planner.formats.export import export_table
from planner.formats.table import Table
from planner.formats.targets.read import read_targets
from planner.formats.targets.result import TargetImport
from planner.gui.document import Document
from planner.gui.results import Results
from planner.gui.widgets import sentence, tell
from planner.gui.wording import counted
from planner.gui.worker import Job, Worker
from planner.scenario.file import load, save
from planner.scenario.model import Scenario
from planner.support.errors import InputError
from planner.support.task import Task

_SCENARIOS, _CSV = "Scenarios (*.json)", "CSV (*.csv)"
_MESSAGE_MS = 6000


class FileCommands:
    def __init__(self, window: QMainWindow, document: Document, results: Results, worker: Worker) -> None:
        self._window, self._document, self._results, self._worker = window, document, results, worker
        self._folder = document.path.parent if document.path else Path.cwd()

    def start_from(self, scenario: Scenario) -> None:
        if self.may_discard():
            self._document.replace(scenario, None)

    def open(self) -> None:
        if path := self._ask_path("Open Scenario", f"{_SCENARIOS};;All files (*)"):
            self._run("Cannot Open", lambda _: load(path), partial(self._show_opened, path))

    def _show_opened(self, path: Path, scenario: Scenario) -> None:
        if self.may_discard():
            self._document.replace(scenario, path)

    def save(self) -> bool:
        return self._save_to(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        path = self._ask_path("Save Scenario", _SCENARIOS, f"{self._stem()}.json")
        return path is not None and self._save_to(path)

    def _save_to(self, path: Path) -> bool:
        # Not in the worker: closing and Cancel must never cut a save short.
        try:
            save(self._document.scenario, path)
        except InputError as fault:
            tell(self._window, "Cannot Save", str(fault))
            return False
        self._document.mark_saved(self._document.scenario, path)
        self._announce(f"Saved {path}")
        return True

    def may_discard(self) -> bool:
        """Offer to save unsaved work. False if the user wants to keep it open."""
        if not self._document.is_modified:
            return True
        buttons = QMessageBox.StandardButton
        choices = buttons.Save | buttons.Discard | buttons.Cancel
        answer = QMessageBox.question(
            self._window, "Unsaved Changes", "Save your changes first?", choices, buttons.Save
        )
        return self.save() if answer == buttons.Save else answer == buttons.Discard

    def import_targets(self) -> None:
        if path := self._ask_path("Import Targets", "Tables (*.csv *.tsv *.txt);;All files (*)"):
            self._run("Cannot Import", lambda _: read_targets(path, set()), self._add_targets)

    def _add_targets(self, read: TargetImport) -> None:
        existing = self._document.scenario.targets
        read.make_names_unique({target.name for target in existing})
        self._document.edit(targets=(*existing, *read.targets))
        summary = f"Added {counted(len(read.targets), 'target')}"
        self._announce(summary)
        if read.skipped or read.notes:
            left_out = [f"Left out {counted(len(read.skipped), 'row')}:", *read.skipped[:5]] if read.skipped else []
            text = "\n".join([f"{summary}.", *map(sentence, read.notes), *left_out])
            tell(
                self._window,
                "Targets Imported",
                text,
                "\n".join(read.skipped) if len(read.skipped) > 5 else "",
            )

    def export(self, what: str, make_table: Callable[[Windows], Table]) -> None:
        """Always of the scenario as it stands, even if the tables have not caught up with it."""
        if not (path := self._ask_path(f"Export {what.title()}", _CSV, f"{self._stem()} {what}.csv")):
            return
        scenario, findings, cache = (
            self._document.scenario,
            self._results.current_findings,
            self._results.cache,
        )
        table = make_table(findings.windows) if findings else None

        def write(task: Task) -> None:
            from planner.access.search import search

            export_table(table or make_table(search(scenario, task, cache)), path, task)

        self._run("Cannot Export", write, lambda _: self._announce(f"Exported {path}"))

    def _run(self, failure_title: str, work: Callable[[Task], Any], done: Callable[[Any], None]) -> None:
        def once(task: Task) -> Iterator[Any]:
            yield work(task)

        def refuse(message: str) -> None:
            tell(self._window, failure_title, message)

        self._worker.submit(Job(once, done, refuse))

    def _announce(self, message: str) -> None:
        self._window.statusBar().showMessage(message, _MESSAGE_MS)

    def _stem(self) -> str:
        name = self._document.path.stem if self._document.path else self._document.scenario.name
        return "".join(c for c in name if c.isalnum() or c in " -_").strip() or "scenario"

    def _ask_path(self, title: str, filters: str, save_as: str | None = None) -> Path | None:
        dialog = QFileDialog(self._window, title, str(self._folder), filters)
        if save_as:
            dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
            dialog.setDefaultSuffix(Path(save_as).suffix)
            dialog.selectFile(save_as)
        else:
            dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
        dialog.deleteLater()
        self._folder = path.parent if path else self._folder
        return path
