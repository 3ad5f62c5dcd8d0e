"""Where rays from a satellite meet the Earth. A point on the ground is held as its upward normal."""

import math

from planner.support.arrays import Floats
from planner.support.kernels.decorators import helper, inlined
from planner.support.kernels.vectors import Vector, cross, dot, minus, mix, norm, put, row, scaled, unit

Radii = tuple[float, float]  # Equatorial and polar, in km.
MAX_HALVINGS = 12
# The fourth column of a ring numbers the smooth arc on which each point is reached.
ARC = 3


@inlined
def surface_km(normal: Vector, radii_km: Radii) -> Vector:
    a, b = radii_km
    stretched = normal[0] * a, normal[1] * a, normal[2] * b
    return scaled((stretched[0] * a, stretched[1] * a, stretched[2] * b), 1 / norm(stretched))


@helper
def _squashed(vector: Vector, radii_km: Radii) -> Vector:
    """Into the space where the Earth is the unit sphere."""
    across, up = 1 / radii_km[0], 1 / radii_km[1]
    return vector[0] * across, vector[1] * across, vector[2] * up


@inlined
def meet_ground(position_km: Vector, direction: Vector, radii_km: Radii) -> tuple[Vector, bool]:
    """The normal where a ray meets the Earth, and whether it does.

    A ray that misses is given a point beyond the horizon, so that a ring of rays stays a ring
    and can be cut at the horizon like at any other elevation.
    """
    origin, ray = _squashed(position_km, radii_km), unit(_squashed(direction, radii_km))
    ahead = -dot(origin, ray)
    discriminant = ahead * ahead - dot(origin, origin) + 1
    if ahead > 0 and discriminant >= 0:
        return unit(_squashed(mix(origin, 1.0, ray, ahead - math.sqrt(discriminant)), radii_km)), True
    distance = norm(origin)
    up = scaled(origin, 1 / distance)
    limb_rad = math.asin(min(1 / distance, 1.0))
    overshoot_rad = math.atan2(norm(cross(ray, up)), ahead / distance) - limb_rad
    central_rad = math.pi / 2 - limb_rad + 0.1 * overshoot_rad
    outward = unit(mix(ray, 1.0, up, -dot(ray, up)))
    return unit(_squashed(mix(up, math.cos(central_rad), outward, math.sin(central_rad)), radii_km)), False


@helper
def cast_ring(
    position_km: Vector,
    axes: tuple[Vector, Vector, Vector],
    outline: Floats,
    radii_km: Radii,
    longest_chord: float,
    ring: Floats,
    stack: Floats,
) -> int:
    """Fill `ring` with the ground points of an outline, with more where they spread. Returns the count."""
    count = 0
    a = _in_itrf(row(outline, len(outline) - 1), axes)
    ground_a, hits_a = meet_ground(position_km, a, radii_km)
    for corner in range(len(outline)):
        b, depth, halvings = _in_itrf(row(outline, corner), axes), 0, 0
        while True:
            ground_b, hits_b = meet_ground(position_km, b, radii_km)
            chord = minus(ground_a, ground_b)
            coarse = hits_a != hits_b or (hits_a and dot(chord, chord) > longest_chord**2)
            if coarse and halvings < MAX_HALVINGS:
                halvings += 1
                put(stack, depth, b)
                stack[depth, 3] = halvings
                depth += 1
                b = unit(mix(a, 1.0, b, 1.0))
                continue
            count = append_point(ring, count, ground_b, outline[corner, ARC])
            a, ground_a, hits_a = b, ground_b, hits_b
            if depth == 0:
                break
            depth -= 1
            b, halvings = row(stack, depth), int(stack[depth, 3])
    return count


@inlined
def append_point(ring: Floats, count: int, point: Vector, arc: float) -> int:
    if count == len(ring):
        raise OverflowError("a footprint has more corners than were allowed for")
    put(ring, count, point)
    ring[count, ARC] = arc
    return count + 1


@helper
def _in_itrf(direction: Vector, axes: tuple[Vector, Vector, Vector]) -> Vector:
    return mix(mix(axes[0], direction[0], axes[1], direction[1]), 1.0, axes[2], direction[2])
