"""Inputs that report each keystroke, and keep a value exactly until it is edited."""

import math
from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, datetime, timedelta, tzinfo
from typing import Any

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QLabel, QWidget

from planner.formats.targets.agility import parse_scan_direction
from planner.formats.targets.numbers import parse_number
from planner.gui.widgets import LineEdit, plain_tooltip
from planner.scenario.base import parse_time

_PIXELS_PER_STEP = 4


class TextField(LineEdit):
    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._shown: tuple[str, Any] = "", None
        self.textEdited.connect(self.edited)

    def value(self) -> Any:
        """Raises `ValueError` if the text cannot be read."""
        shown_text, shown_value = self._shown
        return shown_value if shown_text and self.text() == shown_text else self._parse(self.text().strip())

    def set_value(self, value: Any) -> None:
        self._shown = "" if value is None else self._format(value), value
        if self.text() != self._shown[0]:
            self.setText(self._shown[0])
            self.setCursorPosition(0)

    def _parse(self, text: str) -> Any:
        return text

    def _format(self, value: Any) -> str:
        return str(value)


class SteppedField(TextField):
    """The up and down keys step it, and so does dragging its label; ten times as far with Shift."""

    def __init__(self, *, optional: bool = False) -> None:
        super().__init__()
        self._optional = optional

    def step_by(self, steps: int) -> None:
        with suppress(ValueError, OverflowError):
            self.set_value(self._stepped(self.value(), steps))
            self.edited.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            size = 10 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1
            self.step_by(size if event.key() == Qt.Key.Key_Up else -size)
        else:
            super().keyPressEvent(event)

    def _stepped(self, value: Any, steps: int) -> Any:
        raise NotImplementedError


class NumberField(SteppedField):
    def __init__(self, step: float = 1.0, *, optional: bool = False) -> None:
        super().__init__(optional=optional)
        self.step = step

    def _parse(self, text: str) -> float | None:
        if not text and self._optional:
            return None
        if not text:
            raise ValueError("enter a number")
        if not math.isfinite(number := parse_number(text, "." if "." in text else None)):
            raise ValueError(f"{text} is too large")
        return number

    def _format(self, value: float) -> str:
        return f"{round(value, 12) + 0:.10g}"

    def _stepped(self, value: float | None, steps: int) -> float:
        return round((value or 0) + steps * self.step, 10)


class ScanDirectionField(NumberField):
    """Degrees, or the words of an order sheet."""

    @property
    def says_one_way(self) -> bool:
        text = self.text().strip()
        return text[:1].isalpha() and "scan_one_way" in parse_scan_direction(text)

    def _parse(self, text: str) -> float | None:
        with suppress(ValueError):
            return super()._parse(text)
        return float(parse_scan_direction(text)["scan_azimuth_deg"])


class TimeField(SteppedField):
    """In its zone, unless an offset is typed."""

    def __init__(self, step: timedelta = timedelta(minutes=1), *, optional: bool = False) -> None:
        super().__init__(optional=optional)
        self.step = step
        self._zone: tzinfo = UTC

    def set_zone(self, zone: tzinfo) -> None:
        """The instant stays the same."""
        try:
            instant = self.value()
        except ValueError:
            instant = None
        self._zone = zone
        if instant:
            self.set_value(instant)

    def _parse(self, text: str) -> datetime | None:
        return None if not text and self._optional else parse_time(text, assumed_zone=self._zone)

    def _format(self, value: datetime) -> str:
        return (
            value.astimezone(self._zone)
            .replace(tzinfo=None)
            .isoformat(" ", "milliseconds" if value.microsecond else "seconds")
        )

    def _stepped(self, value: datetime | None, steps: int) -> datetime | None:
        return value and value + steps * self.step


class ChoiceField(QComboBox):
    edited = Signal()

    def __init__(self, choices: Mapping[Any, str]) -> None:
        super().__init__()
        self._values = list(choices)
        self.addItems(list(choices.values()))
        self.currentIndexChanged.connect(self.edited)

    def minimumSizeHint(self) -> QSize:
        """A long choice is cut short rather than widening its panel."""
        return super().minimumSizeHint().boundedTo(QSize(100, 1000))

    def value(self) -> Any:
        return self._values[self.currentIndex()]

    def set_value(self, value: Any) -> None:
        self.blockSignals(True)
        self.setCurrentIndex(self._values.index(value))
        self.blockSignals(False)


class FlagField(QCheckBox):
    edited = Signal()

    def __init__(self, text: str = "") -> None:
        super().__init__(text)
        self.clicked.connect(self.edited)

    def value(self) -> bool:
        return self.isChecked()

    def set_value(self, value: Any) -> None:
        self.setChecked(bool(value))


Field = TextField | ChoiceField | FlagField


class DragLabel(QLabel):
    """Drag it sideways to step its field."""

    def __init__(self, text: str, field: SteppedField) -> None:
        super().__init__(text)
        self._field, self._anchor_x = field, 0.0
        self.setCursor(Qt.CursorShape.SizeHorCursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._anchor_x = event.position().x()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if steps := int((event.position().x() - self._anchor_x) / _PIXELS_PER_STEP):
            self._anchor_x += steps * _PIXELS_PER_STEP
            self._field.step_by(steps * (10 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1))


def mark_fault(widget: QWidget, message: str, usual_tip: str = "") -> None:
    widget.setToolTip(plain_tooltip(message or usual_tip))
    if bool(widget.property("faulty")) != bool(message):
        widget.setProperty("faulty", bool(message))
        widget.style().polish(widget)
