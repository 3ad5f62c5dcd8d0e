"""The ways to give an orbit."""

from datetime import datetime
from functools import partial
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from planner.scenario.base import Number, Part, Positive, Time, parse_time
from planner.scenario.tle import parse_tle

Eccentricity = Annotated[float, Field(ge=0, lt=1)]
Inclination = Annotated[float, Field(ge=0, le=180)]
PropagatorName = Literal["kepler", "j2"]

# CCSDS keywords are accepted too, so that a provider's JSON record can stand as an orbit.
_OMM_KEYWORDS = {
    "mean_motion": "mean_motion_rev_day",
    "inclination": "inclination_deg",
    "ra_of_asc_node": "raan_deg",
    "arg_of_pericenter": "arg_perigee_deg",
    "mean_anomaly": "mean_anomaly_deg",
    "norad_cat_id": "catalog_number",
}
_SGP4_EPHEMERIS_TYPES = (0, 2, 3)


class OmmOrbit(Part):
    """SGP4 mean elements."""

    kind: Literal["omm"] = "omm"
    epoch: Annotated[datetime, BeforeValidator(partial(parse_time, assume_utc=True))]
    mean_motion_rev_day: Annotated[float, Field(ge=0.01, le=20)]
    eccentricity: Eccentricity
    inclination_deg: Inclination
    raan_deg: float
    arg_perigee_deg: float
    mean_anomaly_deg: float
    bstar: float = 0.0
    mean_motion_dot: float = 0.0
    mean_motion_ddot: float = 0.0
    ephemeris_type: int = 0
    catalog_number: Annotated[int, Field(ge=0, le=999_999_999)] | None = None
    object_name: str | None = None
    object_id: str | None = None
    classification_type: str | None = None
    element_set_no: int | None = None
    rev_at_epoch: int | None = None

    @model_validator(mode="before")
    @classmethod
    def _rename_keywords(cls, values: Any) -> Any:
        if not isinstance(values, dict):
            return values
        renamed: dict[str, Any] = {}
        for key, value in values.items():
            own_key = _OMM_KEYWORDS.get(key.lower(), key.lower())
            if own_key in renamed:
                raise ValueError(f"{own_key} is given twice, once as {key}")
            renamed[own_key if own_key in cls.model_fields else key] = value
        return renamed

    @model_validator(mode="after")
    def _require_sgp4(self) -> Self:
        if self.ephemeris_type not in _SGP4_EPHEMERIS_TYPES:
            raise ValueError(f"ephemeris type {self.ephemeris_type} is fitted for a model other than SGP4")
        return self


class TleOrbit(Part):
    kind: Literal["tle"] = "tle"
    line1: str
    line2: str

    def as_omm(self) -> OmmOrbit:
        return OmmOrbit(**parse_tle(self.line1, self.line2))

    @model_validator(mode="after")
    def _require_readable(self) -> Self:
        self.as_omm()
        return self


class ElementsOrbit(Part):
    """Keplerian elements. Under `j2` they are mean elements."""

    kind: Literal["elements"] = "elements"
    epoch: Time
    semi_major_axis_km: Positive
    eccentricity: Eccentricity
    inclination_deg: Inclination
    raan_deg: Number
    arg_perigee_deg: Number
    mean_anomaly_deg: Number
    frame: Literal["teme", "gcrf"] = "teme"
    propagator: PropagatorName


class StateOrbit(Part):
    """Position and velocity. In `itrf` and `pz90` the velocity is relative to the Earth."""

    kind: Literal["state"] = "state"
    epoch: Time
    position_km: tuple[Number, Number, Number]
    velocity_km_s: tuple[Number, Number, Number]
    frame: Literal["teme", "gcrf", "itrf", "pz90"]
    propagator: PropagatorName


Orbit = TleOrbit | OmmOrbit | ElementsOrbit | StateOrbit
