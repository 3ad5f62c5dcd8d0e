"""What one satellite already has to do, for the rules to say how much more it could."""

import math
from collections.abc import Sequence

import numpy as np

from planner.scheduling.problem import Acquisition, Problem
from planner.sensors.field import field_of_regard
from planner.support.arrays import Floats, Ints
from planner.support.spans import merged_spans


class Load:
    def __init__(
        self,
        problem: Problem,
        index: int,
        acquisitions: Sequence[Acquisition],
        sending_utc_s: Floats,
        slews_utc_s: Floats | None = None,
    ) -> None:
        """Spans are rows of start and stop, apart and in order. Without its slews, it knows of none."""
        self.problem, self.index, self.satellite = problem, index, problem.scenario.satellites[index]
        self.acquisitions = sorted(acquisitions, key=lambda each: (each.start_ms, each.stop_ms))
        self.imaging_utc_s = (
            np.array([(each.start_ms, each.stop_ms) for each in self.acquisitions]).reshape(-1, 2) / 1e3
        )
        self.sending_utc_s, self.slews_utc_s = sending_utc_s, np.empty((0, 2)) if slews_utc_s is None else slews_utc_s

    @property
    def widest_turn_rad(self) -> float:
        steered = (field_of_regard(each).max_off_nadir_rad for each in self.satellite.sensors if each.is_steered)
        return min(2 * max(steered, default=0.0), math.pi)

    def instants_utc_s(self, *more: Floats) -> Floats:
        """All at which something begins or ends."""
        own = np.array(self.problem.scenario.span_utc_s), self.imaging_utc_s, self.sending_utc_s, self.slews_utc_s
        return np.unique(np.concatenate([each.ravel() for each in (*own, *more)]))


def holding_spans(spans_utc_s: Floats, instants_utc_s: Floats) -> Ints:
    """For each stretch between two instants, the span that it lies in; or −1."""
    middles_utc_s = (instants_utc_s[1:] + instants_utc_s[:-1]) / 2
    last = np.searchsorted(spans_utc_s[:, 0], middles_utc_s) - 1
    return np.where(middles_utc_s < np.append(spans_utc_s[:, 1], -np.inf)[last], last, -1)


def spans_by_satellite(problem: Problem, satellites: Ints, spans_utc_s: Floats) -> list[Floats]:
    """Those that overlap are merged."""
    _, groups, *edges_utc_s = merged_spans(satellites, *spans_utc_s.T)
    return [np.column_stack(edges_utc_s)[groups == index] for index in range(len(problem.scenario.satellites))]


def loads_of(
    problem: Problem,
    acquisitions: Sequence[Acquisition],
    sending_utc_s: Sequence[Floats],
    slews_utc_s: Sequence[Floats] = (),
) -> list[Load]:
    """For each satellite, as the spans are."""
    own: list[list[Acquisition]] = [[] for _ in problem.scenario.satellites]
    for each in acquisitions:
        own[problem.sensors[each.sensor][0]].append(each)
    return [
        Load(problem, index, each, sending_utc_s[index], slews_utc_s[index] if slews_utc_s else None)
        for index, each in enumerate(own)
    ]
