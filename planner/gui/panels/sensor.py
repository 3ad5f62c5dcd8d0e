"""The field of view and pointing of the selected sensor."""

from planner.gui.document import Document
from planner.gui.panels.base import Panel
from planner.gui.panels.fields import ChoiceField, NumberField
from planner.gui.panels.form import Form
from planner.gui.selection import Selection
from planner.gui.widgets import column, label

# The keys that each choice needs.
_NEEDS = {
    "cone": ("half_angle_deg",),
    "rectangle": ("cross_half_angle_deg", "along_half_angle_deg"),
    "fixed": ("roll_deg", "pitch_deg"),
    "roll": ("min_deg", "max_deg"),
    "agile": ("max_off_nadir_deg",),
}
_FIRST_VALUES = {
    "roll_deg": 0.0,
    "pitch_deg": 0.0,
    "min_deg": -30.0,
    "max_deg": 30.0,
    "max_off_nadir_deg": 30.0,
}
_ROLL_SIGN = "Positive to the right of the direction of flight."


class SensorPanel(Panel):
    def __init__(self, document: Document, selection: Selection) -> None:
        super().__init__(document, selection)
        self.heading = label(look="heading", wrap=True)
        self.form = form = Form(self._apply)
        form.add("shape", "Field of view", ChoiceField({"cone": "Cone", "rectangle": "Rectangle"}))
        form.add("half_angle_deg", "Half angle, °", NumberField(0.5), "From the boresight to the edge.")
        form.add(
            "cross_half_angle_deg",
            "Half angle across, °",
            NumberField(0.5),
            "From the boresight to one side.",
        )
        along_tip = "From the boresight to the front. A pushbroom has about 0.01."
        form.add("along_half_angle_deg", "Half angle along, °", NumberField(0.5), along_tip)
        modes = {"fixed": "Fixed", "roll": "Rolls in a range", "agile": "Agile, any direction"}
        form.add("mode", "Pointing", ChoiceField(modes))
        form.add("roll_deg", "Roll, °", NumberField(), _ROLL_SIGN)
        form.add("pitch_deg", "Pitch, °", NumberField(), "Positive forward. Applied after the roll.")
        form.add("min_deg", "Least roll, °", NumberField(), _ROLL_SIGN)
        form.add("max_deg", "Greatest roll, °", NumberField(), _ROLL_SIGN)
        reach_tip = "A target is in reach when its own angle from the nadir is within this."
        form.add("max_off_nadir_deg", "Off-nadir limit, °", NumberField(), reach_tip)
        self.setLayout(column(self.heading, form, None, margin=8))
        self.refresh()

    def subject(self) -> object:
        satellite = self.selection.satellite
        return self.selection.satellite_index, satellite and satellite.name, self.selection.sensor

    def fill(self) -> None:
        satellite, sensor = self.selection.satellite, self.selection.sensor
        self.form.setVisible(sensor is not None)
        self.heading.setText(f"{sensor.name} on {satellite.name}" if satellite and sensor else "Add a sensor first.")
        if sensor:
            view = dict(sensor.field_of_view)
            # The other shape starts with the same width.
            across_deg = view[_NEEDS[view["shape"]][0]]
            same_width = dict.fromkeys(_NEEDS["cone"] + _NEEDS["rectangle"], across_deg)
            self.form.set_values(_FIRST_VALUES | same_width | view | dict(sensor.pointing))
            self._show_needed_rows()

    def _show_needed_rows(self) -> None:
        chosen = self.form.values("shape", "mode").values()
        self.form.show_rows({key: choice in chosen for choice, keys in _NEEDS.items() for key in keys})

    def _apply(self, key: str) -> None:
        self._show_needed_rows()
        view, pointing = (self.form.values(tag, *_NEEDS[self.form.value(tag)]) for tag in ("shape", "mode"))
        place = self.selection.satellite_index, self.selection.sensor_index
        with self.editing():
            self.document.edit_sensor(*place, (place, key), field_of_view=view, pointing=pointing)
