"""One line of search over fixed chances."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planner.scheduling.chances import across_range, bits
from planner.scheduling.kernels.anneal import anneal, centre, load
from planner.scheduling.kernels.moves import CANDIDATE, MOST_CANDIDATES, TALLY, Bench
from planner.scheduling.kernels.records import JOB, NEVER, NONE, SATELLITE, SPAN, VISIT, Copy, Draft, Problem, Table
from planner.scheduling.setting import Setting
from planner.scheduling.slots import Slots
from planner.support.arrays import Ints, runs_of

_MOST_VISITS = 1_000_000  # Of one satellite.
_LONGEST_MS = 1e12


class Outcome(NamedTuple):
    """A plan that any chain can start from."""

    visits: Ints  # Rows of chance as it was given, `lo`, `hi` and start; in order on each satellite.
    owners: Ints
    value: float = 0.0
    flaw: float = 0.0


class Puzzle:
    """The tables that chains share, and the blank ones that they copy. The jobs are the targets, then the strips."""

    def __init__(self, setting: Setting, chances: Table, strip_worths: Sequence[float], slots: Slots) -> None:
        self.given_index = np.lexsort((chances["lo"], chances["satellite"]))
        self.sorted_index = np.argsort(self.given_index)
        chances = chances[self.given_index]
        chances["least_y"], chances["most_y"] = across_range(chances)
        job_chances = np.argsort(chances["job"], kind="stable")
        self.jobs = jobs = np.zeros(len(setting.priorities) + len(strip_worths), JOB)
        jobs["first_chance"], jobs["stop_chance"] = _ranges(chances["job"][job_chances], len(jobs))
        jobs["worth"], jobs["held_by"], jobs["wanted"], jobs["gap"] = [*setting.priorities, *strip_worths], NONE, 1, 1
        targets = jobs[: len(setting.priorities)]
        targets["wanted"] = setting.repeats
        targets["gap"] = [max(_ms(getattr(each, "min_gap_s", 0) or 0), 1) for each in setting.scenario.targets]

        by_satellite = np.lexsort((slots.table["lo"][slots.slot_of_suitor], slots.suitors))
        self.satellites = satellites = _satellites(setting)
        satellites["first_chance"], satellites["stop_chance"] = _ranges(chances["satellite"], len(satellites))
        satellites["first_slot"], satellites["stop_slot"] = _ranges(slots.suitors[by_satellite], len(satellites))
        np.maximum.at(satellites["longest_chance"], chances["satellite"], chances["hi"] - chances["lo"])
        offered = np.bincount(chances["satellite"], jobs["wanted"][chances["job"]], len(satellites))
        satellites["room"] = np.minimum(offered, min(jobs["wanted"].sum(), _MOST_VISITS))
        satellites["first_visit"] = np.cumsum(satellites["room"]) - satellites["room"]
        is_limited = satellites["storage"][slots.suitors] != NEVER
        is_shared = slots.table["stop_suitor"] - slots.table["first_suitor"] > 1
        contested = np.flatnonzero(is_shared & (np.bincount(slots.slot_of_suitor, is_limited, len(is_shared)) > 0))
        own_slots = slots.slot_of_suitor[by_satellite]
        self.problem = Problem(chances, job_chances, slots.table, slots.suitors, own_slots, contested)

    def jobs_by_worth(self) -> Ints:
        return np.argsort(-self.jobs["worth"], kind="stable")


def _ms(seconds: float) -> int:
    return math.ceil(round(min(seconds * 1e3, _LONGEST_MS), 6))


def _ranges(sorted_keys: Ints, count: int) -> tuple[Ints, Ints]:
    edges = np.searchsorted(sorted_keys, np.arange(count + 1))
    return edges[:-1], edges[1:]


def _satellites(setting: Setting) -> Table:
    table = np.zeros(len(setting.scenario.satellites), SATELLITE)
    for row, each, period_s in zip(table, setting.scenario.satellites, setting.periods_s, strict=True):
        if each.slew:
            row["settle"] = _ms(each.slew.settle_s)
            row["ms_per_rad"] = min(math.degrees(1e3) / each.slew.rate_deg_s, _LONGEST_MS)
        row["storage"] = NEVER if each.storage_gbit is None else math.floor(bits(each.storage_gbit))
        row["drain"], row["period"] = max(math.floor(bits((each.downlink_gbit_s or 0) / 1e3)), 1), _ms(period_s)
        limit_s = each.max_imaging_s_per_orbit
        row["orbit_limit"] = NEVER if limit_s is None else math.floor(round(min(limit_s * 1e3, _LONGEST_MS), 6))
    return table


class Chain:
    def __init__(self, puzzle: Puzzle, start: Outcome, *, fill: bool = False, seed: Sequence[int] = (0,)) -> None:
        """With `fill`, the open jobs are added greedily, the most valuable first."""
        self._puzzle, problem, room = puzzle, puzzle.problem, int(puzzle.satellites["room"].sum())
        self._kept, self._best, own = (
            Copy(puzzle.satellites.copy(), np.zeros(room, VISIT), start.owners.copy()) for _ in range(3)
        )
        self._draft = Draft(
            own.satellites, puzzle.jobs.copy(), own.visits, own.owners, np.zeros(len(problem.suitors), SPAN)
        )
        self._bench = Bench(np.zeros(1, TALLY), np.zeros(MOST_CANDIDATES, CANDIDATE))
        self._bench.tally["random"] = np.random.SeedSequence(seed).generate_state(1, np.uint64)
        visits = np.column_stack([puzzle.sorted_index[start.visits[:, 0]], start.visits[:, 1:3]])
        jobs = puzzle.jobs_by_worth() if fill else np.arange(0)
        stuck = load(problem, self._draft, self._kept, self._best, np.ascontiguousarray(visits), jobs)
        self.stuck_pin = None if stuck == NONE else int(puzzle.given_index[stuck])
        self.moves = 0

    @property
    def value(self) -> float:
        """Of the best plan so far."""
        return float(self._best.satellites["value"].sum())

    @property
    def busy_ms(self) -> float:
        """What the satellites spend turning and imaging in it."""
        return float(self._best.satellites["busy"].sum())

    def run(self, moves: int, heat: float, worth_per_ms: float) -> None:
        anneal(self._puzzle.problem, self._draft, self._kept, self._best, self._bench, moves, heat, worth_per_ms)
        self.moves += moves

    def best(self) -> Outcome:
        return self._outcome(self._best)

    def centred(self) -> Outcome:
        """The plan it started from, with each image as near its best time as the others allow. It ends the chain."""
        centre(self._puzzle.problem, self._draft)
        return self._outcome(Copy(self._draft.satellites, self._draft.visits, self._draft.owners))

    def _outcome(self, copy: Copy) -> Outcome:
        first = copy.satellites["first_visit"]
        visits = copy.visits[runs_of(first, first + copy.satellites["visits"])[1]]
        rows = np.column_stack(
            [self._puzzle.given_index[visits["chance"]], visits["lo"], visits["hi"], visits["start"]]
        )
        return Outcome(rows, copy.owners.copy(), *(float(copy.satellites[key].sum()) for key in ("value", "flaw")))
