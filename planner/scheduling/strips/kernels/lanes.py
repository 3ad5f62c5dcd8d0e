"""Fitting a lane to the ground that is still missing: how far it runs, and how far to the side it should lie."""

import math

from planner.scheduling.kernels.records import Record
from planner.scheduling.strips.kernels.cover import Ground
from planner.scheduling.strips.kernels.coverage import blocks_within, place_of
from planner.scheduling.strips.kernels.footprint import Frame, along_and_right_km
from planner.support.arrays import Floats
from planner.support.kernels.decorators import helper
from planner.support.kernels.vectors import Vector, dot, mix

ALONG, RIGHT, VALUE = range(3)
AGAINST_LEFT, RICHEST, AGAINST_RIGHT = -1, 0, 1
BINS = 256
_OFFSETS = 32  # Tried across one width.


@helper
def missing_near(ground: Ground, area: Record, frame: Frame, bend: float, along_km: float, aside_km: float) -> int:
    """List in `near` the cells within so far of the centre, and count them. The lane bends right by `bend` × along²."""
    coverage, near, count, bow_km = ground.coverage, ground.near, 0, abs(bend) * along_km**2
    box_km = (-along_km, along_km), (-aside_km - bow_km, aside_km + bow_km)
    for listed in range(blocks_within(coverage.blocks, area, frame, box_km[0], box_km[1], True, ground.found_blocks)):
        block = coverage.blocks[ground.found_blocks[listed]]
        for cell in range(block.first, block.stop):
            if coverage.needs[cell].lack > 0:
                place = place_of(coverage.cells[cell])
                own_km, right_km = along_and_right_km(frame, place)
                right_km -= bend * own_km**2
                if abs(right_km) <= aside_km and abs(own_km) < along_km and dot(place, frame.centre) > 0:
                    near[count, ALONG], near[count, RIGHT] = own_km, right_km
                    near[count, VALUE] = coverage.cells[cell].value
                    count += 1
    return count


@helper
def main_heading(near: Floats, frame: Frame) -> Vector:
    """The direction in which these cells spread most."""
    along = right = along_squared = right_squared = product = 0.0
    for index in range(len(near)):
        a, r = near[index, ALONG], near[index, RIGHT]
        along, right, product = along + a, right + r, product + a * r
        along_squared, right_squared = along_squared + a * a, right_squared + r * r
    count = max(len(near), 1)
    spread = along_squared - right_squared - (along**2 - right**2) / count
    turn_rad = math.atan2(2 * (product - along * right / count), spread) / 2
    return mix(frame.along, math.cos(turn_rad), frame.right, math.sin(turn_rad))


@helper
def run_of(
    near: Floats, sides_km: tuple[float, float], reach_km: float, gap_km: float, bins: Floats
) -> tuple[float, float]:
    """From where to where the cells between two sides run on from the centre, with no longer gap. It may be empty."""
    for index in range(BINS):
        bins[index, 0], bins[index, 1] = math.inf, -math.inf
    for index in range(len(near)):
        if sides_km[0] <= near[index, RIGHT] <= sides_km[1]:
            own = min(int((near[index, ALONG] + reach_km) / (2 * reach_km) * BINS), BINS - 1)
            bins[own, 0], bins[own, 1] = min(bins[own, 0], near[index, ALONG]), max(bins[own, 1], near[index, ALONG])
    first_km, last_km = math.inf, -math.inf
    for index in range(BINS):
        if bins[index, 0] <= bins[index, 1]:
            if bins[index, 0] - last_km > gap_km:
                if bins[index, 0] > -last_km:  # The run before is the nearer one.
                    break
                first_km = bins[index, 0]
            last_km = bins[index, 1]
    return first_km, last_km


@helper
def offset_km(
    near: Floats, run_km: tuple[float, float], sides_km: tuple[float, float], placement: int, bins: Floats
) -> float:
    """Of a strip whose sides lie so far from its middle. It stays within a width of the centre."""
    width_km, least_km, most_km = sides_km[1] - sides_km[0], math.inf, -math.inf
    for index in range(2 * _OFFSETS + 1):
        bins[index, 0] = 0.0
    for index in range(len(near)):
        right_km = near[index, RIGHT]
        if abs(right_km) < width_km and run_km[0] <= near[index, ALONG] <= run_km[1]:
            least_km, most_km = min(least_km, right_km), max(most_km, right_km)
            bins[int((right_km / width_km + 1) * _OFFSETS), 0] += near[index, VALUE]
    if least_km > most_km:
        return 0.0
    if most_km - least_km <= width_km:
        return (least_km + most_km - sides_km[0] - sides_km[1]) / 2
    leftmost_km, rightmost_km = least_km - sides_km[0], most_km - sides_km[1]
    if placement != RICHEST:
        return leftmost_km if placement == AGAINST_LEFT else rightmost_km
    best, best_value, value = 0, 0.0, 0.0
    for index in range(2 * _OFFSETS):
        value += bins[index, 0] - (bins[index - _OFFSETS, 0] if index >= _OFFSETS else 0.0)
        if value > best_value:
            best, best_value = index, value
    return min(max(((best + 1) / _OFFSETS - 1) * width_km - sides_km[1], leftmost_km), rightmost_km)


@helper
def ends_km(
    near: Floats,
    run_km: tuple[float, float],
    sides_km: tuple[float, float],
    middle_km: float,
    slopes: tuple[float, float],
) -> tuple[float, float]:
    """Where the boresight is when the detector line meets the first and the last cell. The line slopes at each end."""
    first_km, last_km = math.inf, -math.inf
    for index in range(len(near)):
        along_km, right_km = near[index, ALONG], near[index, RIGHT] - middle_km
        if sides_km[0] <= right_km <= sides_km[1] and run_km[0] <= along_km <= run_km[1]:
            first_km = min(first_km, along_km - slopes[0] * right_km)
            last_km = max(last_km, along_km - slopes[1] * right_km)
    return first_km, last_km
