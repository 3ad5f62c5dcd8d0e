"""From the slots that each satellite owns to downlinks that last only as long as there is data."""

import math
from collections import deque
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from planner.scheduling.chances import Shot, bits
from planner.scheduling.setting import Setting
from planner.scheduling.slots import Slots
from planner.support.arrays import Ints


class _Recorder:
    """Follows one satellite through time."""

    def __init__(self, downlink_gbit_s: float) -> None:
        self.images: deque[tuple[int, int, int]] = deque()  # Start, stop and bits.
        self.downlinks: list[list[int]] = []  # Station, start and stop.
        self._bits_per_ms, self._level = max(math.floor(bits(downlink_gbit_s / 1e3)), 1), 0
        self._imaged_at = 0

    def has_data_before(self, hi: int) -> bool:
        return self._level > 0 or (bool(self.images) and self.images[0][1] < hi)

    def was_sending(self, station: int, at: int) -> bool:
        return bool(self.downlinks) and self.downlinks[-1][::2] == [station, at]

    def send(self, station: int, lo: int, hi: int) -> None:
        at = lo
        while at < hi:
            if self.images and self.images[0][0] <= at:
                if self.images[0][1] > hi:
                    return
                _, stop, data = self.images.popleft()
                at, self._level, self._imaged_at = max(at, stop), self._level + data, stop
                continue
            free_to = min(hi, self.images[0][0]) if self.images else hi
            if length := min(free_to - at, -(-self._level // self._bits_per_ms)):
                if not self.was_sending(station, at) or at == self._imaged_at:
                    self.downlinks.append([station, at, at])
                self.downlinks[-1][2] += length
                self._level = max(self._level - length * self._bits_per_ms, 0)
            at = free_to


def downlinks_of(setting: Setting, shots: Sequence[Shot], slots: Slots, owners: Ints) -> list[list[list[int]]]:
    """For each satellite, rows of station, start and stop. A slot that its owner does not need goes to another."""
    recorders = [_Recorder(each.downlink_gbit_s or 0) for each in setting.scenario.satellites]
    for shot in sorted(shots, key=lambda shot: (shot.start_ms, shot.stop_ms)):
        index, sensor = setting.sensors[shot.sensor]
        data = math.ceil(bits((sensor.data_gbit_s or 0) * (shot.stop_ms - shot.start_ms) / 1e3))
        recorders[index].images.append((shot.start_ms, shot.stop_ms, data))
    order, suitors = np.argsort(slots.table["lo"], kind="stable"), slots.suitors.tolist()
    rows = zip(slots.table[order].tolist(), owners[order].tolist(), strict=True)
    for (lo, hi), together in groupby(rows, lambda row: row[0][1:3]):
        bids = [
            (index != owner, not recorders[index].was_sending(station, lo), index, station)
            for (station, _, _, first, stop), owner in together
            for index in suitors[first:stop]
            if recorders[index].has_data_before(hi)
        ]
        busy_satellites, busy_stations = set(), set()
        for _, _, index, station in sorted(bids):
            if index not in busy_satellites and station not in busy_stations:
                busy_satellites.add(index)
                busy_stations.add(station)
                recorders[index].send(station, lo, hi)
    return [recorder.downlinks for recorder in recorders]
