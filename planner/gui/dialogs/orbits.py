"""Picking satellites from a file or from CelesTrak."""

from collections.abc import Callable

from PySide6.QtWidgets import QBoxLayout, QLineEdit, QPushButton, QWidget

from planner.formats.missions import mission_of
from planner.formats.orbits.celestrak import GROUPS, Celestrak, Query
from planner.formats.orbits.names import folded
from planner.formats.orbits.result import Entry, OrbitImport, chosen_entries
from planner.gui.dialogs.base import Dialog, RecordModel
from planner.gui.panels.fields import ChoiceField
from planner.gui.tables.base import Column
from planner.gui.tables.view import TableView
from planner.gui.widgets import column, label, row
from planner.support.task import Task
from planner.support.words import counted

_COLUMNS = (
    Column("name", "Name", "WORLDVIEW-3 (WV-3)________", is_figure=False),
    Column("catalog_number", "Number", "000000000", lambda number: "" if number is None else str(number)),
    Column("epoch", "Epoch, UTC", "0000-00-00 00:00_", "{:%Y-%m-%d %H:%M}".format),
    Column("inclination_deg", "Inclination, °", "000.00", "{:.2f}".format),
    Column("eccentricity", "Eccentricity", "0.00000", "{:.5f}".format),
    Column("name", "Preset", "Pléiades Neo__", lambda name: getattr(mission_of(name), "name", ""), is_figure=False),
)


class OrbitPicker(Dialog):
    def __init__(self, parent: QWidget, title: str, add: Callable[[list[Entry]], None]) -> None:
        super().__init__(parent, title, "Add", (780, 560))
        self._entries: list[Entry] = []
        self._search_texts: list[str] = []
        self.search = QLineEdit(placeholderText="Filter by name or number", clearButtonEnabled=True)
        self.model = RecordModel(_COLUMNS)
        self.view = TableView(self.model, lambda: "Nothing matches." if self._entries else "No orbits yet.")
        self.count = label(look="faint")
        self.select_all = QPushButton("Select All", autoDefault=False)
        self.select_all.clicked.connect(self.view.selectAll)
        self.body: QBoxLayout = column(
            self.search, self.view, self.messages, row(self.select_all, self.count, None, self.buttons), margin=10
        )
        self.setLayout(self.body)
        self.search.textChanged.connect(self._filter)
        self.view.selectionModel().selectionChanged.connect(self._show_count)
        self.view.doubleClicked.connect(self.accept)
        self.accepted.connect(lambda: add(self.model.chosen(self.view.selected_rows())))

    def show_orbits(self, orbits: OrbitImport) -> None:
        self._entries = orbits.entries
        self._search_texts = [f"{folded(entry.name)}|{entry.catalog_number or ''}" for entry in orbits.entries]
        self.show_messages(orbits.warnings)
        self._filter()

    def _filter(self) -> None:
        found = list(zip(self._entries, self._search_texts, strict=True))
        for word in map(folded, self.search.text().split()):
            found = [pair for pair in found if word in pair[1]]
        self.model.show([entry for entry, _ in found])
        if len(found) == 1:
            self.view.selectAll()
        self._show_count()

    def _show_count(self) -> None:
        chosen = len(chosen_entries(self.model.chosen(self.view.selected_rows()), []))
        self.count.setText(f"{self.model.rowCount():,} of {counted(len(self._entries), 'orbit')}")
        self.ok.setText(f"Add {counted(chosen, 'Satellite')}" if chosen else "Add")
        self.ok.setEnabled(bool(chosen))


class CelestrakPicker(OrbitPicker):
    """It goes online only when Search is pressed."""

    def __init__(self, parent: QWidget, add: Callable[[list[Entry]], None]) -> None:
        super().__init__(parent, "Search CelesTrak", add)
        self.group = ChoiceField({None: "By name, number or launch"} | {group: f"Group: {group}" for group in GROUPS})
        self.query = QLineEdit(placeholderText="Sentinel-2, 42063 or 2017-013")
        self.ask = QPushButton("Search")
        self.body.insertLayout(0, row(self.group, self.query, self.ask))
        self.group.edited.connect(lambda: self.query.setEnabled(self.group.value() is None))
        self.ask.clicked.connect(self._ask)
        self.query.textEdited.connect(lambda: self.ask.setDefault(True))
        self.ask.setDefault(True)
        self.worker.idled.connect(lambda: self.ask.setEnabled(True))
        self.query.setFocus()

    def _ask(self) -> None:
        group, text = self.group.value(), self.query.text()

        def fetch(task: Task) -> OrbitImport:
            return Celestrak().ask(Query("GROUP", group) if group else Query.for_search(text), task).orbits

        self.ask.setEnabled(False)
        self.search.clear()
        self.show_orbits(OrbitImport(notes=["Asking CelesTrak"]))
        self.run(fetch, self._show_answer)

    def _show_answer(self, orbits: OrbitImport) -> None:
        self.show_orbits(orbits)
        self.ok.setDefault(bool(orbits.entries))
