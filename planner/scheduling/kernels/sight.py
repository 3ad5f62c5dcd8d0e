"""Lines of sight in the satellite's axes, from its fitted trajectory."""

import numpy as np

from planner.access.kernels.polynomial import DOWN, FORWARD, POSITION, RIGHT, value_at
from planner.support.arrays import Floats
from planner.support.kernels.decorators import kernel
from planner.support.kernels.vectors import dot, minus, row


@kernel
def sights_km(edges_utc_s: Floats, curves: Floats, utc_s: Floats, targets_itrf_km: Floats) -> Floats:
    """[target, instant, xyz], for a row of instants for each target."""
    sights = np.empty((utc_s.shape[0], utc_s.shape[1], 3))
    segment = 0
    for index in range(utc_s.shape[0]):
        for node in range(utc_s.shape[1]):
            at = utc_s[index, node]
            while segment > 0 and at < edges_utc_s[segment]:
                segment -= 1
            while segment < len(curves) - 1 and at > edges_utc_s[segment + 1]:
                segment += 1
            x = 2 * (at - edges_utc_s[segment]) / (edges_utc_s[segment + 1] - edges_utc_s[segment]) - 1
            sight = minus(row(targets_itrf_km, index), value_at(curves[segment, POSITION], x))
            sights[index, node, 0] = dot(sight, value_at(curves[segment, FORWARD], x))
            sights[index, node, 1] = dot(sight, value_at(curves[segment, RIGHT], x))
            sights[index, node, 2] = dot(sight, value_at(curves[segment, DOWN], x))
    return sights
