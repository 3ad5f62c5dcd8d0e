"""The main window: it lays the views out and gives them menus."""

from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QCloseEvent, QIcon, QKeySequence
from PySide6.QtWidgets import QFrame, QMainWindow, QMessageBox, QScrollArea, QSplitter, QTabWidget, QWidget

from planner import __version__
from planner.access.windows import Windows
from planner.formats.examples import blank, example
from planner.formats.result_tables import figures_table, windows_table
from planner.formats.table import Table
from planner.gui.document import Document
from planner.gui.files import FileCommands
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
        self.files = FileCommands(self, document, results, self.worker)
        self.import_targets = action(
            self, "&Import Targets…", self.files.import_targets, "Ctrl+I", "Add targets from a file"
        )

        self.fleet = FleetPanel(document, selection, LIGHT)
        self.orbit, self.sensor = OrbitPanel(document, selection), SensorPanel(document, selection)
        self.constraints, self.span = ConstraintsPanel(document, selection), SpanPanel(document, selection)
        self.map = MapPane(document, selection, results, LIGHT)
        self.targets = TargetTable(document, selection, results, [self.map.add_by_click, self.import_targets])
        self.windows = WindowTable(results)
        self.notice, self.status = Notice(results), StatusBar(results, self.worker)
        self._lay_out()
        self._add_menus()

        self.map.target_wanted.connect(self.targets.add_target)
        self.map.view.hovered.connect(self.status.show_position)
        self.fleet.picked.connect(self._show_editor_for)
        document.changed.connect(self._show_document_state)
        document.saved_state_changed.connect(self._show_document_state)
        self._show_document_state()
        results.recompute()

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
        self.open = action(self, "&Open…", files.open, _KEYS.Open, "Open a scenario")
        self.save = action(self, "&Save", files.save, _KEYS.Save, "Save the scenario")
        self.export_windows = action(
            self, "&Export Windows…", lambda: files.export("windows", self._windows_table), "Ctrl+E"
        )
        self.export_figures = action(
            self, "Export &Target Figures…", lambda: files.export("target figures", figures_table)
        )
        self.undo = action(self, "&Undo", self.document.undo, _KEYS.Undo)
        self.redo = action(self, "&Redo", self.document.redo, _KEYS.Redo)
        new = action(self, "&New", lambda: files.start_from(blank()), _KEYS.New)
        new_example = action(self, "New from E&xample", lambda: files.start_from(example()))
        save_as = action(self, "Save &As…", files.save_as, "Ctrl+Shift+S")
        menus = {
            "&File": [
                [new, new_example, self.open, self.save, save_as],
                [self.import_targets, self.export_windows, self.export_figures],
                [action(self, "&Quit", self.close, "Ctrl+Q")],
            ],
            "&Edit": [
                [self.undo, self.redo],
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
        toolbar.addActions([self.open, self.save, self.export_windows])
        toolbar.addSeparator()
        toolbar.addWidget(self.span)

    def _windows_table(self, windows: Windows) -> Table:
        """In the order on screen, if these are the windows on screen."""
        model = self.windows.model
        return windows_table(windows, model.order if windows is model.windows else None)

    def _show_editor_for(self, is_sensor: bool) -> None:
        if self.editors.currentIndex() < 2:
            self.editors.setCurrentIndex(int(is_sensor))

    def _show_document_state(self) -> None:
        self.setWindowTitle(f"{self.document.title.replace('[*]', '[*][*]')}[*] – Swath Planner")
        self.setWindowModified(self.document.is_modified)
        self.undo.setEnabled(self.document.can_undo)
        self.redo.setEnabled(self.document.can_redo)

    def _show_about(self) -> None:
        text = f"Swath Planner {__version__}\nA mission planner for Earth observation.\n\nMap data: Natural Earth."
        QMessageBox.about(self, "About Swath Planner", text)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_discard():
            event.ignore()
            return
        self.worker.stop()
        self.map.view.painter.stop()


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
