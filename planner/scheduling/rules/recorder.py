"""The recorder never overflows. Its level is the free space, which the satellite's slots restore."""

import math

import numpy as np

from planner.scenario.satellite import Satellite
from planner.scheduling.kernels.records import NEVER, Record, Table, fields
from planner.scheduling.problem import Problem
from planner.scheduling.rules.level import Course, Level, gained_by, step_at, supplied
from planner.scheduling.rules.load import Load, holding_spans
from planner.scheduling.rules.units import bits
from planner.support.arrays import Floats, Ints
from planner.support.kernels.decorators import helper, inlined

SATELLITE_FIELDS = fields(
    "has_recorder first_recorder_step stop_recorder_step", "storage_bits start_free_bits sent_bits_ms"
)
ACQUISITION_FIELDS = fields("", "free_bits least_free_bits")
_MOST_BITS = 2.0**52  # Whole numbers are exact up to here.


def set_limits(row: Record, problem: Problem, index: int) -> None:
    satellite = problem.scenario.satellites[index]
    row["has_recorder"] = satellite.storage_gbit is not None or pays_to_send(satellite)
    storage_gbit = math.inf if satellite.storage_gbit is None else satellite.storage_gbit
    row["storage_bits"] = min(math.floor(bits(storage_gbit)), _MOST_BITS)
    row["start_free_bits"] = max(row["storage_bits"] - initial_bits(satellite), 0)
    row["sent_bits_ms"] = sent_bits_ms(satellite)


def initial_bits(satellite: Satellite) -> int:
    return round(float(bits(satellite.initial_gbit or 0.0)))


def pays_to_send(satellite: Satellite) -> bool:
    """Then even an endless recorder is followed, and downlinks are made only as the search foresaw them."""
    return bool(satellite.battery and satellite.battery.downlink_w)


def sent_bits_ms(satellite: Satellite) -> int:
    return max(math.floor(bits((satellite.downlink_gbit_s or 0) / 1e3)), 1)


def recorded_bits(problem: Problem, sensors: Ints, durations_ms: Ints) -> Floats:
    return np.ceil(bits(_rates_gbit_s(problem)[sensors] * durations_ms / 1e3))


def _rates_gbit_s(problem: Problem) -> Floats:
    return np.array([sensor.data_gbit_s or 0.0 for _, sensor in problem.sensors])


@inlined
def level_of(satellite: Record) -> Level:
    return Level(satellite.first_recorder_step, satellite.stop_recorder_step, satellite.storage_bits)


@helper
def clear_supply(steps: Table, satellite: Record) -> None:
    first = satellite.first_recorder_step
    steps[first].at, steps[first].rate, steps[first].before, steps[first + 1].at = 0, 0.0, 0.0, NEVER
    satellite.stop_recorder_step = first + 2


@helper
def add_supply(steps: Table, satellite: Record, start: int, stop: int) -> None:
    """A time in which it may send. They come in order."""
    last = satellite.stop_recorder_step - 2
    if start > steps[last].at:
        steps[last + 1].at, steps[last + 1].before = start, steps[last].before
        steps[last + 1].rate, last = satellite.sent_bits_ms, last + 2
    sending = steps[last - 1]
    steps[last].at, steps[last].rate = stop, 0.0
    steps[last].before = sending.before + sending.rate * (stop - sending.at)
    steps[last + 1].at, satellite.stop_recorder_step = NEVER, last + 2


@inlined
def not_before(steps: Table, satellite: Record, before: Record, opportunity: Record) -> int:
    if not satellite.has_recorder or opportunity.data_bits <= before.free_bits:
        return 0
    if opportunity.data_bits > satellite.storage_bits:
        return NEVER
    return gained_by(steps, level_of(satellite), before.stop, opportunity.data_bits - before.free_bits)


@inlined
def free_bits_after(steps: Table, satellite: Record, before: Record, opportunity: Record, start: int) -> float:
    if not satellite.has_recorder:
        return 0.0
    free_bits = before.free_bits
    if free_bits < satellite.storage_bits:
        free_bits = min(free_bits + supplied(steps, level_of(satellite), before.stop, start), satellite.storage_bits)
    return free_bits - opportunity.data_bits


@inlined
def least_free_bits(steps: Table, satellite: Record, at: int, after: Record, opportunity: Record) -> float:
    """What the acquisitions from `after` on need at a time, if they are as late as they can be."""
    if not satellite.has_recorder:
        return 0.0
    sent_bits = max(supplied(steps, level_of(satellite), at, after.latest), 0.0)
    return max(after.least_free_bits + opportunity.data_bits - sent_bits, 0.0)


@helper
def sending_ends(steps: Table, satellite: Record, start: int, stop: int) -> int:
    """The first end of a downlink between two times; failing that, the start."""
    step = step_at(steps, level_of(satellite), start)
    step += 1 if steps[step].rate else 2
    return steps[step].at if step < satellite.stop_recorder_step and steps[step].at < stop else start


def spare_imaging_s(load: Load, sensors: Ints, utc_s: Floats) -> Floats:
    rates_gbit_s = _rates_gbit_s(load.problem)[sensors]
    if load.satellite.storage_gbit is None:
        return np.full(len(utc_s), np.inf)
    spare_gbit = _course_gbit(load).spare(utc_s, utc_s)
    return np.divide(spare_gbit, rates_gbit_s, np.full(len(utc_s), np.inf), where=rates_gbit_s > 0)


def budget(idle: Load, opportunities: Table, from_utc_s: Floats, to_utc_s: Floats) -> tuple[Floats, Floats] | None:
    if idle.satellite.storage_gbit is None:
        return None
    return opportunities["data_bits"] / 1e9, _course_gbit(idle).spare(from_utc_s, to_utc_s)


def _course_gbit(load: Load) -> Course:
    instants_utc_s, storage_gbit = load.instants_utc_s(), load.satellite.storage_gbit or 0.0
    image, is_sending = (
        holding_spans(load.imaging_utc_s, instants_utc_s),
        holding_spans(load.sending_utc_s, instants_utc_s) >= 0,
    )
    recording_gbit_s = np.append(_rates_gbit_s(load.problem)[[each.sensor for each in load.acquisitions]], 0)[image]
    gains_gbit_s = np.where(image < 0, is_sending * (load.satellite.downlink_gbit_s or 0.0), -recording_gbit_s)
    return Course(instants_utc_s, gains_gbit_s, storage_gbit - (load.satellite.initial_gbit or 0), storage_gbit)
