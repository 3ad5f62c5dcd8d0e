"""The scenario being edited, and its history."""

from collections.abc import Hashable
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from planner.scenario.model import Scenario
from planner.scenario.satellite import Satellite
from planner.scenario.sensor import Sensor

_UNDO_DEPTH = 500


class Document(QObject):
    changed = Signal()
    saved_state_changed = Signal()

    def __init__(self, scenario: Scenario, path: Path | None = None) -> None:
        super().__init__()
        self.replace(scenario, path)

    def replace(self, scenario: Scenario, path: Path | None) -> None:
        self._earlier: list[Scenario] = []
        self._later: list[Scenario] = []
        self._gesture: Hashable = None
        self.scenario = self._saved = scenario
        self.path = path
        self.changed.emit()

    @property
    def is_modified(self) -> bool:
        return self.scenario is not self._saved

    @property
    def title(self) -> str:
        return self.path.name if self.path else self.scenario.name or "Untitled"

    def mark_saved(self, scenario: Scenario, path: Path) -> None:
        self._saved, self.path, self._gesture = scenario, path, None
        self.saved_state_changed.emit()

    def edit(self, gesture: Hashable = None, **changes: Any) -> None:
        """Raises `ValidationError` and changes nothing if the result is invalid.

        Edits in a row with the same `gesture`, such as typing in one field, are undone together.
        """
        if all(getattr(self.scenario, key) == value for key, value in changes.items()):
            return
        scenario = self.scenario.changed(**changes)
        if gesture is None or gesture != self._gesture:
            self._earlier = [*self._earlier[-_UNDO_DEPTH:], self.scenario]
        self.scenario, self._gesture, self._later = scenario, gesture, []
        self.changed.emit()

    def edit_satellite(self, index: int, gesture: Hashable = None, **changes: Any) -> None:
        satellites: list[Satellite] = list(self.scenario.satellites)
        satellites[index] = satellites[index].changed(**changes)
        self.edit(gesture, satellites=tuple(satellites))

    def edit_sensor(self, satellite: int, index: int, gesture: Hashable = None, **changes: Any) -> None:
        sensors: list[Sensor] = list(self.scenario.satellites[satellite].sensors)
        sensors[index] = sensors[index].changed(**changes)
        self.edit_satellite(satellite, gesture, sensors=tuple(sensors))

    def edit_targets(self, indices: list[int], gesture: Hashable = None, **changes: Any) -> None:
        targets = list(self.scenario.targets)
        for index in indices:
            targets[index] = targets[index].changed(**changes)
        self.edit(gesture, targets=tuple(targets))

    @property
    def can_undo(self) -> bool:
        return bool(self._earlier)

    @property
    def can_redo(self) -> bool:
        return bool(self._later)

    def undo(self) -> None:
        self._travel(self._earlier, self._later)

    def redo(self) -> None:
        self._travel(self._later, self._earlier)

    def _travel(self, source: list[Scenario], destination: list[Scenario]) -> None:
        if source:
            destination.append(self.scenario)
            self.scenario, self._gesture = source.pop(), None
            self.changed.emit()
