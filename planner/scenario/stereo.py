"""An order for several views of one place, from one pass."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from planner.scenario.base import Number, Part, require_order

Convergence = Annotated[Number, Field(ge=0, lt=180)]


class Stereo(Part):
    """The range holds for the angle at the target between each two successive views."""

    views: Literal[2, 3] = 2
    min_convergence_deg: Convergence
    max_convergence_deg: Convergence

    @model_validator(mode="after")
    def _require_range(self) -> Self:
        require_order(self, "min_convergence_deg", "max_convergence_deg")
        return self


def base_to_height(convergence_deg: float) -> float:
    """B/H of two views that lie evenly about the vertical."""
    return 2 * math.tan(math.radians(convergence_deg) / 2)


def convergence_deg_for(base_to_height_ratio: float) -> float:
    return 2 * math.degrees(math.atan(base_to_height_ratio / 2))
