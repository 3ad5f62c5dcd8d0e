"""The ground swept by a moving footprint.

Footprints at successive instants, with their points matched, form a mesh [instant, column, xyz].
Ground that is not in the first footprint can only be reached where the rim advances, so the
swath is the first footprint and the mesh's advancing cells.
"""

import numpy as np

from planner.sensors.kernels.rays import ARC
from planner.support.arrays import Flags, Floats, Ints
from planner.support.kernels.decorators import helper, inlined, kernel
from planner.support.kernels.vectors import cross, dot, minus, mix, norm, put, row, unit


@helper
def resample(ring: Floats, count: int, columns: Floats) -> int:
    """Spread `columns` evenly over each arc of a ring, so that corners keep their column in time.

    Returns a positive number that tells the ring's sequence of arcs from any other.
    """
    arcs, start, least = 0, 0, np.inf
    for index in range(count):
        following = ring[_wrapped(index + 1, count), ARC]
        if following != ring[index, ARC]:
            arcs += 1
            if following < least:
                start, least = index, following
    arcs, shape = max(arcs, 1), 1
    for arc in range(arcs):
        label = ring[_wrapped(start + 1, count), ARC]
        shape = (shape * 131 + int(label)) % (1 << 50) + 1
        edges, length = 0, 0.0
        while edges < count and ring[_wrapped(start + edges + 1, count), ARC] == label:
            length += _edge_length(ring, count, start + edges)
            edges += 1
        first, stop = arc * len(columns) // arcs, (arc + 1) * len(columns) // arcs
        edge, passed, edge_length = start, 0.0, _edge_length(ring, count, start)
        for column in range(first, stop):
            wanted = length * (column - first) / (stop - first)
            while passed + edge_length < wanted:
                edge, passed = edge + 1, passed + edge_length
                edge_length = _edge_length(ring, count, edge)
            share = (wanted - passed) / max(edge_length, 1e-300)
            a, b = row(ring, _wrapped(edge, count)), row(ring, _wrapped(edge + 1, count))
            put(columns, column, unit(mix(a, 1 - share, b, share)))
        start += edges
    return shape


@inlined
def _wrapped(index: int, count: int) -> int:
    """`index % count` without a division, for an index that is at most two laps ahead."""
    index = index - count if index >= count else index
    return index - count if index >= count else index


@inlined
def _edge_length(ring: Floats, count: int, index: int) -> float:
    return norm(minus(row(ring, _wrapped(index, count)), row(ring, _wrapped(index + 1, count))))


@kernel
def measure_steps(mesh: Floats, before: Ints, middle: Ints, after: Ints) -> Floats:
    """For each step, how far any middle point lies off its chord, and the footprint's size; in radians."""
    measures = np.zeros((len(middle), 2))
    for step in range(len(middle)):
        first, centre, last = mesh[before[step]], mesh[middle[step]], mesh[after[step]]
        stray_squared = size_squared = 0.0
        for column in range(len(centre)):
            a, point = row(first, column), row(centre, column)
            chord, offset = minus(row(last, column), a), minus(point, a)
            share = min(1.0, max(0.0, dot(offset, chord) / max(dot(chord, chord), 1e-300)))
            miss = mix(offset, 1.0, chord, -share)
            # The chord runs under the ground; only the miss along the ground counts.
            stray_squared = max(stray_squared, dot(miss, miss) - dot(miss, point) ** 2)
            across = minus(point, row(centre, 0))
            size_squared = max(size_squared, dot(across, across))
        measures[step, 0], measures[step, 1] = np.sqrt(stray_squared), np.sqrt(size_squared)
    return measures


@kernel
def trace_advance(mesh: Floats, instants: Ints) -> tuple[Floats, Ints]:
    """Rings round the advancing cells between the given rows, end to end, and the index where each ends."""
    steps, columns = len(instants) - 1, mesh.shape[1]
    # A row of empty cells on each side saves tests for the ends.
    advancing = np.zeros((steps + 2, columns), dtype=np.bool_)
    for step in range(steps):
        old, new = mesh[instants[step]], mesh[instants[step + 1]]
        for column in range(columns):
            following = column + 1 if column + 1 < columns else 0
            diagonal, other = (
                minus(row(new, following), row(old, column)),
                minus(row(old, following), row(new, column)),
            )
            advancing[step + 1, column] = dot(cross(diagonal, other), row(old, column)) > 0
    points, ends = np.empty((2 * (steps + 1) * columns, 3)), np.empty((steps + 1) * columns, dtype=np.int64)
    traced = np.zeros_like(advancing)
    point_count = ring_count = 0
    for step in range(1, steps + 2):
        for column in range(columns):
            if advancing[step - 1, column] != advancing[step, column] and not traced[step, column]:
                point_count = _trace_ring(mesh, instants, advancing, traced, step, column, points, point_count)
                ends[ring_count] = point_count
                ring_count += 1
    return points[:point_count].copy(), ends[:ring_count].copy()


@helper
def _trace_ring(
    mesh: Floats,
    instants: Ints,
    advancing: Flags,
    traced: Flags,
    step: int,
    column: int,
    points: Floats,
    count: int,
) -> int:
    """Walk the mesh's lines with the advancing cells on the left.

    The corner (step, column) has the cells of rows `step − 1` and `step` before and after it.
    """
    columns = advancing.shape[1]
    d_step, d_column = 0, 1 if advancing[step - 1, column] else -1
    if d_column < 0:
        column = (column + 1) % columns
    first = step, column, d_step, d_column
    while True:
        put(points, count, row(mesh[instants[step - 1]], column))
        count += 1
        if d_column:
            traced[step, (column + min(d_column, 0)) % columns] = True
        step, column = step + d_step, (column + d_column) % columns
        left_step, left_column = -d_column, d_step
        if not advancing[step + (d_step + left_step - 1) // 2, (column + (d_column + left_column - 1) // 2) % columns]:
            d_step, d_column = left_step, left_column
        elif advancing[step + (d_step - left_step - 1) // 2, (column + (d_column - left_column - 1) // 2) % columns]:
            d_step, d_column = -left_step, -left_column
        if (step, column, d_step, d_column) == first:
            return count
