"""A sensor's field of regard: every direction it can reach, in the satellite's axes.

The axes are x forward, y right and z down.
"""

import math
from typing import NamedTuple

import numpy as np

from planner.scenario.constraints import Constraints
from planner.scenario.sensor import AgilePointing, Cone, FieldOfView, FixedPointing, Sensor
from planner.support.arrays import Floats, Ints


class FieldOfRegard(NamedTuple):
    """A union of pieces. Each piece is the overlap of cones; a half-space is a cone of 90°."""

    cones: Floats  # Rows of (x, y, z, c): a direction u is inside when u · (x, y, z) ≥ c.
    piece_starts: Ints  # Piece k is cones[piece_starts[k] : piece_starts[k + 1]].
    max_off_nadir_rad: float  # No direction in the field is farther from z.


def field_of_regard(sensor: Sensor) -> FieldOfRegard:
    view, min_roll_rad, max_roll_rad, pitch_rad = sweep_of(sensor)
    pieces = [_view_cones(view, min_roll_rad, pitch_rad)]
    if max_roll_rad > min_roll_rad:
        # Inside the range the best roll is the target's own, so only the along-track angle counts.
        along_sine = math.sin(half_angles_rad(view)[1])
        between = [
            [1.0, 0.0, 0.0, -along_sine],
            [-1.0, 0.0, 0.0, -along_sine],
            [0.0, math.cos(min_roll_rad), -math.sin(min_roll_rad), 0.0],
            [0.0, -math.cos(max_roll_rad), math.sin(max_roll_rad), 0.0],
        ]
        pieces += [_view_cones(view, max_roll_rad, 0.0), np.array(between)]
    cross_rad, along_rad = half_angles_rad(view)
    corner_rad = math.atan(math.hypot(math.tan(cross_rad), math.tan(along_rad)))
    boresight_rad = math.acos(math.cos(pitch_rad) * math.cos(max(-min_roll_rad, max_roll_rad)))
    return FieldOfRegard(
        np.concatenate(pieces),
        np.cumsum([0, *map(len, pieces)]),
        boresight_rad + (cross_rad if isinstance(view, Cone) else corner_rad),
    )


def sweep_of(sensor: Sensor) -> tuple[FieldOfView, float, float, float]:
    """Any sensor as a view rolled through a range: the view, least and most roll, and pitch, in radians."""
    pointing = sensor.pointing
    if isinstance(pointing, AgilePointing):
        return Cone(half_angle_deg=pointing.max_off_nadir_deg), 0.0, 0.0, 0.0
    if isinstance(pointing, FixedPointing):
        roll_rad = math.radians(pointing.roll_deg)
        return sensor.field_of_view, roll_rad, roll_rad, math.radians(pointing.pitch_deg)
    return sensor.field_of_view, math.radians(pointing.min_deg), math.radians(pointing.max_deg), 0.0


def at_rest(sensor: Sensor, constraints: Constraints) -> Sensor:
    """A steered sensor held still: as near the nadir as its range and constraints let it work."""
    if isinstance(pointing := sensor.pointing, FixedPointing):
        return sensor
    low_deg, high_deg = (
        (-pointing.max_off_nadir_deg, pointing.max_off_nadir_deg)
        if isinstance(pointing, AgilePointing)
        else (pointing.min_deg, pointing.max_deg)
    )
    # The look angle is under the incidence, so this clears the least one.
    clear_deg = (constraints.min_incidence_deg or 0) + math.degrees(half_angles_rad(sensor.field_of_view)[0])
    is_one_sided = constraints.min_incidence_deg or constraints.side in ("left", "right")
    roll_deg = (-clear_deg if constraints.side == "left" or high_deg <= 0 else clear_deg) if is_one_sided else 0.0
    return sensor.changed(pointing=FixedPointing(roll_deg=min(max(roll_deg, low_deg), high_deg)))


def half_angles_rad(view: FieldOfView) -> tuple[float, float]:
    """Across and along the track."""
    if isinstance(view, Cone):
        return math.radians(view.half_angle_deg), math.radians(view.half_angle_deg)
    return math.radians(view.cross_half_angle_deg), math.radians(view.along_half_angle_deg)


def turned_axes(roll_rad: float, pitch_rad: float) -> Floats:
    """Rows: the sensor's x, y and boresight in the satellite's axes."""
    cos_r, sin_r, cos_p, sin_p = (
        math.cos(roll_rad),
        math.sin(roll_rad),
        math.cos(pitch_rad),
        math.sin(pitch_rad),
    )
    return np.array(
        [[cos_p, -sin_p * sin_r, -sin_p * cos_r], [0.0, cos_r, -sin_r], [sin_p, cos_p * sin_r, cos_p * cos_r]]
    )


def _view_cones(view: FieldOfView, roll_rad: float, pitch_rad: float) -> Floats:
    cross_rad, along_rad = half_angles_rad(view)
    if isinstance(view, Cone):
        cones = np.array([[0.0, 0.0, 1.0, math.cos(cross_rad)]])
    else:
        cones = np.array(
            [[sign * math.cos(along_rad), 0.0, math.sin(along_rad), 0.0] for sign in (1, -1)]
            + [[0.0, sign * math.cos(cross_rad), math.sin(cross_rad), 0.0] for sign in (1, -1)]
        )
    cones[:, :3] = cones[:, :3] @ turned_axes(roll_rad, pitch_rad)
    return cones
