"""What a numerical propagator takes into account."""

from typing import Annotated, Literal

from pydantic import Field

from planner.scenario.base import Number, Part, Positive

SolarFlux = Annotated[Number, Field(ge=50, le=400)]


class Forces(Part):
    j2: bool = True
    j3: bool = False  # What holds a frozen orbit's perigee.
    sun: bool = True
    moon: bool = True


class Drag(Part):
    """The solar and magnetic indices are for `msis`, and hold for the whole span."""

    model: Literal["exponential", "msis"] = "exponential"
    mass_kg: Annotated[Number, Field(ge=0.01)]
    area_m2: Annotated[Positive, Field(le=1e4)]
    coefficient: Annotated[Positive, Field(le=10)] = 2.2
    f107: SolarFlux = 150.0
    f107_average: SolarFlux | None = None  # Over 81 days; by default the same.
    ap: Annotated[Number, Field(ge=0, le=400)] = 15.0
