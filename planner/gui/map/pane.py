"""The map with its legend, tied to the document and the results."""

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QWidget

from planner.gui.document import Document
from planner.gui.map.legend import Legend
from planner.gui.map.markers import Markers
from planner.gui.map.view import MapView
from planner.gui.results import Results
from planner.gui.selection import Selection
from planner.gui.theme import Theme
from planner.gui.widgets import action, button, column, row

_ZOOM_STEP = 1.6


class MapPane(QWidget):
    target_wanted = Signal(float, float)  # Latitude and longitude.

    def __init__(self, document: Document, selection: Selection, results: Results, theme: Theme) -> None:
        super().__init__()
        self._document, self._selection, self._results = document, selection, results
        self.view, self.legend = MapView(theme), Legend(theme)
        self.setLayout(column(self.view, self.legend))
        self.add_by_click = action(self, "Add on Map", None, "Ctrl+T", "Each click on the map adds a target")
        self.add_by_click.setCheckable(True)
        self.add_by_click.toggled.connect(self._show_cursor)
        self.zoom_actions = [
            action(self, "Zoom &In", lambda: self.view.zoom(_ZOOM_STEP), QKeySequence.StandardKey.ZoomIn),
            action(self, "Zoom &Out", lambda: self.view.zoom(1 / _ZOOM_STEP), QKeySequence.StandardKey.ZoomOut),
            action(self, "Whole &World", self.view.show_world, "Ctrl+0"),
        ]
        buttons = [button(each) for each in self.zoom_actions]
        for each, zoom_button, sign in zip(self.zoom_actions, buttons, "+−□", strict=True):
            each.setIconText(sign)
            zoom_button.setFixedSize(24, 24)
        self.view.setLayout(row(None, column(*buttons, None), margin=6))
        self.addAction(action(self, "Stop adding", lambda: self.add_by_click.setChecked(False), "Esc"))
        self.view.clicked.connect(self._click)
        results.drawn.connect(self._show_drawing)
        results.staleness_changed.connect(self._show_staleness)
        for signal in document.changed, selection.targets_changed, results.found:
            signal.connect(self._show_markers)
        self._show_markers()

    def _show_cursor(self, adding: bool) -> None:
        self.view.viewport().setCursor(Qt.CursorShape.CrossCursor if adding else Qt.CursorShape.ArrowCursor)

    def _show_drawing(self) -> None:
        self.view.show_drawing(self._results.drawing)
        self.legend.show_drawing(self._results.drawing)
        self._show_staleness()

    def _show_staleness(self) -> None:
        drawing = self._results.drawing
        is_stale = self._results.looks_stale and drawing and drawing.scenario is not self._document.scenario
        self.view.passes.setOpacity(0.35 if is_stale else 1)

    def _show_markers(self) -> None:
        targets, findings = self._document.scenario.targets, self._results.findings
        unseen = findings.figures_for(targets).passes == 0 if findings else np.zeros(len(targets), dtype=bool)
        self.view.show_markers(Markers(targets, unseen, self._selection.target_indices))

    def _click(self, lon_deg: float, lat_deg: float, target: int, twice: bool) -> None:
        if target < 0 and twice != self.add_by_click.isChecked():
            self.target_wanted.emit(round(lat_deg, 4), round(lon_deg, 4))
        else:
            self._selection.pick_targets([target] if target >= 0 else [])
