"""A sensor: what it sees at once, and where it can point."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from planner.scenario.base import Name, NotNegative, Number, Part, require_order
from planner.scenario.constraints import NO_CONSTRAINTS, Constraints

HalfAngle = Annotated[Number, Field(gt=0, le=90)]
Tilt = Annotated[Number, Field(ge=-90, le=90)]


class Cone(Part):
    shape: Literal["cone"] = "cone"
    half_angle_deg: HalfAngle


class Rectangle(Part):
    shape: Literal["rectangle"] = "rectangle"
    cross_half_angle_deg: HalfAngle
    along_half_angle_deg: HalfAngle


class FixedPointing(Part):
    """Rolled first, positive to the right; then pitched, positive forward."""

    mode: Literal["fixed"] = "fixed"
    roll_deg: Tilt = 0.0
    pitch_deg: Tilt = 0.0


class RollPointing(Part):
    mode: Literal["roll"] = "roll"
    min_deg: Tilt
    max_deg: Tilt

    @model_validator(mode="after")
    def _require_range(self) -> Self:
        require_order(self, "min_deg", "max_deg")
        return self


class AgilePointing(Part):
    mode: Literal["agile"] = "agile"
    max_off_nadir_deg: HalfAngle


FieldOfView = Cone | Rectangle
Pointing = FixedPointing | RollPointing | AgilePointing


class Sensor(Part):
    name: Name
    field_of_view: FieldOfView = Field(discriminator="shape")
    pointing: Pointing = Field(default=FixedPointing(), discriminator="mode")
    constraints: Constraints = NO_CONSTRAINTS
    data_gbit_s: NotNegative | None = None

    @property
    def is_steered(self) -> bool:
        return not isinstance(self.pointing, FixedPointing)

    @field_validator("pointing", mode="wrap")
    @classmethod
    def _default_to_fixed(cls, pointing: Any, validate: Any) -> Any:
        return validate({"mode": "fixed", **pointing} if isinstance(pointing, dict) else pointing)
