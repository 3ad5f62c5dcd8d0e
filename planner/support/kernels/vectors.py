"""3-vectors as tuples, which compiled code keeps in registers."""

import math

from planner.support.arrays import Floats
from planner.support.kernels.decorators import helper

Vector = tuple[float, float, float]


@helper
def row(array: Floats, index: int) -> Vector:
    return array[index, 0], array[index, 1], array[index, 2]


@helper
def put(array: Floats, index: int, a: Vector) -> None:
    array[index, 0], array[index, 1], array[index, 2] = a


@helper
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@helper
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@helper
def norm(a: Vector) -> float:
    return math.sqrt(dot(a, a))


@helper
def scaled(a: Vector, factor: float) -> Vector:
    return a[0] * factor, a[1] * factor, a[2] * factor


@helper
def unit(a: Vector) -> Vector:
    return scaled(a, 1.0 / max(norm(a), 1e-300))


@helper
def minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@helper
def mix(a: Vector, weight_a: float, b: Vector, weight_b: float) -> Vector:
    return (
        a[0] * weight_a + b[0] * weight_b,
        a[1] * weight_a + b[1] * weight_b,
        a[2] * weight_a + b[2] * weight_b,
    )


@helper
def clamped(cosine: float) -> float:
    """Keep rounding from pushing a sine or cosine past ±1."""
    return min(1.0, max(-1.0, cosine))
