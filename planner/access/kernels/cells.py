"""Cells: triangles in longitude and latitude, each with a span in which to look at it."""

import math

from planner.support.arrays import Floats
from planner.support.kernels.decorators import helper

FINEST_KM = 0.002
LONGEST_DEGREE_KM = 113.5  # At the poles and the greatest height.
# A row of a table of cells is the longitude and latitude of each corner, and then these.
# A counted cell is wholly seen and already in the sum. Its origin is the index of the cell it was cut from at first.
FROM_UTC_S, TO_UTC_S, SIZE_KM2, IS_COUNTED, ORIGIN, COLUMNS = range(6, 12)
NO_ROOM = -1  # In place of a count: a table is full.

LonLat = tuple[float, float]
Corners = tuple[LonLat, LonLat, LonLat]


@helper
def corners_of(cells: Floats, index: int) -> Corners:
    return (cells[index, 0], cells[index, 1]), (cells[index, 2], cells[index, 3]), (cells[index, 4], cells[index, 5])


@helper
def put_cell(cells: Floats, index: int, corners_deg: Corners, span_utc_s: tuple[float, float]) -> None:
    for corner in range(3):
        cells[index, 2 * corner], cells[index, 2 * corner + 1] = corners_deg[corner]
    cells[index, FROM_UTC_S], cells[index, TO_UTC_S] = span_utc_s


@helper
def between(a: LonLat, b: LonLat, share: float) -> LonLat:
    return a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share


@helper
def within(corners_deg: Corners, second: float, third: float) -> LonLat:
    """The point with these weights on the second and the third corner."""
    a, b, c = corners_deg
    return a[0] + (b[0] - a[0]) * second + (c[0] - a[0]) * third, a[1] + (b[1] - a[1]) * second + (c[1] - a[1]) * third


@helper
def weights_of(corners_deg: Corners, point_deg: LonLat) -> tuple[float, float]:
    """The inverse of `within`."""
    a, b, c = corners_deg
    bx, by, cx, cy = b[0] - a[0], b[1] - a[1], c[0] - a[0], c[1] - a[1]
    x, y, twice_deg2 = point_deg[0] - a[0], point_deg[1] - a[1], bx * cy - cx * by
    return ((x * cy - cx * y) / twice_deg2, (bx * y - x * by) / twice_deg2) if twice_deg2 else (0.0, 0.0)


@helper
def _widest_cosine(corners_deg: Corners) -> float:
    a, b, c = corners_deg
    return math.cos(math.radians(max(min(a[1], b[1], c[1]), min(max(a[1], b[1], c[1]), 0.0))))


@helper
def longest_edge(corners_deg: Corners) -> tuple[int, float]:
    """The corner at which it starts, and a length in km that it does not exceed."""
    cosine, first, most_deg2 = _widest_cosine(corners_deg), 0, 0.0
    for corner in range(3):
        a, b = corners_deg[corner], corners_deg[(corner + 1) % 3]
        length_deg2 = ((b[0] - a[0]) * cosine) ** 2 + (b[1] - a[1]) ** 2
        if length_deg2 > most_deg2:
            first, most_deg2 = corner, length_deg2
    return first, LONGEST_DEGREE_KM * math.sqrt(most_deg2)


@helper
def halves_of(corners_deg: Corners) -> tuple[Corners, Corners]:
    first = longest_edge(corners_deg)[0]
    a, b, c = corners_deg[first], corners_deg[(first + 1) % 3], corners_deg[(first + 2) % 3]
    middle = between(a, b, 0.5)
    return (a, middle, c), (middle, b, c)


@helper
def bend_rad(corners_deg: Corners) -> float:
    """The most that a normal in the cell differs from the same mixture of the corners' normals.

    It is half the second derivative times the corners' variance, which is at most a quarter of the extent squared.
    """
    a, b, c = corners_deg
    lon_rad = math.radians(max(a[0], b[0], c[0]) - min(a[0], b[0], c[0]))
    lat_rad = math.radians(max(a[1], b[1], c[1]) - min(a[1], b[1], c[1]))
    sine = min(math.radians(max(abs(a[1]), abs(b[1]), abs(c[1]))), 1.0)
    return (_widest_cosine(corners_deg) * lon_rad**2 + 2 * sine * lon_rad * lat_rad + lat_rad**2) / 8


@helper
def ground_weight(corners_deg: Corners) -> float:
    """In proportion to the ground of either half of a cell."""
    return math.cos(math.radians((corners_deg[0][1] + corners_deg[1][1] + corners_deg[2][1]) / 3))
