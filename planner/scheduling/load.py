"""How much more a satellite could take, beside the images that it has."""

from collections.abc import Sequence

import numpy as np

from planner.scheduling.chances import Shot
from planner.scheduling.setting import Setting
from planner.support.arrays import Floats, Ints
from planner.support.spans import merged_spans


class Load:
    def __init__(self, setting: Setting, satellite: int, shots: Sequence[Shot], sending_utc_s: Floats) -> None:
        """`shots` are this satellite's, and `sending_utc_s` rows of the separate spans in which it may send."""
        self.satellite, self._period_s = setting.scenario.satellites[satellite], setting.periods_s[satellite]
        self._setting, self._index = setting, satellite
        self.shots = sorted(shots, key=lambda shot: (shot.start_ms, shot.stop_ms))
        spans_ms = np.array([(shot.start_ms, shot.stop_ms) for shot in self.shots]).reshape(-1, 2)
        self.spans_utc_s, self._sending_utc_s = spans_ms / 1e3, sending_utc_s
        rates_gbit_s = [setting.sensors[shot.sensor][1].data_gbit_s or 0 for shot in self.shots]
        self._data_gbit = np.diff(self.spans_utc_s)[:, 0] * rates_gbit_s

    def with_shot(self, shot: Shot) -> "Load":
        return Load(self._setting, self._index, [*self.shots, shot], self._sending_utc_s)

    def recorder_room_gbit(self, utc_s: Floats) -> Floats:
        """What could be recorded at each instant without crowding out a later image."""
        storage_gbit = self.satellite.storage_gbit
        if storage_gbit is None or not self.shots:
            return np.full(len(utc_s), np.inf if storage_gbit is None else storage_gbit)
        starts_utc_s, stops_utc_s = self.spans_utc_s.T
        between_gbit = self._sendable_gbit(starts_utc_s[1:]) - self._sendable_gbit(stops_utc_s[:-1])
        levels_gbit, ceilings_gbit = self._data_gbit.copy(), storage_gbit - self._data_gbit
        for index, sent_gbit in enumerate(between_gbit):
            levels_gbit[index + 1] += max(levels_gbit[index] - sent_gbit, 0)
        for index, sent_gbit in reversed(list(enumerate(between_gbit))):
            ceilings_gbit[index] -= max(storage_gbit - ceilings_gbit[index + 1] - sent_gbit, 0)
        after, now_gbit = np.searchsorted(starts_utc_s, utc_s), self._sendable_gbit(utc_s)
        level_gbit = np.append(0, levels_gbit + self._sendable_gbit(stops_utc_s))[after] - now_gbit
        ceiling_gbit = np.append(ceilings_gbit + self._sendable_gbit(starts_utc_s), np.inf)[after] - now_gbit
        return np.minimum(ceiling_gbit, storage_gbit) - np.maximum(level_gbit, 0)

    def orbit_room_s(self, utc_s: Floats) -> Floats:
        """The imaging that could be added at each instant, judged by the fullest period that holds it."""
        if (limit_s := self.satellite.max_imaging_s_per_orbit) is None:
            return np.full(len(utc_s), np.inf)
        ends_utc_s = utc_s[:, None] + np.linspace(0, self._period_s, 33)
        imaged_s = _seconds_by(self.spans_utc_s, ends_utc_s) - _seconds_by(
            self.spans_utc_s, ends_utc_s - self._period_s
        )
        return limit_s - imaged_s.max(axis=1, initial=0)

    def _sendable_gbit(self, utc_s: Floats) -> Floats:
        return _seconds_by(self._sending_utc_s, utc_s) * (self.satellite.downlink_gbit_s or 0)


def _seconds_by(spans_utc_s: Floats, utc_s: Floats) -> Floats:
    """How much of some separate spans, in order, lies before each instant."""
    if not len(spans_utc_s):
        return np.zeros_like(utc_s)
    totals_s = np.append(0, np.cumsum(np.diff(spans_utc_s)))
    return np.interp(utc_s, spans_utc_s.ravel(), np.repeat(totals_s, 2)[1:-1])


def loads_of(setting: Setting, shots: Sequence[Shot], senders: Ints, sending_utc_s: Floats) -> list[Load]:
    """For each satellite. Each row of `sending_utc_s` is a span of the satellite in `senders`; they may overlap."""
    own: list[list[Shot]] = [[] for _ in setting.scenario.satellites]
    for shot in shots:
        own[setting.sensors[shot.sensor][0]].append(shot)
    _, groups, *edges_utc_s = merged_spans(senders, *sending_utc_s.T)
    return [Load(setting, index, each, np.column_stack(edges_utc_s)[groups == index]) for index, each in enumerate(own)]
