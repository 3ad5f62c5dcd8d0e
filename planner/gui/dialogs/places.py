"""Finding a city or country by name."""

from collections.abc import Callable

from PySide6.QtWidgets import QLineEdit, QWidget

from planner.formats.gazetteer import Place, find_places
from planner.gui.dialogs.base import Dialog, RecordModel
from planner.gui.tables.base import Column
from planner.gui.tables.view import TableView
from planner.gui.widgets import column, label, row
from planner.scenario.places import Target

_COLUMNS = (
    Column("name", "Name", "Democratic Republic of the Congo", is_figure=False),
    Column("region", "In", "United Arab Emirates", lambda region: region or "(the whole country)", is_figure=False),
    Column("population", "Population", "0,000,000,000", "{:,}".format),
)


class PlaceFinder(Dialog):
    def __init__(self, parent: QWidget, add: Callable[[list[Target]], None]) -> None:
        super().__init__(parent, "Find a Place", "Add as Target", (560, 420))
        self.search = QLineEdit(placeholderText="A city or country: Львів, Chile, or London, Canada")
        self.model = RecordModel(_COLUMNS)
        self.view = TableView(self.model, lambda: "Cities of 50,000 people or more, capitals and countries.")
        credit = label("From GeoNames and Natural Earth", "faint")
        self.setLayout(column(self.search, self.view, row(credit, None, self.buttons), margin=10))
        self.search.textChanged.connect(self._find)
        self.view.selectionModel().selectionChanged.connect(lambda: self.ok.setEnabled(bool(self.view.selected_rows())))
        self.view.doubleClicked.connect(self.accept)
        self.accepted.connect(lambda: add([place.target() for place in self.model.chosen(self.view.selected_rows())]))

    def _find(self, text: str) -> None:
        self.ok.setEnabled(False)  # Enter must not take the answer to fewer letters.
        self.run(lambda _: find_places(text), self._show)

    def _show(self, places: list[Place]) -> None:
        self.model.show(places)
        self.view.selectRow(0)
