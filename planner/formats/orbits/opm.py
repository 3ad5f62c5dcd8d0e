"""CCSDS Orbit Parameter Messages: one state, to be integrated from."""

import math

import numpy as np
from pydantic import ValidationError

from planner.formats.orbits.ccsds import STATE_KEYWORDS, Segment, real
from planner.formats.orbits.frames import in_known_frame
from planner.formats.orbits.result import Entry, OrbitImport
from planner.orbits.build import build_analytic
from planner.scenario.faults import describe
from planner.scenario.forces import Drag
from planner.scenario.orbit import StateOrbit
from planner.support.words import counted

# Factors to the standard's own unit, which comes first and holds where none is given.
_LENGTH = {"km": 1.0, "m": 1e-3}
_SPEED = {"km/s": 1.0, "km/sec": 1.0, "m/s": 1e-3, "m/sec": 1e-3}
_MASS = {"kg": 1.0}
_AREA = {"m**2": 1.0, "m^2": 1.0, "m2": 1.0, "m²": 1.0}


def add_opm(segment: Segment, result: OrbitImport) -> None:
    segment.require_earth_and(*STATE_KEYWORDS)
    epoch = segment.time("EPOCH")
    assert epoch
    given = [_quantity(segment, key, _SPEED if key.endswith("DOT") else _LENGTH) for key in STATE_KEYWORDS[1:]]
    frame, (vector,), notes = in_known_frame(segment, np.array([epoch.timestamp()]), np.array([given]))
    drag, about_drag = _drag(segment)
    orbit = StateOrbit(
        epoch=epoch,
        position_km=vector[:3].tolist(),
        velocity_km_s=vector[3:].tolist(),
        frame=frame,
        propagator="numerical",
        drag=drag,
    )
    elements = build_analytic(orbit).elements
    inclination_deg = math.degrees(elements.inclination_rad)
    result.entries.append(
        Entry(segment.name, None, epoch, inclination_deg, elements.eccentricity, orbit, segment.object_id)
    )
    result.notes += [*notes, f"an OPM's state is integrated numerically under J2, the Sun and the Moon, {about_drag}"]
    if ignitions := segment.ignitions:
        result.notes.append(
            f"{segment.name} has {counted(len(ignitions), 'manoeuvre')} that will not be flown; "
            f"its track is wrong beyond the ignition at {min(ignitions)}"
        )


def _quantity(segment: Segment, keyword: str, factors: dict[str, float]) -> float:
    standard = next(iter(factors))
    unit = segment.units.get(keyword, "").replace(" ", "").lower() or standard
    if unit not in factors:
        raise ValueError(f"{keyword} is in {unit}, which is not read; use {standard}")
    return real(segment.values[keyword], keyword) * factors[unit]


def _drag(segment: Segment) -> tuple[Drag | None, str]:
    """With the words that tell the user of it."""
    if not (segment.values.get("MASS") and segment.values.get("DRAG_AREA")):
        return None, "without drag where it gives no MASS and DRAG_AREA"
    values = {"mass_kg": _quantity(segment, "MASS", _MASS), "area_m2": _quantity(segment, "DRAG_AREA", _AREA)}
    if coefficient := segment.values.get("DRAG_COEFF"):
        values["coefficient"] = real(coefficient, "DRAG_COEFF")
    if 0 in values.values():  # The standard's way to say that there is none.
        return None, "without drag where its MASS, DRAG_AREA or DRAG_COEFF is 0"
    try:
        drag = Drag(**values)
    except ValidationError as fault:
        return None, f"without the drag of {segment.name} ({'; '.join(describe(fault, values).splitlines())})"
    assumed = "" if coefficient else f" and an assumed coefficient of {drag.coefficient:g}"
    return drag, f"with drag in an exponential atmosphere from its mass and area{assumed}"
