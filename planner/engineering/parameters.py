"""The inputs of the footprint calculator and the orbit designer, for every place that asks for them."""

from typing import NamedTuple


class Parameter(NamedTuple):
    caption: str
    summary: str
    default: float | None = None
    kind: type = float


DESIGN_PARAMETERS = {
    "height_km": Parameter("Height, km", "above the equatorial radius", 700.0),
    "inclination_deg": Parameter("Inclination, °", "leave it out for a sun-synchronous orbit"),
    "local_time_h": Parameter("Node time, h", "mean local time of the ascending node; 22.5 descends at 10:30", 22.5),
    "revolutions": Parameter("Revolutions", "in one repeat cycle", 143, int),
    "days": Parameter("Days", "in one repeat cycle", 10, int),
    "lon_deg": Parameter("Longitude, °", "under the satellite, or its apogee; positive east", 0.0),
    "perigee_height_km": Parameter("Perigee, km", "above the equatorial radius", 1000.0),
    "satellites": Parameter("Satellites", "in all", 6, int),
    "planes": Parameter("Planes", "with the same number of satellites in each", 3, int),
    "phasing": Parameter("Phasing", "Walker's F, from 0 to one less than the planes", 1, int),
    "spacing_s": Parameter("Spacing, s", "from each satellite to the one behind it", 120.0),
}
_CIRCLE = "height_km", "inclination_deg", "local_time_h"
DESIGNS = {
    "sun-synchronous": ("height_km", "local_time_h"),
    "repeat": ("revolutions", "days", "inclination_deg", "local_time_h"),
    "frozen": _CIRCLE,
    "geostationary": ("lon_deg",),
    "molniya": ("perigee_height_km", "lon_deg"),
    "walker-delta": (*_CIRCLE, "satellites", "planes", "phasing"),
    "walker-star": (*_CIRCLE, "satellites", "planes", "phasing"),
    "train": (*_CIRCLE, "satellites", "spacing_s"),
}
PROPAGATORS = ("j2", "kepler", "numerical")

FOOTPRINT_PARAMETERS = {
    "half_angle_deg": Parameter("Half angle, °", "of a cone; or of a pyramid, across the track"),
    "along_half_angle_deg": Parameter("Half angle along, °", "makes it a pyramid"),
    "roll_deg": Parameter("Roll, °", "positive to the right", 0.0),
    "pitch_deg": Parameter("Pitch, °", "positive forward, after the roll", 0.0),
    "lat_deg": Parameter("Over latitude, °", "of the satellite; it matters on an ellipsoid", 0.0),
    "heading_deg": Parameter("Heading, °", "clockwise from north; it matters on an ellipsoid", 0.0),
    "imaging_s": Parameter("Imaging time, s", "for the scene's length and area", 0.0),
    "eccentricity": Parameter("Eccentricity", "of the orbit, for the scene", 0.0),
    "true_anomaly_deg": Parameter("True anomaly, °", "where the scene starts, at the given height", 0.0),
}
EARTHS = ("flat", "sphere", "wgs84", "pz90")
