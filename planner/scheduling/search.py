"""The search for a plan: greedy first, then annealing, for as long as it is allowed."""

import math
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime

import numpy as np

from planner.earth.time import to_datetime
from planner.scenario.plan import Activity
from planner.scheduling.chain import Chain, Outcome, Puzzle
from planner.scheduling.chances import Shot, fixed_chances, point_chances
from planner.scheduling.downlinks import downlinks_of
from planner.scheduling.kernels.anneal import SAME_VALUE
from planner.scheduling.setting import Setting
from planner.scheduling.slots import first_owners, slots_of
from planner.scheduling.strips import Strip, cut_strips
from planner.support.errors import InputError
from planner.support.parallel import in_parallel
from planner.support.task import Task

# Always two, so that a seed gives the same plan on any machine.
_CHAINS = 2
# Shares of the effort. Short coolings come first, so that an early Stop has something good to keep.
_COOLINGS = 0.02, 0.07, 0.88
_TIE_BREAKING = 0.03
_BATCH_MOVES = 25
_SLICE_S = 0.1
_LEAST_MOVES, _MOVES_PER_CHANCE = 20_000, 2000
_FIRST_HEAT, _LAST_HEAT, _MOVES_PER_VISIT_TO_MELT = 0.4, 0.04, 200
_WORTH_OF_TIME = 0.15


@dataclass(frozen=True)
class Effort:
    """Whichever runs out first. With `iterations` alone, the plan depends only on the scenario and its seed."""

    seconds: float | None = None
    iterations: int | None = None
    stop: threading.Event = field(default_factory=threading.Event)


class Search:
    """The pins must be free of breaches. It starts with the greedy plan; `activities` gives the best so far."""

    def __init__(self, setting: Setting, effort: Effort, task: Task) -> None:
        self._setting, self._effort, self._task = setting, effort, task
        self._pinned = {Shot.of(pin, setting): pin for pin in setting.scenario.planning.pinned}
        pins = sorted(self._pinned, key=lambda pin: (pin.start_ms, pin.stop_ms))
        self._pins, self._slots = pins, slots_of(setting)
        self._points = point_chances(setting, [pin for pin in pins if setting.is_point[pin.target]], task)
        self._strips: list[Strip] = []
        self._best = Outcome(np.empty((0, 4), dtype=np.int64), first_owners(setting, self._slots))
        self._chains: list[Chain] = []
        self._pose([], pins)

    @property
    def value(self) -> float:
        """For areas it leaves out ground that a strip shares with one that was dropped."""
        return max([self._best.value, *(chain.value for chain in self._chains)])

    def add_strips(self) -> None:
        """Start again from the greedy plan, with the areas in it."""
        self._pose(self._cut(self._pins, rivals=True), self._pins)

    def improve(self, reachable: float) -> Iterator[None]:
        """Yields about ten times a second."""
        Chain(self._puzzle, self._best).run(0, 0.0, 0.0)  # Loading the kernel is not a part of the search's time.
        started, seconds = time.monotonic(), self._effort.seconds
        most_moves = self._effort.iterations
        if most_moves is None:
            most_moves = _LEAST_MOVES + _MOVES_PER_CHANCE * len(self._puzzle.problem.chances)
        moves_per_s = 0.0
        for number, share in enumerate((*_COOLINGS, _TIE_BREAKING) if len(self._puzzle.problem.chances) else ()):
            is_cooling, moves = number < len(_COOLINGS), math.ceil(share * most_moves)
            if is_cooling and self.value >= reachable * (1 - SAME_VALUE):
                continue
            began = time.monotonic()
            ends = math.inf if seconds is None else started + seconds * (sum(_COOLINGS[:number]) + share)
            ends = ends if is_cooling or seconds is None else min(ends, began + max(share * seconds, 1))
            expected = moves if seconds is None else min(moves, moves_per_s * (ends - began))
            yield from self._run(number, moves, expected if is_cooling else None, (began, ends), reachable)
            moves_per_s = self._chains[0].moves / max(time.monotonic() - began, 1e-3)
            self._best, self._chains = self._best_so_far(), []
            if number == len(_COOLINGS) - 2:
                self._cut_again()
        self._cut_again()
        self._best = Chain(self._puzzle, self._best).centred()

    def activities(self) -> tuple[Activity, ...]:
        setting, best = self._setting, self._best_so_far()
        shots, scenario = self._shots(best), setting.scenario
        made = [
            self._pinned.get(shot)
            or Activity.model_construct(
                satellite=scenario.satellites[setting.sensors[shot.sensor][0]].name,
                sensor=setting.sensors[shot.sensor][1].name,
                target=scenario.targets[shot.target].name,
                start=_moment(shot.start_ms),
                stop=_moment(shot.stop_ms),
                roll_deg=shot.roll_deg,
            )
            for shot in shots
        ]
        made += [
            Activity.model_construct(
                activity="downlink",
                satellite=satellite.name,
                target=scenario.ground_stations[station].name,
                start=_moment(start_ms),
                stop=_moment(stop_ms),
            )
            for satellite, own in zip(
                scenario.satellites, downlinks_of(setting, shots, self._slots, best.owners), strict=True
            )
            for station, start_ms, stop_ms in own
        ]
        return tuple(sorted(made, key=lambda each: (each.start, each.stop)))

    def _run(
        self, number: int, moves: int, expected_moves: float | None, times: tuple[float, float], reachable: float
    ) -> Iterator[None]:
        """One cooling, or with no `expected_moves` the breaking of ties."""
        seed, (began, ends) = self._setting.scenario.planning.seed, times
        self._chains = [Chain(self._puzzle, self._best, seed=(seed, number, own)) for own in range(_CHAINS)]
        first_heat, last_heat, worth_per_ms = self._heats(expected_moves)
        enough = reachable * (1 - SAME_VALUE) if first_heat else math.inf

        def progress(chain: Chain) -> float:
            if self._effort.stop.is_set() or chain.value >= enough or (now := time.monotonic()) >= ends:
                return 1
            return max(chain.moves / moves if moves else 1, (now - began) / (ends - began))

        def run_a_slice(chain: Chain) -> None:
            until = time.monotonic() + _SLICE_S
            while (done := progress(chain)) < 1 and time.monotonic() < until:
                heat = first_heat and first_heat * (last_heat / first_heat) ** done
                chain.run(min(_BATCH_MOVES, moves - chain.moves), heat, worth_per_ms)
                self._task.check()

        while min(map(progress, self._chains)) < 1:
            in_parallel(run_a_slice, self._chains, self._task)
            yield

    def _heats(self, expected_moves: float | None) -> tuple[float, float, float]:
        """First and last, and what a millisecond of the satellite's time is worth. A short search stays cool."""
        if expected_moves is None:
            return 0.0, 0.0, 0.0
        puzzle = self._puzzle
        worths = puzzle.jobs["worth"][puzzle.problem.chances["job"]]
        usual_worth = float(np.median(worths[worths > 0])) if worths.any() else 1.0
        moves_per_visit = expected_moves / max(len(self._best.visits), 1)
        first_heat = _FIRST_HEAT * min(max(moves_per_visit / _MOVES_PER_VISIT_TO_MELT, 1e-4), 1) ** 0.4
        busy_ms = self._chains[0].busy_ms / max(len(self._best.visits), 1)
        worth_per_ms = _WORTH_OF_TIME * usual_worth / max(busy_ms, 1e3)
        return usual_worth * first_heat, usual_worth * min(_LAST_HEAT, first_heat / 4), worth_per_ms

    def _best_so_far(self) -> Outcome:
        best = self._best
        for found in (chain.best() for chain in self._chains):
            tie = SAME_VALUE * best.value
            if found.value > best.value + tie or (found.value >= best.value - tie and found.flaw < best.flaw):
                best = found
        return best

    def _shots(self, outcome: Outcome) -> list[Shot]:
        first_strip, (chances, _, _, starts) = len(self._points), outcome.visits.T
        own = self._puzzle.problem.chances[self._puzzle.sorted_index[chances]][["source", "job", "duration"]]
        return [
            self._strips[index - first_strip].shot if index >= first_strip else Shot(sensor, job, start, start + length)
            for index, start, (sensor, job, length) in zip(chances.tolist(), starts.tolist(), own.tolist(), strict=True)
        ]

    def _cut(self, taken: list[Shot], *, rivals: bool) -> list[Strip]:
        slots = self._slots.table
        sending_utc_s = np.column_stack([slots["lo"], slots["hi"]]) / 1e3
        return cut_strips(self._setting, taken, self._best.owners, sending_utc_s, self._task, rivals=rivals)

    def _cut_again(self) -> None:
        """Offer the ground of the strips that lost, in the time that is left free."""
        taken = self._shots(self._best)
        if (self._best.visits[:, 0] >= len(self._points)).sum() < len(self._strips):
            self._pose(self._cut(taken, rivals=False), taken, self._best)

    def _pose(self, strips: list[Strip], taken: list[Shot], earlier: Outcome | None = None) -> None:
        """Set the puzzle, and fill it greedily round what is taken: the pins, or the visits of an earlier plan."""
        setting, first_strip = self._setting, len(self._points)
        strips = strips or [Strip(pin, 0.0) for pin in taken if not setting.is_point[pin.target]]
        chances = fixed_chances(setting, [strip.shot for strip in strips])
        chances["job"] = len(setting.priorities) + np.arange(len(strips))
        chances["is_pinned"] = [strip.shot in self._pinned for strip in strips]
        worths = [strip.share * setting.priorities[strip.shot.target] for strip in strips]
        self._strips = strips
        self._puzzle = Puzzle(setting, np.concatenate([self._points, chances]), worths, self._slots)
        numbers = {strip.shot: first_strip + number for number, strip in enumerate(strips)}
        is_point = setting.is_point[[shot.target for shot in taken]]
        rows = [(0, shot.start_ms, shot.start_ms, shot.start_ms) for shot in taken]
        visits = earlier.visits.copy() if earlier else np.array(rows, dtype=np.int64).reshape(-1, 4)
        visits[is_point, 0] = visits[is_point, 0] if earlier else np.arange(is_point.sum())
        visits[~is_point, 0] = [numbers[shot] for shot in taken if not setting.is_point[shot.target]]
        chain = Chain(self._puzzle, Outcome(visits, self._best.owners), fill=True)
        if chain.stuck_pin is not None:
            pin = taken[visits[:, 0].tolist().index(chain.stuck_pin)]
            raise InputError(
                f"the pinned image of {setting.scenario.targets[pin.target].name} does not fit: "
                "with the other pins it overfills the recorder or the orbit's imaging time"
            )
        self._best = chain.best()


def _moment(utc_ms: int) -> datetime:
    return to_datetime(utc_ms / 1e3)
