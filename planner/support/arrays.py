"""Array types, and operations on stacks of 3-vectors held along the last axis."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


def dot(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1] + a[..., 2] * b[..., 2]


def norm(a: Floats) -> Floats:
    return np.sqrt(dot(a, a))


def unit(a: Floats) -> Floats:
    """The direction of each vector. A zero vector stays zero."""
    return a / np.maximum(norm(a), 1e-300)[..., None]


def cross(a: Floats, b: Floats) -> Floats:
    """As `numpy.cross`, with a third of its overhead."""
    ax, ay, az, bx, by, bz = a[..., 0], a[..., 1], a[..., 2], b[..., 0], b[..., 1], b[..., 2]
    return np.stack([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx], axis=-1)


def angle_between_rad(a: Floats, b: Floats) -> Floats:
    return np.arctan2(norm(cross(a, b)), dot(a, b))


def true_runs(flags: Flags) -> list[tuple[int, int]]:
    """The (first, one past last) indices of each unbroken run of True."""
    changes = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(zip(changes[::2], changes[1::2], strict=True))


def runs_of(firsts: Ints, stops: Ints) -> tuple[Ints, Ints]:
    """Every number in each range, after the index of its range."""
    counts = np.maximum(stops - firsts, 0)
    ranges = np.repeat(np.arange(len(counts)), counts)
    return ranges, np.arange(len(ranges)) + (firsts - np.cumsum(counts) + counts)[ranges]
