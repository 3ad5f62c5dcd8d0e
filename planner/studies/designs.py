"""From the values of one design to its scenario."""

from pydantic import ValidationError

from planner.earth.ellipsoid import ELLIPSOIDS
from planner.orbits.convert import as_elements
from planner.orbits.design import circular, walker
from planner.scenario.faults import describe
from planner.scenario.model import Scenario
from planner.scenario.orbit import ElementsOrbit, Orbit
from planner.scenario.satellite import Satellite
from planner.scenario.sensor import AgilePointing, Cone, RollPointing, Sensor
from planner.studies.model import Design, Study
from planner.studies.terms import VARIABLES
from planner.support.errors import InputError

_RADIUS_KM = ELLIPSOIDS["wgs84"].equatorial_radius_km
_OF_THE_SENSOR = {"half_angle_deg", "max_off_nadir_deg"}
_MOST_SATELLITES = 2000


def satellite_count(design: Design) -> int:
    return int(design.get("satellites", design.get("planes", 1) * design.get("per_plane", 1)))


def design_text(design: Design) -> str:
    parts = ((*VARIABLES[key].caption.lower().partition(", ")[::2], value) for key, value in design.items())
    return ", ".join(f"{name} {value:g}{unit if unit in '°' else f' {unit}'}" for name, unit, value in parts)


def scenario_of(study: Study, design: Design) -> Scenario:
    """Raises `InputError` if the design is impossible."""
    scenario = study.scenario
    model = scenario.satellites[study.satellite]
    try:
        sensors = list(model.sensors)
        sensors[study.sensor] = _sensor(sensors[study.sensor], design)
        orbits = _orbits(study, model, design)
    except ValidationError as fault:
        raise InputError(describe(fault, None)) from None
    names = [model.name] if len(orbits) == 1 else [f"{model.name} {number + 1}" for number in range(len(orbits))]
    designed = [
        model.changed(name=name, orbit=orbit, sensors=sensors) for name, orbit in zip(names, orbits, strict=True)
    ]
    others = [each for index, each in enumerate(scenario.satellites) if study.keep_others and index != study.satellite]
    return scenario.changed(
        name=design_text(design).capitalize(), satellites=[*designed, *others], plan=None, planning={}
    )


def _sensor(sensor: Sensor, design: Design) -> Sensor:
    view, pointing = sensor.field_of_view, sensor.pointing
    if (half_deg := design.get("half_angle_deg")) is not None:
        view = view.changed(**{"half_angle_deg" if isinstance(view, Cone) else "cross_half_angle_deg": half_deg})
    if (most_deg := design.get("max_off_nadir_deg")) is None:
        return sensor.changed(field_of_view=view)
    if isinstance(pointing, RollPointing):  # One that looks to one side goes on doing so.
        low_deg, high_deg = pointing.min_deg, pointing.max_deg
        pointing = pointing.changed(
            min_deg=-most_deg if low_deg < 0 else low_deg, max_deg=most_deg if high_deg > 0 else high_deg
        )
    else:
        pointing = AgilePointing(max_off_nadir_deg=most_deg)
    return sensor.changed(field_of_view=view, pointing=pointing)


def _orbits(study: Study, model: Satellite, design: Design) -> list[Orbit]:
    orbit, start = model.orbit, study.scenario.start
    if design.keys() <= _OF_THE_SENSOR and not study.sun_synchronous:
        return [orbit]
    if not (isinstance(orbit, ElementsOrbit) and (orbit.epoch, orbit.frame) == (start, "teme")):
        orbit = as_elements(orbit, start)
    height_km = design.get("height_km", orbit.semi_major_axis_km - _RADIUS_KM)
    inclination_deg = None if study.sun_synchronous else design.get("inclination_deg", orbit.inclination_deg)
    plane = circular(
        height_km,
        inclination_deg,
        design.get("local_time_h", 0),
        start,
        "kepler" if orbit.propagator == "kepler" else "j2",
    )
    orbit = orbit.changed(
        semi_major_axis_km=plane.semi_major_axis_km,
        inclination_deg=plane.inclination_deg,
        raan_deg=plane.raan_deg if "local_time_h" in design else design.get("raan_deg", orbit.raan_deg),
    )
    count, planes = satellite_count(design), int(design.get("planes", 1))
    if not 0 < count <= _MOST_SATELLITES:
        raise InputError(f"a design has 1 to {_MOST_SATELLITES:,} satellites, not {count:,}")
    pattern = walker(orbit, count, planes, study.phasing % max(planes, 1), 180 if study.walker == "star" else 360)
    return [each.changed(mean_anomaly_deg=(each.mean_anomaly_deg + orbit.mean_anomaly_deg) % 360) for each in pattern]
