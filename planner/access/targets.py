"""Point targets as the arrays that the kernels take."""

from collections.abc import Sequence

import numpy as np

from planner.earth.ellipsoid import Ellipsoid, normal_at
from planner.scenario.constraints import Constraints
from planner.scenario.places import PointTarget, Target
from planner.sensors.limits import Limits, limits_of
from planner.support.arrays import Floats, norm, unit


class TargetArrays:
    def __init__(self, all_targets: Sequence[Target], earth: Ellipsoid) -> None:
        self.indices = np.flatnonzero([isinstance(target, PointTarget) for target in all_targets])
        targets = [all_targets[index] for index in self.indices.tolist()]
        lat_deg, lon_deg, height_m = np.array([(t.lat_deg, t.lon_deg, t.height_m) for t in targets]).T
        self.positions_km = earth.position_itrf_km(lat_deg, lon_deg, height_m / 1e3)
        self.normals = normal_at(lat_deg, lon_deg)
        self.directions = np.ascontiguousarray(unit(self.positions_km).T)
        radii_km = norm(self.positions_km)
        self.radius_range_km = float(radii_km.min()), float(radii_km.max())
        self._spans_utc_s = np.array(
            [(t.start.timestamp() if t.start else -np.inf, t.stop.timestamp() if t.stop else np.inf) for t in targets]
        )
        # Few targets have constraints of their own, so each distinct set is resolved once.
        distinct: dict[Constraints, int] = {}
        self._own_index = np.array([distinct.setdefault(t.constraints, len(distinct)) for t in targets])
        self._own_constraints = list(distinct)

    def limits(self, inherited: Constraints) -> tuple[Floats, int]:
        """A row of limits for each target, and how many of those rows nothing can meet."""
        distinct: list[Limits] = [limits_of(inherited.overridden_by(own)) for own in self._own_constraints]
        impossible = np.array([limits.are_impossible for limits in distinct])[self._own_index]
        return np.hstack([np.array(distinct)[self._own_index], self._spans_utc_s]), int(impossible.sum())
