"""The selected satellite's limits for schedules, and which of them are its preset's."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QSizePolicy, QWidget

from planner.formats.limits import limit_values
from planner.formats.missions import preset_limits
from planner.gui.document import Document
from planner.gui.panels.base import Panel
from planner.gui.panels.fields import ChoiceField, FlagField
from planner.gui.panels.form import FieldError, Form
from planner.gui.selection import Selection
from planner.gui.widgets import action, button, column, label, row
from planner.scenario.satellite import Battery, Satellite, Slew
from planner.scenario.sensor import AgilePointing

_TURNS = {
    "rate_deg_s": ("Slew rate, °/s", 0.1, "Turns at once", "The fastest turn, between images and during them."),
    "acceleration_deg_s2": ("Acceleration, °/s²", 0.05, "No limit", "Into a turn, and out of it."),
    "settle_s": ("Settling, s", 0.5, "0", "Added to every turn."),
}
_DATA = {
    "scan_km_s": (
        "Scan speed, km/s",
        0.5,
        "As the ground track",
        "The fastest that the selected sensor scans the ground.",
    ),
    "max_strip_s": ("Longest strip, s", 5, "No limit", "Of the selected sensor."),
    "data_gbit_s": ("Data rate, Gbit/s", 0.1, "None", "What the selected sensor records."),
    "storage_gbit": ("Recorder, Gbit", 10, "No limit", "The most that it holds."),
    "initial_gbit": ("Aboard at start, Gbit", 10, "0", "Data that is already in the recorder."),
    "downlink_gbit_s": ("Downlink, Gbit/s", 0.05, "None", "Stations are under Schedule."),
    "max_imaging_s_per_orbit": ("Imaging an orbit, s", 10, "No limit", "In any span of one orbital period."),
}
_BATTERY = {
    "capacity_wh": ("Battery, Wh", 10, "No limit", "Its capacity. Give one to set its charge and loads."),
    "initial_wh": ("Starts at, Wh", 10, "Full", "The charge at the start of the span."),
    "min_wh": ("Least charge, Wh", 10, "0", "No plan takes it lower."),
    "charge_w": ("Charging, W", 10, "0", "In sunlight."),
    "idle_w": ("Idle load, W", 10, "0", "Always on. The other loads add to it."),
    "imaging_w": ("Imaging load, W", 10, "0", "During an image."),
    "slew_w": ("Slew load, W", 10, "0", "During a turn and its settling."),
    "downlink_w": ("Downlink load, W", 10, "0", "During a downlink."),
}
_NUMBERS = _TURNS | _DATA
_OWN_KEYS = ("storage_gbit", "downlink_gbit_s", "max_imaging_s_per_orbit")
_SENSOR_KEYS = ("scan_km_s", "max_strip_s", "data_gbit_s")
_SHARED_KEYS = (*_OWN_KEYS, "slew", "battery", "limits_preset")
_NO_SLEW = dict.fromkeys(_TURNS) | {"frame": "orbit", "starts_at_nadir": False}
_NEED_A_RATE = {
    "settle_s": "settling",
    "acceleration_deg_s2": "an acceleration",
    "frame": "a turn among the stars",
    "starts_at_nadir": "a start from the nadir",
}
_CHARGE_ORDER = {
    ("min_wh", "capacity_wh"): "the least charge is above the capacity",
    ("initial_wh", "capacity_wh"): "the battery starts above its capacity",
    ("min_wh", "initial_wh"): "the battery starts below its least charge",
}


def _mark_inside(field: QWidget) -> QLabel:
    """At the field's right end, so that no row moves as the mark comes and goes."""
    mark = label(look="faint")
    mark.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
    field.setLayout(layout := row(None, mark))
    layout.setContentsMargins(0, 0, 6, 0)
    return mark


class LimitsPanel(Panel):
    def __init__(self, document: Document, selection: Selection) -> None:
        super().__init__(document, selection)
        self.form, self.battery = Form(self._apply_limit), Form(self._apply_battery)
        self.form.add_numbers(_TURNS)
        frames = ChoiceField({"orbit": "In the orbit's axes", "inertial": "Among the stars"})
        self.form.add("frame", "Turns measured", frames, "The frame in which a turn's angle and rate are taken.")
        self.form.add("starts_at_nadir", "Starts at nadir", FlagField(), "The first image needs a turn too.")
        self.form.add_numbers(_DATA)
        self.battery.add_numbers(_BATTERY)
        self.battery.align_with(self.form)
        self.marks = {key: _mark_inside(self.form.fields[key]) for key in _NUMBERS}
        self.sources = label(look="faint", wrap=True)
        self.sources.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        # A long address must not widen the panel.
        policy = self.sources.sizePolicy()
        policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
        self.sources.setSizePolicy(policy)
        self.show_sources = action(self, "Sources", self._credit, tip="What the preset's figures rest on")
        self.show_sources.setCheckable(True)
        self.share = action(self, "Copy to All Satellites", self._share, tip="These limits, and the sensor's")
        self._heading = label(look="heading", wrap=True)
        buttons = row(button(self.show_sources), None, button(self.share))
        self.setLayout(column(self._heading, self.form, self.battery, buttons, self.sources))
        self.refresh()

    def subject(self) -> object:
        return self.selection.satellite, self.selection.sensor_index

    def fill(self) -> None:
        satellite, sensor = self.selection.satellite, self.selection.sensor
        self._heading.setText(satellite.name if satellite else "Add a satellite first.")
        self.form.setVisible(satellite is not None)
        self.battery.setVisible(satellite is not None)
        self.share.setEnabled(satellite is not None)
        if satellite:
            of_sensor = {key: getattr(sensor, key, None) for key in _SENSOR_KEYS}
            self.form.set_values(_NO_SLEW | limit_values(satellite) | of_sensor)
            is_agile = sensor is not None and isinstance(sensor.pointing, AgilePointing)
            self.form.show_rows(dict.fromkeys(_SENSOR_KEYS, sensor is not None) | {"scan_km_s": is_agile})
            self.battery.set_values(dict.fromkeys(_BATTERY) | dict(satellite.battery or {}))
            self._unfold_battery(satellite.battery is not None)
        self._credit()

    def _unfold_battery(self, is_open: bool) -> None:
        self.battery.show_rows({key: is_open for key in _BATTERY if key != "capacity_wh"})

    def _credit(self) -> None:
        limits = preset_limits(self.selection.satellite) if self.selection.satellite else []
        by_key = {key: limit for limit in limits for key in limit.figures}
        for key, (*_, tip) in _NUMBERS.items():
            limit = by_key.get(key)
            self.marks[key].setText(limit.basis if limit else "")
            self.form.set_tip(key, f"{tip}\n{limit.text}" if limit else tip)
        self.sources.setText("\n".join(f"• {limit.text}" for limit in limits))
        self.sources.setVisible(bool(limits) and self.show_sources.isChecked())
        self.show_sources.setEnabled(bool(limits))

    def _slew(self) -> Slew | None:
        given = {key: value for key, value in self.form.values(*_NO_SLEW).items() if value is not None}
        if "rate_deg_s" in given:
            return Slew(**given)
        for key, words in _NEED_A_RATE.items():
            if given.get(key) not in (None, 0, _NO_SLEW[key]):
                raise FieldError("rate_deg_s", f"{words} needs a slew rate")
        return None

    def _apply_limit(self, key: str) -> None:
        values, index = self.form.values(), self.selection.satellite_index
        changes = {own: values[own] for own in (*_OWN_KEYS, "initial_gbit")} | {"slew": self._slew()}
        if values["storage_gbit"] is not None and 0 <= values["storage_gbit"] < (values["initial_gbit"] or 0):
            blamed = "storage_gbit" if key == "storage_gbit" else "initial_gbit"
            raise FieldError(blamed, "more is aboard at the start than the recorder holds")
        with self.editing():
            self.document.edit_satellite(index, (index, key), **changes)
            self._credit()
            if self.selection.sensor:
                self.document.edit_sensor(
                    index, self.selection.sensor_index, (index, key), **self.form.values(*_SENSOR_KEYS)
                )

    def _battery(self, edited_key: str) -> Battery | None:
        # The folded fields keep their text, so typing a capacity anew brings them back.
        if self.battery.value("capacity_wh") is None:
            return None
        given = {key: value for key, value in self.battery.values().items() if value is not None}
        for (low, high), fault in _CHARGE_ORDER.items():
            if low in given and 0 < given.get(high, 0) < given[low]:
                raise FieldError(edited_key if edited_key in (low, high) else low, fault)
        return Battery(**given)

    def _apply_battery(self, key: str) -> None:
        self._unfold_battery(self.battery.value("capacity_wh") is not None)
        index = self.selection.satellite_index
        with self.editing():
            self.document.edit_satellite(index, (index, key), battery=self._battery(key))

    def _share(self) -> None:
        model, sensor = self.selection.satellite, self.selection.sensor
        limits = {key: getattr(model, key) for key in _SHARED_KEYS}
        of_sensor = {key: getattr(sensor, key) for key in _SENSOR_KEYS if sensor}

        def alike(satellite: Satellite) -> Satellite:
            sensors = [each.changed(**of_sensor) for each in satellite.sensors]
            # What is aboard is each one's own, as far as it still fits.
            aboard_gbit, most_gbit = satellite.initial_gbit, limits["storage_gbit"]
            aboard_gbit = min(aboard_gbit, most_gbit) if aboard_gbit and most_gbit is not None else aboard_gbit
            return satellite.changed(sensors=sensors, initial_gbit=aboard_gbit, **limits)

        self.document.edit(satellites=tuple(map(alike, self.document.scenario.satellites)))
