"""The footprint calculator, after P. V. Fryz (2012)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import ValidationError

from planner.earth.ellipsoid import ELLIPSOIDS, MU_KM3_S2, EarthName
from planner.engineering.ground_shape import GroundShape, curved_shape, flat_shape
from planner.engineering.parameters import EARTHS
from planner.orbits.elements import mean_from_true_rad, true_from_mean_rad
from planner.scenario.faults import describe
from planner.scenario.sensor import Cone, FixedPointing, Rectangle, Sensor
from planner.sensors.field import half_angles_rad
from planner.support.errors import InputError

_SPHERE_KM = ELLIPSOIDS["sphere"].equatorial_radius_km
_SLIVER_DEG = 1e-6


@dataclass(frozen=True)
class Situation:
    height_km: float
    half_angle_deg: float
    along_half_angle_deg: float | None = None
    roll_deg: float = 0.0
    pitch_deg: float = 0.0
    earth: str = "wgs84"
    lat_deg: float = 0.0
    heading_deg: float = 0.0
    imaging_s: float = 0.0
    eccentricity: float = 0.0
    true_anomaly_deg: float = 0.0

    def sensor(self, across_deg: float | None = None, along_deg: float | None = None) -> Sensor:
        across_deg, along_deg = across_deg or self.half_angle_deg, along_deg or self.along_half_angle_deg
        view: Cone | Rectangle
        if along_deg is None:
            view = Cone(half_angle_deg=across_deg)
        else:
            view = Rectangle(cross_half_angle_deg=across_deg, along_half_angle_deg=along_deg)
        return Sensor(
            name="any", field_of_view=view, pointing=FixedPointing(roll_deg=self.roll_deg, pitch_deg=self.pitch_deg)
        )

    def shape(self, earth: str, sensor: Sensor | None = None, height_km: float | None = None) -> GroundShape | None:
        sensor, height_km = sensor or self.sensor(), height_km or self.height_km
        if earth == "flat":
            return flat_shape(sensor, height_km)
        name: EarthName = next(known for known in ELLIPSOIDS if known == earth)
        return curved_shape(sensor, height_km, ELLIPSOIDS[name], self.lat_deg, self.heading_deg)


def footprint(height_km: float, half_angle_deg: float, **options: Any) -> dict[str, Any]:
    """The figures of the `footprint` command, whose flags are the options. Raises `InputError`."""
    return calculate(Situation(height_km, half_angle_deg, **options))[0]


def calculate(situation: Situation) -> tuple[dict[str, Any], GroundShape]:
    _require_possible(situation)
    ellipsoid = "pz90" if situation.earth == "pz90" else "wgs84"
    shapes = {name: situation.shape(name) for name in ("flat", "sphere", ellipsoid)}
    if not (shape := shapes[situation.earth]):
        raise InputError("on a flat Earth a view that reaches the horizontal has no end; use the sphere")
    across_rad, along_rad = half_angles_rad(situation.sensor().field_of_view)
    is_cone = situation.along_half_angle_deg is None
    middle, boresight = (
        situation.shape(situation.earth, situation.sensor(across_deg, _SLIVER_DEG)) or shape
        for across_deg in (None, _SLIVER_DEG)
    )
    horizon_rad = math.acos(_SPHERE_KM / (_SPHERE_KM + situation.height_km))
    figures = {
        "earth": situation.earth,
        "central_angle_deg": shape.central_angle_deg,
        "width_km": shape.right_km - shape.left_km,
        "centre_width_km": middle.right_km - middle.left_km,
        "length_km": shape.length_km,
        "left_edge_km": shape.left_km,
        "right_edge_km": shape.right_km,
        "area_km2": shape.area_km2,
        "range_km": shape.range_km,
        "grazing_deg": shape.grazing_deg,
        "boresight_range_km": boresight.range_km,
        "boresight_grazing_deg": boresight.grazing_deg,
        "solid_angle_sr": 2 * math.pi * (1 - math.cos(across_rad))
        if is_cone
        else 4 * math.asin(math.sin(across_rad) * math.sin(along_rad)),
        "horizon_half_angle_deg": 90 - math.degrees(horizon_rad),
        "horizon_central_angle_deg": math.degrees(horizon_rad),
        "horizon_width_km": 2 * _SPHERE_KM * horizon_rad,
    }
    figures |= _scene(situation, shape, lambda height_km: situation.shape(situation.earth, height_km=height_km))
    plain = {key: value if value is None or isinstance(value, str) else float(value) for key, value in figures.items()}
    return plain | {"models": _compared(shapes, ellipsoid)}, shape


def _require_possible(situation: Situation) -> None:
    for holds, rule in (
        (situation.earth in EARTHS, f"the Earth should be one of {', '.join(EARTHS)}"),
        (situation.half_angle_deg > 0 and situation.along_half_angle_deg != 0, "a half angle must be above zero"),
        (0.1 <= situation.height_km <= 1e6, "the height must be from 0.1 to 1,000,000 km"),
        (abs(situation.lat_deg) <= 90, "the latitude must be within ±90°"),
        (0 <= situation.eccentricity < 1, "the eccentricity must be at least 0 and under 1"),
        (0 <= situation.imaging_s <= 86400, "the imaging time must be from 0 to 86,400 s"),
        (math.isfinite(situation.heading_deg + situation.true_anomaly_deg), "the heading and anomaly must be numbers"),
    ):
        if not holds:
            raise InputError(rule)
    try:
        situation.sensor()
    except ValidationError as fault:
        raise InputError(describe(fault, None)) from None
    off_nadir_deg = math.degrees(
        math.acos(math.prod(math.cos(math.radians(a)) for a in (situation.roll_deg, situation.pitch_deg)))
    )
    # On the smallest of the models, since all are compared.
    polar_km = ELLIPSOIDS["wgs84"].polar_radius_km ** 2 / ELLIPSOIDS["wgs84"].equatorial_radius_km
    limb_deg = math.degrees(math.asin(polar_km / (polar_km + situation.height_km)))
    if off_nadir_deg >= limb_deg:
        raise InputError(
            f"the boresight is off the Earth: {off_nadir_deg:.1f}° from the nadir, with the horizon at {limb_deg:.1f}°"
        )


def _scene(
    situation: Situation, first: GroundShape, shape_at: Callable[[float], GroundShape | None]
) -> dict[str, float]:
    """Over a still Earth the ground point moves with the true anomaly, which is the speed's horizontal part."""
    e, start_rad = situation.eccentricity, math.radians(situation.true_anomaly_deg)
    rectum_km = (_SPHERE_KM + situation.height_km) * (1 + e * math.cos(start_rad))
    if (depth_km := _SPHERE_KM - rectum_km / (1 + e)) >= 0:
        raise InputError(f"the perigee is {depth_km:,.0f} km underground")
    swept_rad = math.sqrt(MU_KM3_S2 * ((1 - e * e) / rectum_km) ** 3) * situation.imaging_s
    mean_rad = mean_from_true_rad(start_rad, e) + np.linspace(0, swept_rad, 2 + int(swept_rad * 20))
    anomaly_rad = np.unwrap(true_from_mean_rad(mean_rad, e))
    length_km, shapes = _SPHERE_KM * float(anomaly_rad[-1] - anomaly_rad[0]), [first]
    if e and length_km:
        # The swath widens and narrows with the height.
        heights_km = rectum_km / (1 + e * np.cos(np.linspace(anomaly_rad[0], anomaly_rad[-1], 17))) - _SPHERE_KM
        shapes = [shape for shape in map(shape_at, heights_km.tolist()) if shape]
    widths_km = np.array([shape.right_km - shape.left_km for shape in shapes])
    if np.isnan(widths_km).any():
        raise InputError("the view leaves the Earth during the scene")
    width_km = np.trapezoid(widths_km) / (len(shapes) - 1) if len(shapes) > 1 else widths_km[0]
    return {
        "scene_length_km": length_km + (shapes[0].length_km + shapes[-1].length_km) / 2,
        "scene_track_km": length_km,
        "scene_area_km2": (shapes[0].area_km2 + shapes[-1].area_km2) / 2 + width_km * length_km,
    }


def _compared(shapes: dict[str, GroundShape | None], ellipsoid: str) -> list[dict[str, Any]]:
    """Each model's area against the ellipsoid's. The two simplified formulas take the sphere's central angle."""
    sphere, exact = shapes["sphere"], shapes[ellipsoid]
    assert sphere
    assert exact
    angle_rad = math.radians(sphere.central_angle_deg or 0)
    sizes = {
        name: (float(s.right_km - s.left_km), float(s.area_km2)) if s else (None, None) for name, s in shapes.items()
    }
    sizes["arc formula"] = 2 * _SPHERE_KM * angle_rad, math.pi * (_SPHERE_KM * angle_rad) ** 2
    sizes["chord formula"] = 2 * _SPHERE_KM * math.sin(angle_rad), math.pi * (_SPHERE_KM * math.sin(angle_rad)) ** 2
    models = []
    for name, (width_km, area_km2) in sizes.items():
        error = None if area_km2 is None else 100 * (area_km2 / exact.area_km2 - 1)
        is_good = error is not None and abs(error) <= 1
        models.append(
            {
                "model": name,
                "width_km": width_km,
                "area_km2": area_km2,
                "area_error_percent": error,
                "good_to_1_percent": is_good,
            }
        )
    return models
