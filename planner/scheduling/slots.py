"""Contacts cut into slots, each of which one satellite may own."""

from typing import NamedTuple

import numpy as np

from planner.scheduling.kernels.records import SLOT, Table
from planner.scheduling.setting import Setting
from planner.support.arrays import Ints, runs_of

_CONTESTED_SLOT_MS = 20_000


class Slots(NamedTuple):
    table: Table
    suitors: Ints  # By slot; the one whose contact ends soonest is first.
    slot_of_suitor: Ints


def slots_of(setting: Setting) -> Slots:
    contacts = setting.contacts
    can_send = np.array(
        [
            (each.downlink_gbit_s or 0) >= 1e-6 and any(sensor.data_gbit_s for sensor in each.sensors)
            for each in setting.scenario.satellites
        ],
        dtype=bool,
    )
    rows = np.flatnonzero(can_send[contacts.coded("sensor")[1]])
    satellites, stations = contacts.coded("sensor", rows)[1], contacts.coded("target", rows)[1]
    lo, hi = np.ceil(contacts.raw("start")[rows] * 1e3), np.floor(contacts.raw("stop")[rows] * 1e3)

    def cut(edges_ms: Table) -> Slots:
        contact, piece = runs_of(np.searchsorted(edges_ms, lo), np.searchsorted(edges_ms, hi))
        order = np.lexsort((hi[contact], piece, stations[contact]))
        contact, piece = contact[order], piece[order]
        _, first, slot, count = np.unique(stations[contact] * len(edges_ms) + piece, True, True, True)
        table = np.zeros(len(first), SLOT)
        table["station"], table["first_suitor"], table["stop_suitor"] = stations[contact[first]], first, first + count
        table["lo"], table["hi"] = edges_ms[piece[first]], edges_ms[piece[first] + 1]
        return Slots(table, satellites[contact], slot)

    edges_ms = np.union1d(lo, hi)
    whole = cut(edges_ms).table
    shared = whole[whole["stop_suitor"] - whole["first_suitor"] > 1]
    _, ticks = runs_of(shared["lo"] // _CONTESTED_SLOT_MS + 1, shared["hi"] // _CONTESTED_SLOT_MS + 1)
    return cut(np.union1d(edges_ms, ticks * _CONTESTED_SLOT_MS))


def first_owners(setting: Setting, slots: Slots) -> Ints:
    """Pins may rest on the stored plan's downlinks, so with pins those keep their slots."""
    owners, table, scenario = slots.suitors[slots.table["first_suitor"]], slots.table, setting.scenario
    for stored in scenario.plan.activities if scenario.plan and scenario.planning.pinned else ():
        if not stored.is_image:
            start_ms, stop_ms = (round(utc_s * 1e3) for utc_s in stored.span_utc_s)
            own = slots.slot_of_suitor[slots.suitors == setting.satellite_numbers.get(stored.satellite, -1)]
            own = own[table["station"][own] == setting.station_numbers.get(stored.target, -1)]
            used = own[(table["lo"][own] < stop_ms) & (table["hi"][own] > start_ms)]
            owners[used] = setting.satellite_numbers.get(stored.satellite, -1)
    return owners
