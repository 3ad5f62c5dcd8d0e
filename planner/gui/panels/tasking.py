"""What a schedule must respect: the selected satellite's limits, the selected targets' wishes, and the preferences."""

from functools import partial
from typing import Any

from planner.formats.wording import counted
from planner.gui.document import Document
from planner.gui.panels.base import Panel
from planner.gui.panels.fields import ChoiceField, NumberField
from planner.gui.panels.form import FieldError, Form
from planner.gui.selection import Selection
from planner.gui.widgets import action, button, column, label, row
from planner.scenario.places import PointTarget
from planner.scenario.satellite import Satellite

# A caption, a step, what an empty field means, and a tip.
_LIMITS = {
    "rate_deg_s": ("Slew rate, °/s", 0.1, "Turns at once", "How fast a steered sensor turns between images."),
    "settle_s": ("Settling, s", 0.5, "0", "Added to every turn."),
    "data_gbit_s": ("Data rate, Gbit/s", 0.1, "None", "What the selected sensor records."),
    "storage_gbit": ("Recorder, Gbit", 10, "No limit", "It starts empty."),
    "downlink_gbit_s": ("Downlink, Gbit/s", 0.05, "None", "Stations are under Schedule."),
    "max_imaging_s_per_orbit": ("Imaging an orbit, s", 10, "No limit", "In any span of one orbital period."),
}
_WISHES = {
    "imaging_s": ("Image lasts, s", 1, "As usual", "A sensor that cannot pitch takes a shorter window whole."),
    "repeats": ("Images wanted", 1, "1", "Each counts its priority. A deadline is set under Constraints."),
    "min_gap_s": ("Least gap, s", 600, "None", "From the stop of one image to the start of the next."),
}
_OPTIONS = {
    "default_imaging_s": ("Usual image, s", 1, "", "For targets with no length of their own."),
    "strip_overlap_percent": ("Strip overlap, %", 1, "", "Of a strip's width, on its neighbour."),
    "seed": ("Seed", 1, "", "Another seed gives another search."),
}
_OWN_KEYS = ("storage_gbit", "downlink_gbit_s", "max_imaging_s_per_orbit")


def _whole(form: Form, key: str) -> Any:
    value = form.value(key)
    if key not in ("repeats", "seed") or value is None:
        return value
    if value != int(value):
        raise FieldError(key, "enter a whole number")
    return int(value)


class TaskingPanel(Panel):
    def __init__(self, document: Document, selection: Selection) -> None:
        super().__init__(document, selection)
        self.limits, self.wishes, self.options = map(Form, (self._apply_limit, self._apply_wish, self._apply_option))
        self.options.add(
            "prefer", "At equal value", ChoiceField({"off_nadir": "Nearer the nadir", "earliest": "Earlier"})
        )
        for form, rows in (self.limits, _LIMITS), (self.wishes, _WISHES), (self.options, _OPTIONS):
            for key, (caption, step, empty, tip) in rows.items():
                form.add(key, caption, field := NumberField(step, optional=bool(empty)), tip)
                field.setPlaceholderText(empty)
        self.share = action(self, "Copy to All Satellites", self._share, tip="These limits, and the data rate")
        heading = partial(label, look="heading", wrap=True)
        self._satellite_heading, self._target_heading = heading(), heading()
        parts = self._satellite_heading, self.limits, row(None, button(self.share)), self._target_heading, self.wishes
        self.setLayout(column(*parts, heading("Every plan"), self.options, None, margin=8))
        self.refresh()

    def _points(self) -> list[int]:
        targets = self.document.scenario.targets
        return [index for index in self.selection.target_indices if isinstance(targets[index], PointTarget)]

    def subject(self) -> object:
        scenario, points = self.document.scenario, self._points()
        first = scenario.targets[points[0]] if points else None
        return self.selection.satellite, self.selection.sensor_index, first, len(points), scenario.planning

    def fill(self) -> None:
        satellite, sensor, points = self.selection.satellite, self.selection.sensor, self._points()
        self._satellite_heading.setText(satellite.name if satellite else "Add a satellite first.")
        self.limits.setVisible(satellite is not None)
        self.share.setEnabled(satellite is not None)
        if satellite:
            values = dict.fromkeys(_LIMITS) | dict(satellite) | dict(satellite.slew or {})
            self.limits.set_values(values | {"data_gbit_s": sensor.data_gbit_s if sensor else None})
            self.limits.show_rows({"data_gbit_s": sensor is not None})
        self.wishes.setVisible(bool(points))
        self._target_heading.setText("Select point targets to set their images.")
        if points:
            first, others = self.document.scenario.targets[points[0]], len(points) - 1
            self._target_heading.setText(first.name + (f" and {counted(others, 'more target')}" if others else ""))
            self.wishes.set_values(dict(first))
        self.options.set_values(dict(self.document.scenario.planning))

    def _apply_limit(self, key: str) -> None:
        values, index = self.limits.values(), self.selection.satellite_index
        if values["settle_s"] and values["rate_deg_s"] is None:
            raise FieldError("rate_deg_s", "settling needs a slew rate")
        slew = {"rate_deg_s": values["rate_deg_s"], "settle_s": values["settle_s"] or 0.0}
        changes = {own: values[own] for own in _OWN_KEYS} | {"slew": None if values["rate_deg_s"] is None else slew}
        with self.editing():
            self.document.edit_satellite(index, (index, key), **changes)
            if self.selection.sensor:
                self.document.edit_sensor(
                    index, self.selection.sensor_index, (index, key), data_gbit_s=values["data_gbit_s"]
                )

    def _apply_wish(self, key: str) -> None:
        with self.editing():
            self.document.edit_targets(
                points := self._points(), (tuple(points), key), **{key: _whole(self.wishes, key)}
            )

    def _apply_option(self, key: str) -> None:
        values = {own: _whole(self.options, own) for own in self.options.fields}
        with self.editing():
            self.document.edit(key, planning=self.document.scenario.planning.changed(**values))

    def _share(self) -> None:
        model, sensor = self.selection.satellite, self.selection.sensor

        def alike(satellite: Satellite) -> Satellite:
            sensors = [each.changed(data_gbit_s=sensor.data_gbit_s) if sensor else each for each in satellite.sensors]
            return satellite.changed(sensors=sensors, **{key: getattr(model, key) for key in (*_OWN_KEYS, "slew")})

        self.document.edit(satellites=tuple(map(alike, self.document.scenario.satellites)))
