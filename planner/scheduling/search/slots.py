"""Contacts cut into slots, each of which one satellite may own."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planner.scenario.plan import Activity
from planner.scheduling.kernels.records import SLOT, Table
from planner.scheduling.problem import Problem
from planner.scheduling.rules.recorder import pays_to_send
from planner.support.arrays import Ints, runs_of

_CONTESTED_SLOT_MS = 20_000


class Downlink(NamedTuple):
    satellite: int
    station: int
    start_ms: int
    stop_ms: int


class Slots(NamedTuple):
    table: Table
    in_contact: Ints  # Satellites, by slot; the one whose contact ends soonest is first.
    slot_of_contact: Ints


def downlink_of(problem: Problem, downlink: Activity) -> Downlink:
    satellite, station = problem.satellite_numbers[downlink.satellite], problem.station_numbers[downlink.target]
    return Downlink(satellite, station, *downlink.span_utc_ms)


def frozen_downlinks(problem: Problem) -> list[Downlink]:
    return [downlink_of(problem, each) for each in problem.scenario.planning.required if not each.is_image]


def slots_of(problem: Problem, cuts_ms: Sequence[int] = ()) -> Slots:
    """They are also cut at these times. In the frozen hours, there are only those of the frozen downlinks."""
    contacts, frozen = problem.contacts, frozen_downlinks(problem)
    can_send = np.array(
        [
            (each.downlink_gbit_s or 0) >= 1e-6 and (each.initial_gbit or any(own.data_gbit_s for own in each.sensors))
            for each in problem.scenario.satellites
        ],
        dtype=bool,
    )
    rows = np.flatnonzero(can_send[contacts.coded("sensor")[1]])
    satellites, stations = contacts.coded("sensor", rows)[1], contacts.coded("target", rows)[1]
    start, stop = np.ceil(contacts.raw("start")[rows] * 1e3), np.floor(contacts.raw("stop")[rows] * 1e3)

    def cut(edges_ms: Table) -> Slots:
        contact, piece = runs_of(np.searchsorted(edges_ms, start), np.searchsorted(edges_ms, stop))
        is_open = edges_ms[piece] >= problem.frozen_until_ms
        for each in frozen:
            is_own = (satellites[contact] == each.satellite) & (stations[contact] == each.station)
            is_open |= is_own & (each.start_ms <= edges_ms[piece]) & (edges_ms[piece] < each.stop_ms)
        contact, piece = contact[is_open], piece[is_open]
        order = np.lexsort((stop[contact], piece, stations[contact]))
        contact, piece = contact[order], piece[order]
        _, first, slot, count = np.unique(stations[contact] * len(edges_ms) + piece, True, True, True)
        table = np.zeros(len(first), SLOT)
        table["station"], table["first_in_contact"], table["stop_in_contact"] = (
            stations[contact[first]],
            first,
            first + count,
        )
        table["start"], table["stop"] = edges_ms[piece[first]], edges_ms[piece[first] + 1]
        return Slots(table, satellites[contact], slot)

    frozen_edges_ms = [edge_ms for each in frozen for edge_ms in (each.start_ms, each.stop_ms)]
    edges_ms = np.unique([*start, *stop, *frozen_edges_ms, max(problem.frozen_until_ms, start.min(initial=np.inf))])
    edges_ms = edges_ms[np.isfinite(edges_ms)]
    whole = cut(edges_ms).table
    shared = whole[whole["stop_in_contact"] - whole["first_in_contact"] > 1]
    _, ticks = runs_of(shared["start"] // _CONTESTED_SLOT_MS + 1, shared["stop"] // _CONTESTED_SLOT_MS + 1)
    return cut(np.union1d(edges_ms, [*(ticks * _CONTESTED_SLOT_MS), *cuts_ms]))


def contested_slots(problem: Problem, slots: Slots) -> Ints:
    """Those whose owner can matter."""
    satellites, count = problem.scenario.satellites, len(slots.table)
    is_limited = np.array([each.storage_gbit is not None for each in satellites], dtype=bool)
    pays = np.array([pays_to_send(each) for each in satellites], dtype=bool)
    is_needed, is_dear = (
        np.bincount(slots.slot_of_contact, own[slots.in_contact], count) > 0 for own in (is_limited, pays)
    )
    has_rivals = slots.table["stop_in_contact"] - slots.table["first_in_contact"] > 1
    return np.flatnonzero((is_dear | (is_needed & has_rivals)) & (slots.table["start"] >= problem.frozen_until_ms))


def owners_of(slots: Slots, downlinks: Sequence[Downlink]) -> Ints:
    """Those of these downlinks; elsewhere the satellite whose contact ends soonest."""
    owners = slots.in_contact[slots.table["first_in_contact"]]
    slot_numbers, satellites = slots_in(slots, downlinks)
    owners[slot_numbers] = satellites
    return owners


def slots_in(slots: Slots, downlinks: Sequence[Downlink]) -> tuple[Ints, Ints]:
    """The slots that downlinks lie in, as far as their satellites have contact; and those satellites."""
    table, (satellites, stations, start_ms, stop_ms) = slots.table, np.array(downlinks, np.int64).reshape(-1, 4).T
    stride = max(table["stop"].max(initial=0), stop_ms.max(initial=0)) + 1
    firsts = np.searchsorted(table["station"] * stride + table["stop"], stations * stride + start_ms, "right")
    stops = np.searchsorted(table["station"] * stride + table["start"], stations * stride + stop_ms)
    downlink, slot = runs_of(firsts, np.maximum(firsts, stops))
    pairs = slots.in_contact * len(table) + slots.slot_of_contact
    has_contact = np.isin(satellites[downlink] * len(table) + slot, pairs)
    return slot[has_contact], satellites[downlink[has_contact]]
