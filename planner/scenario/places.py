"""Targets and ground stations."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from planner.scenario.base import Name, NotNegative, Number, Part, Time
from planner.scenario.constraints import NO_CONSTRAINTS, Constraints, RightAngle


class Place(Part):
    name: Name
    lat_deg: Annotated[Number, Field(ge=-90, le=90)]
    lon_deg: Annotated[Number, Field(ge=-360, le=360)]
    height_m: Annotated[Number, Field(ge=-12_000, le=100_000)] = 0.0


class Target(Place):
    priority: NotNegative = 1.0
    imaging_s: NotNegative | None = None
    start: Time | None = None
    stop: Time | None = None
    constraints: Constraints = NO_CONSTRAINTS

    @model_validator(mode="after")
    def _require_span(self) -> Self:
        if self.start and self.stop and self.stop <= self.start:
            raise ValueError("the target's stop must be after its start")
        return self


class GroundStation(Place):
    min_elevation_deg: RightAngle = 0.0
