"""Previewing a file of targets, and correcting how it is read."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QComboBox, QGridLayout, QTableWidget, QTableWidgetItem, QTabWidget, QWidget

from planner.formats.targets.columns import ROLE_LABELS
from planner.formats.targets.options import DEFAULT_LINE_WIDTH_KM, TargetOptions
from planner.formats.targets.read import examine_targets
from planner.formats.targets.result import TargetImport
from planner.formats.targets.sheet import Layout, Sheet
from planner.formats.text import CODE_PAGES, EAST_ASIAN
from planner.formats.wording import counted
from planner.gui.dialogs.base import Dialog, RecordModel
from planner.gui.panels.fields import NumberField, TextField
from planner.gui.panels.form import Form
from planner.gui.tables.base import Column
from planner.gui.tables.view import TableView
from planner.gui.widgets import column, label, row
from planner.scenario.places import Target

_COLUMNS = (
    Column("name", "Name", "Perito Moreno Glacier__________", is_figure=False),
    Column("kind", "Kind", "point__", is_figure=False),
    Column("lat_deg", "Latitude, °", "-00.00000", "{:.5f}".format),
    Column("lon_deg", "Longitude, °", "-000.00000", "{:.5f}".format),
    Column("height_m", "Height, m", "00000", "{:g}".format),
    Column("priority", "Priority", "000", "{:g}".format),
)
_ENCODINGS = ("utf-8", "utf-16", *CODE_PAGES, "koi8-r", "windows-1253", "windows-1254", "windows-1257", *EAST_ASIAN)
_PREVIEW_ROWS, _PREVIEW_COLUMNS = 60, 60


class TargetImporter(Dialog):
    def __init__(self, parent: QWidget, files: Mapping[str, bytes], add: Callable[[list[Target]], None]) -> None:
        super().__init__(parent, f"Import Targets from {next(iter(files))}", "Add", (900, 640))
        self._files, self._options, self._read = files, TargetOptions(), TargetImport()
        self.encoding, self.sheet, self.header = QComboBox(), QComboBox(), QComboBox()
        self.encoding.addItems(["Automatic", *_ENCODINGS])
        self.roles = {role: QComboBox() for role in ROLE_LABELS}
        self._captioned = {"Encoding": self.encoding, "Sheet": self.sheet, "Headings": self.header}
        self._captioned |= {ROLE_LABELS[role]: combo for role, combo in self.roles.items()}
        self._cells = {combo: QWidget() for combo in self._captioned.values()}
        choices = QWidget()
        grid = QGridLayout(choices)
        grid.setContentsMargins(0, 0, 0, 0)
        for place, (caption, combo) in enumerate(self._captioned.items()):
            combo.setAccessibleName(caption)
            combo.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            self._cells[combo].setLayout(column(label(caption, "faint"), combo))
            grid.addWidget(self._cells[combo], *divmod(place + (place > 2), 4))
        self.more = Form(lambda _: self._reread(**{key: value or None for key, value in self.more.values().items()}))
        crs, width = TextField(), NumberField(optional=True)
        crs.setPlaceholderText("Only if the file names none, such as EPSG:32636")
        width.setPlaceholderText(f"{DEFAULT_LINE_WIDTH_KM:g}, for lines that have none")
        self.more.add("crs", "Coordinate system", crs)
        self.more.add("line_width_km", "Line width, km", width)

        self.model = RecordModel(_COLUMNS)
        self.view = TableView(
            self.model, lambda: "Reading…" if self.worker.is_busy else "No targets can be read this way."
        )
        self.raw = QTableWidget()
        self.raw.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.pages = QTabWidget()
        self.pages.addTab(self.view, "Targets")
        self.pages.addTab(self.raw, "The file's first rows")
        self.count = label(look="faint")
        self.setLayout(
            column(choices, self.more, self.pages, self.messages, row(self.count, None, self.buttons), margin=10)
        )

        self.encoding.activated.connect(lambda index: self._reread(encoding=_ENCODINGS[index - 1] if index else None))
        self.sheet.activated.connect(
            lambda _: self._reread(sheet=self.sheet.currentText(), header_line=None, columns=None)
        )
        self.header.activated.connect(lambda _: self._reread(header_line=self.header.currentData(), columns=None))
        for combo in self.roles.values():
            combo.activated.connect(self._remap)
        self.accepted.connect(lambda: add(self._read.targets))
        self._show_sheet(None, None)
        self._reread()

    def _remap(self) -> None:
        self._reread(columns={role: str(combo.currentIndex() or "") for role, combo in self.roles.items()})

    def _reread(self, **changes: Any) -> None:
        options = self._options = replace(self._options, **changes)
        self.ok.setEnabled(False)
        self.run(lambda task: examine_targets(self._files, options, task), self._show)

    def refuse(self, message: str) -> None:
        self._show(TargetImport(notes=[message]))

    def _show(self, read: TargetImport) -> None:
        self._read = read
        self.model.show(read.targets)
        self.encoding.setItemText(
            0, f"Auto: {read.encoding}" if read.encoding and not self._options.encoding else "Automatic"
        )
        self._show_sheet(read.sheet, read.layout)
        doubts = [f"Please check the columns above: {read.doubt}"] if read.doubt else []
        self.show_messages(doubts + read.warnings)
        self.count.setText(f"{counted(len(read.skipped), 'record')} cannot be read." if read.skipped else "")
        self.ok.setText(f"Add {counted(len(read.targets), 'Target')}")
        self.ok.setEnabled(bool(read.targets))

    def _show_sheet(self, sheet: Sheet | None, layout: Layout | None) -> None:
        for combo in self.header, *self.roles.values():
            self._cells[combo].setVisible(sheet is not None)
        self._cells[self.sheet].setVisible(bool(sheet and sheet.sheet_names))
        self.pages.setTabVisible(1, sheet is not None)
        if not (sheet and layout):
            return
        rows = sheet.rows[:_PREVIEW_ROWS]
        width = max((len(each.cells) for each in rows), default=0)
        _refill(self.sheet, sheet.sheet_names, sheet.sheet_names.index(sheet.name) if sheet.name else 0)
        _refill(self.header, ["None", *(f"On line {each.line}" for each in rows)], layout.first_data_row)
        for index, line in enumerate([0, *(each.line for each in rows)]):
            self.header.setItemData(index, line)
        headings = [] if layout.header is None else sheet.rows[layout.header].cells
        titles = [f"{index + 1}: {''.join(headings[index : index + 1])}".rstrip(": ") for index in range(width)]
        for role, combo in self.roles.items():
            _refill(combo, ["–", *titles], layout.columns.get(role, -1) + 1)
        self.raw.clear()
        self.raw.setRowCount(len(rows))
        self.raw.setColumnCount(min(width, _PREVIEW_COLUMNS))
        self.raw.setVerticalHeaderLabels([str(each.line) for each in rows])
        for index, each in enumerate(rows):
            for place, text in enumerate(each.cells[:_PREVIEW_COLUMNS]):
                self.raw.setItem(index, place, QTableWidgetItem(text[:200]))


def _refill(combo: QComboBox, items: list[str], current: int) -> None:
    combo.clear()
    combo.addItems(items)
    combo.setCurrentIndex(current)
