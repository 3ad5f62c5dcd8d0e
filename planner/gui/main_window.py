"""The main window: it lays the views out and gives them menus."""

from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QFrame,
    QMainWindow,
    QMessageBox,
    QScrollArea,
    QSplitter,
    QTabWidget,
    QWidget,
)

from planner import __version__
from planner.formats.examples import blank, example
from planner.gui.document import Document
from planner.gui.exporting import Exporter
from planner.gui.files import FileCommands
from planner.gui.importing import Importer
from planner.gui.map.pane import MapPane
from planner.gui.panels.constraints import ConstraintsPanel
from planner.gui.panels.fleet import FleetPanel
from planner.gui.panels.orbit import OrbitPanel
from planner.gui.panels.sensor import SensorPanel
from planner.gui.panels.span import SpanPanel
from planner.gui.results import Results
from planner.gui.selection import Selection
from planner.gui.status import Notice, StatusBar
from planner.gui.tables.targets import TargetTable
from planner.gui.tables.windows import WindowTable
from planner.gui.theme import LIGHT, apply_theme, style_sheet
from planner.gui.widgets import action, column, holding
from planner.gui.worker import Worker
from planner.scenario.model import Scenario
from planner.support.files import RESOURCES

_KEYS = QKeySequence.StandardKey


class MainWindow(QMainWindow):
    def __init__(self, scenario: Scenario | None = None, path: Path | None = None) -> None:
        super().__init__()
        apply_theme(LIGHT)
        self.setStyleSheet(style_sheet(LIGHT))
        self.setWindowIcon(QIcon(str(RESOURCES / "icons" / "swath-planner.svg")))
        self.document = document = Document(scenario or example(), path)
        self.selection = selection = Selection(document)
        self.worker = Worker("planner worker")
        self.results = results = Results(document, self.worker)
        self.files = FileCommands(self, document, self.worker)
        self.importer = importer = Importer(self.files, selection)
        self.import_targets = action(
            self, "Import &Targets…", importer.import_targets, "Ctrl+I", "Add targets from a file"
        )
        self.find_place = action(self, "Find a &Place…", importer.find_place, "Ctrl+L", "Add a city or country by name")
        self.satellite_sources = [
            action(self, "Import O&rbits…", importer.import_orbits, "Ctrl+Shift+I", "From a TLE, OMM or OEM file"),
            action(self, "Search &CelesTrak…", importer.search_celestrak, "Ctrl+K"),
            action(self, "&Mission Presets…", importer.pick_mission, "Ctrl+M"),
        ]
        self.refresh_orbits = action(
            self, "Re&fresh Orbits", importer.refresh_orbits, "Ctrl+R", "Newer elements from CelesTrak"
        )

        self.fleet = FleetPanel(document, selection, LIGHT, self.satellite_sources)
        self.orbit, self.sensor = OrbitPanel(document, selection), SensorPanel(document, selection)
        self.constraints, self.span = ConstraintsPanel(document, selection), SpanPanel(document, selection)
        self.map = MapPane(document, selection, results, LIGHT)
        self.targets = TargetTable(
            document, selection, results, [self.map.add_by_click, self.find_place, self.import_targets]
        )
        self.windows = WindowTable(results)
        self.notice, self.status = Notice(results), StatusBar(results, self.worker)
        self.exporter = Exporter(self.files, results, self.windows)
        self.setAcceptDrops(True)
        self._lay_out()
        self._add_menus()

        self.map.target_wanted.connect(self.targets.add_target)
        self.map.view.hovered.connect(self.status.show_position)
        self.fleet.picked.connect(self._show_editor_for)
        document.changed.connect(self._show_document_state)
        document.saved_state_changed.connect(self._show_document_state)
        self._show_document_state()
        results.recompute()

    @property
    def is_settled(self) -> bool:
        """Whether every view shows its final answer."""
        return not (self.worker.is_busy or self.windows.sorter.is_busy) and self.map.view.is_settled

    def _lay_out(self) -> None:
        self.editors, self.tables = QTabWidget(), QTabWidget()
        for panel, title in (self.orbit, "Orbit"), (self.sensor, "Sensor"), (self.constraints, "Constraints"):
            self.editors.addTab(_scrolling(panel), title)
        self.tables.addTab(self.targets, "Targets")
        self.tables.addTab(self.windows, "Windows")
        left = _split(Qt.Orientation.Vertical, (self.fleet, 170, 0), (self.editors, 600, 1))
        right = _split(Qt.Orientation.Vertical, (holding(column(self.notice, self.map)), 590, 3), (self.tables, 260, 1))
        self.setCentralWidget(
            holding(column(_split(Qt.Orientation.Horizontal, (left, 360, 0), (right, 1100, 1)), margin=4))
        )
        self.setStatusBar(self.status)
        self.resize(self.screen().availableSize().boundedTo(QSize(1460, 940)))

    def _add_menus(self) -> None:
        files = self.files
        self.open = action(self, "&Open…", self.importer.open, _KEYS.Open, "Open a scenario, orbits or targets")
        self.save = action(self, "&Save", files.save, _KEYS.Save, "Save the scenario")
        self.export_windows = action(self, "&Export Windows…", self.exporter.export_windows, "Ctrl+E")
        self.export_figures = action(self, "Export Target Fi&gures…", self.exporter.export_figures)
        paste = action(
            self,
            "&Paste Orbits or Targets",
            lambda: self.importer.take(QApplication.clipboard().mimeData()),
            _KEYS.Paste,
        )
        self.undo = action(self, "&Undo", self.document.undo, _KEYS.Undo)
        self.redo = action(self, "&Redo", self.document.redo, _KEYS.Redo)
        new = action(self, "&New", lambda: files.show_scenario(blank()), _KEYS.New)
        new_example = action(self, "New from E&xample", lambda: files.show_scenario(example()))
        save_as = action(self, "Save &As…", files.save_as, "Ctrl+Shift+S")
        menus = {
            "&File": [
                [new, new_example, self.open, self.save, save_as],
                [*self.satellite_sources, self.refresh_orbits],
                [self.import_targets, self.find_place],
                [self.export_windows, self.export_figures],
                [action(self, "&Quit", self.close, "Ctrl+Q")],
            ],
            "&Edit": [
                [self.undo, self.redo, paste],
                [self.fleet.add_satellite, self.fleet.add_sensor, self.targets.add, self.map.add_by_click],
            ],
            "&View": [self.map.zoom_actions],
            "&Help": [[action(self, "&About Swath Planner", self._show_about)]],
        }
        for title, groups in menus.items():
            menu = self.menuBar().addMenu(title)
            for group in groups:
                menu.addSeparator()
                menu.addActions(group)
        toolbar = self.addToolBar("Scenario")
        toolbar.setMovable(False)
        toolbar.toggleViewAction().setVisible(False)
        toolbar.addActions([self.open, self.save, self.export_windows, self.refresh_orbits])
        toolbar.addSeparator()
        toolbar.addWidget(self.span)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if event.mimeData().hasUrls() or event.mimeData().hasText():
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        self.importer.take(event.mimeData())
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()

    def _show_editor_for(self, is_sensor: bool) -> None:
        if self.editors.currentIndex() < 2:
            self.editors.setCurrentIndex(int(is_sensor))

    def _show_document_state(self) -> None:
        self.setWindowTitle(f"{self.document.title.replace('[*]', '[*][*]')}[*] – Swath Planner")
        self.setWindowModified(self.document.is_modified)
        self.undo.setEnabled(self.document.can_undo)
        self.redo.setEnabled(self.document.can_redo)

    def _show_about(self) -> None:
        credits = "Map: Natural Earth. Cities: GeoNames, CC BY 4.0."
        text = f"Swath Planner {__version__}\nA mission planner for Earth observation.\n\n{credits}"
        QMessageBox.about(self, "About Swath Planner", text)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_discard():
            event.ignore()
            return
        for dialog in self.findChildren(QDialog):
            dialog.reject()
        for worker in self.worker, self.map.view.painter, self.windows.sorter:
            worker.stop()


def _scrolling(panel: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setWidget(panel)
    return area


def _split(orientation: Qt.Orientation, *parts: tuple[QWidget, int, int]) -> QSplitter:
    """Each part is a widget, its first size and its share of any growth."""
    splitter = QSplitter(orientation, childrenCollapsible=False)
    for index, (widget, _, stretch) in enumerate(parts):
        splitter.addWidget(widget)
        splitter.setStretchFactor(index, stretch)
    splitter.setSizes([size for _, size, _ in parts])
    return splitter
