"""From the slots that each satellite owns to downlinks that last only as long as there is data."""

from collections import deque
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from planner.scheduling.problem import Acquisition, Problem
from planner.scheduling.rules.battery import spare_sending_s
from planner.scheduling.rules.load import Load
from planner.scheduling.rules.recorder import initial_bits, pays_to_send, recorded_bits, sent_bits_ms
from planner.scheduling.search.slots import Downlink, Slots, frozen_downlinks
from planner.support.arrays import Ints

_LEAST_DOWNLINK_MS = 10_000  # Of one that the battery cuts short.


class _Recorder:
    """Follows one satellite through time."""

    def __init__(self, bits_per_ms: int, level_bits: int) -> None:
        self.images: deque[tuple[int, int, int]] = deque()  # Start, stop and bits.
        self.downlinks: list[list[int]] = []  # Station, start and stop.
        self._bits_per_ms, self._level = bits_per_ms, level_bits
        self._imaged_at = 0

    def has_data_before(self, end: int) -> bool:
        return self._level > 0 or (bool(self.images) and self.images[0][1] < end)

    def was_sending(self, station: int, at: int) -> bool:
        return bool(self.downlinks) and self.downlinks[-1][::2] == [station, at]

    def send(self, station: int, start: int, end: int) -> None:
        at = start
        while at < end:
            if self.images and self.images[0][0] <= at:
                if self.images[0][1] > end:
                    return
                _, stop, data = self.images.popleft()
                at, self._level, self._imaged_at = max(at, stop), self._level + data, stop
                continue
            free_to = min(end, self.images[0][0]) if self.images else end
            if length := min(free_to - at, -(-self._level // self._bits_per_ms)):
                if not self.was_sending(station, at) or at == self._imaged_at:
                    self.downlinks.append([station, at, at])
                self.downlinks[-1][2] += length
                self._level = max(self._level - length * self._bits_per_ms, 0)
            at = free_to


def downlinks_of(problem: Problem, acquisitions: Sequence[Acquisition], slots: Slots, owners: Ints) -> list[Downlink]:
    """A slot that its owner does not need goes to another, unless sending would drain that one's battery.

    The frozen ones are left out.
    """
    satellites, in_order = (
        problem.scenario.satellites,
        sorted(acquisitions, key=lambda each: (each.start_ms, each.stop_ms)),
    )
    recorders, may_borrow = (
        [_Recorder(sent_bits_ms(each), initial_bits(each)) for each in satellites],
        [not pays_to_send(each) for each in satellites],
    )
    sensors, durations_ms = (
        np.array([(each.sensor, each.stop_ms - each.start_ms) for each in in_order], np.int64).reshape(-1, 2).T
    )
    for each, data_bits in zip(in_order, recorded_bits(problem, sensors, durations_ms).tolist(), strict=True):
        recorders[problem.sensors[each.sensor][0]].images.append((each.start_ms, each.stop_ms, int(data_bits)))
    # The search asks the battery at each image, so it has not vouched for a satellite that only sends older data.
    unchecked = {index for index, each in enumerate(recorders) if not (each.images or may_borrow[index])}
    order, in_contact = np.argsort(slots.table["start"], kind="stable"), slots.in_contact.tolist()
    rows = zip(slots.table[order].tolist(), owners[order].tolist(), strict=True)
    for (start, end), together in groupby(rows, lambda row: row[0][1:3]):
        bids = [
            (index != owner, not recorders[index].was_sending(station, start), index, station)
            for (station, _, _, first, stop), owner in together
            for index in in_contact[first:stop]
            if (index == owner or may_borrow[index]) and recorders[index].has_data_before(end)
        ]
        busy_satellites, busy_stations = set(), set()
        for _, _, index, station in sorted(bids):
            if index not in busy_satellites and station not in busy_stations:
                busy_satellites.add(index)
                busy_stations.add(station)
                is_limited = index in unchecked and start >= problem.frozen_until_ms
                own_end = _affordable_end(problem, index, recorders[index], start, end) if is_limited else end
                recorders[index].send(station, start, own_end)
    return [
        Downlink(index, station, max(start, problem.frozen_until_ms), stop)
        for index, recorder in enumerate(recorders)
        for station, start, stop in recorder.downlinks
        if stop > problem.frozen_until_ms
    ]


def _affordable_end(problem: Problem, index: int, recorder: _Recorder, start: int, end: int) -> int:
    frozen = [each[2:] for each in frozen_downlinks(problem) if each.satellite == index]
    later = [(max(first, problem.frozen_until_ms), stop) for _, first, stop in recorder.downlinks]
    sending_ms = sorted([*frozen, *(each for each in later if each[1] > each[0])])
    load = Load(problem, index, [], np.reshape(sending_ms, (-1, 2)) / 1e3)
    spare_ms = int(spare_sending_s(load, start / 1e3) * 1e3) - 1
    return min(start + spare_ms, end) if spare_ms >= min(end - start, _LEAST_DOWNLINK_MS) else start
