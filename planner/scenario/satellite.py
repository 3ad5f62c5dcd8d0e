"""A satellite: its orbit, its attitude and what it carries."""

from typing import Literal, Self

from pydantic import Field, model_validator

from planner.scenario.base import Name, NotNegative, Part, Positive, require_unique
from planner.scenario.orbit import Orbit
from planner.scenario.sensor import Sensor


class Slew(Part):
    rate_deg_s: Positive
    settle_s: NotNegative = 0.0


class Satellite(Part):
    name: Name
    orbit: Orbit = Field(discriminator="kind")
    sensors: tuple[Sensor, ...] = ()
    nadir: Literal["geocentric", "geodetic"] = "geocentric"
    yaw_steering: bool = False
    slew: Slew | None = None
    storage_gbit: NotNegative | None = None
    downlink_gbit_s: NotNegative | None = None
    max_imaging_s_per_orbit: NotNegative | None = None

    @model_validator(mode="after")
    def _require_distinct_sensors(self) -> Self:
        require_unique("sensors", (sensor.name for sensor in self.sensors))
        return self
