"""Real missions, from their published figures in `resources/missions.json`."""

import json
from datetime import datetime
from functools import cache
from typing import Literal

from pydantic import Field

from planner.orbits.design import sun_synchronous
from planner.scenario.base import Part
from planner.scenario.satellite import Satellite
from planner.scenario.sensor import FixedPointing, Pointing, Rectangle, Sensor
from planner.sensors.sizing import half_angle_for_swath_deg
from planner.support.files import RESOURCES

NOMINAL_SUFFIX = " (nominal)"
_PUSHBROOM_HALF_ANGLE_DEG = 0.01


class NominalOrbit(Part):
    height_km: float
    node_local_time_h: float


class PublishedSensor(Part):
    name: str
    swath_km: float
    pointing: Pointing = Field(default=FixedPointing(), discriminator="mode")

    def at_height(self, height_km: float) -> Sensor:
        cross_deg = round(half_angle_for_swath_deg(self.swath_km, height_km), 3)
        view = Rectangle(cross_half_angle_deg=cross_deg, along_half_angle_deg=_PUSHBROOM_HALF_ANGLE_DEG)
        return Sensor(name=self.name, field_of_view=view, pointing=self.pointing)


class Mission(Part):
    name: str
    orbit: NominalOrbit
    nadir: Literal["geocentric", "geodetic"] = "geocentric"
    yaw_steering: bool = False
    sensors: tuple[PublishedSensor, ...]

    def nominal_satellite(self, epoch: datetime, phase_deg: float = 0.0) -> Satellite:
        """In the mission's orbital plane, but not where the real satellite is along it."""
        return Satellite(
            name=self.name + NOMINAL_SUFFIX,
            orbit=sun_synchronous(self.orbit.height_km, self.orbit.node_local_time_h, epoch, phase_deg),
            sensors=tuple(sensor.at_height(self.orbit.height_km) for sensor in self.sensors),
            nadir=self.nadir,
            yaw_steering=self.yaw_steering,
        )


@cache
def missions() -> dict[str, Mission]:
    records = json.loads((RESOURCES / "missions.json").read_bytes())
    return {record["name"]: Mission.model_validate(record) for record in records}
