"""A satellite's limits for schedules, in words, and what a preset's figures rest on."""

from collections.abc import Mapping
from typing import Any, Literal, Self

from pydantic import model_validator

from planner.scenario.base import Part
from planner.scenario.satellite import Battery, Satellite

_LIMIT_WORDS = {
    "rate_deg_s": "turns at {:g}°/s",
    "acceleration_deg_s2": "accelerates at {:g}°/s²",
    "settle_s": "settles in {:g} s",
    "storage_gbit": "holds {:g} Gbit",
    "initial_gbit": "starts with {:g} Gbit aboard",
    "downlink_gbit_s": "sends {:g} Gbit/s",
    "max_imaging_s_per_orbit": "images for {:g} s an orbit",
}
_LOAD_WORDS = {
    "idle_w": "draws {:g} W at all times",
    "imaging_w": "{:g} W more to image",
    "slew_w": "{:g} W more to turn",
    "downlink_w": "{:g} W more to send",
}


class PresetLimit(Part):
    """Figures that rest on the same ground, by the keys of a satellite or of its slew."""

    figures: dict[str, float]
    basis: Literal["published", "derived", "assumed"]
    note: str = ""
    source: str = ""
    is_applied: bool = True  # A recorder is only told of: with no station it would end a first plan early.

    @model_validator(mode="after")
    def _require_source(self) -> Self:
        if self.basis != "assumed" and not self.source:
            raise ValueError("a figure with no source is assumed")
        return self

    @property
    def figures_text(self) -> str:
        return _figures_text(self.figures)

    @property
    def text(self) -> str:
        basis = self.basis if self.is_applied else f"{self.basis}, but not applied"
        grounds = "; ".join(filter(None, [basis, self.note, self.source]))
        return f"{self.figures_text[0].upper()}{self.figures_text[1:]} ({grounds})"


def limit_values(satellite: Satellite) -> dict[str, Any]:
    """Its own keys and its slew's, side by side."""
    return dict(satellite) | dict(satellite.slew or {})


def _figures_text(values: Mapping[str, Any]) -> str:
    return ", ".join(words.format(values[key]) for key, words in _LIMIT_WORDS.items() if values.get(key) is not None)


def limits_text(satellite: Satellite) -> str:
    parts = [_figures_text(limit_values(satellite))]
    if satellite.slew and satellite.slew.frame == "inertial":
        parts.append("turns are measured among the stars")
    if satellite.slew and satellite.slew.starts_at_nadir:
        parts.append("starts from the nadir")
    return "; ".join(filter(None, parts))


def battery_text(battery: Battery) -> str:
    charge = f"holds {battery.capacity_wh:g} Wh, starts at {battery.start_wh:g} Wh, keeps {battery.min_wh:g} Wh"
    loads = ", ".join(words.format(load_w) for key, words in _LOAD_WORDS.items() if (load_w := getattr(battery, key)))
    return "; ".join(filter(None, [charge, f"charges at {battery.charge_w:g} W in sunlight", loads]))
