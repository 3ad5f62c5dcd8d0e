"""One line of search."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planner.scheduling.kernels.records import NONE, OPPORTUNITY, Table, fields
from planner.scheduling.problem import Problem
from planner.scheduling.rules.rulebook import ACQUISITION, supply_steps
from planner.scheduling.search.finishing import finish_cost
from planner.scheduling.search.kernels.anneal import SAME_VALUE, anneal, centre, drop_idle, go_back_to_best, load
from planner.scheduling.search.kernels.bench import CANDIDATE, MOST_CANDIDATES, MOST_REMOVED, TALLY, Bench
from planner.scheduling.search.kernels.state import MOW, UNLISTED, USE, Copy, Draft, Manner, Shared
from planner.scheduling.search.slots import Slots, contested_slots
from planner.scheduling.strips.ground import with_room
from planner.scheduling.strips.kernels.cover import Ground
from planner.scheduling.tables import ProblemTables, ranges_of
from planner.support.arrays import Flags, Floats, Ints, runs_of
from planner.support.task import Task

# The opportunity is numbered as it was given, and the cut strips after those.
TAKEN = np.dtype(fields("opportunity first_start last_start start"))
_MOST_ACQUISITIONS = 1_000_000  # Of one satellite.
_MS_FOR_A_STRIP, _CELLS_FOR_A_STRIP, _SPARE_CUTS = 1000, 15, 1000  # To reckon how many could be cut.
_COVERS_IN_A_MOVE, _PLANS_COVERED = 40, 9
_UNCUT_AT_ONCE = 20  # Between two looks at whether the task is cancelled.
_GREEDY = Manner(0.0, 0.0, 0, 0, False, partial_credit=1.0, greed=MOW)
_NO_WISHES = np.empty((0, 2), np.int64)


class Solution(NamedTuple):
    """A plan that any chain can start from."""

    taken: Table  # In order on each satellite.
    owners: Ints
    cuts: Table = np.zeros(0, OPPORTUNITY)
    value: float = 0.0
    tie_cost: float = 0.0

    def is_better_than(self, other: "Solution") -> bool:
        tie = SAME_VALUE * other.value
        return self.value > other.value + tie or (self.value >= other.value - tie and self.tie_cost < other.tie_cost)


class SearchTables(ProblemTables):
    """With the slots and the ground, and with room for each satellite's acquisitions."""

    def __init__(self, problem: Problem, opportunities: Table, slots: Slots, ground: Ground) -> None:
        super().__init__(problem, opportunities)
        satellites, own, wanted, self.ground = self.satellites, self.opportunities, self.requests["wanted"], ground
        by_satellite = np.lexsort((slots.table["start"][slots.slot_of_contact], slots.in_contact))
        satellites["first_slot"], satellites["stop_slot"] = ranges_of(slots.in_contact[by_satellite], len(satellites))

        is_uncut = own["is_uncut"] == 1
        self.requests["area"] = NONE
        self.requests["area"][own["request"][is_uncut]] = areas = ground.flight.windows["area"][own["window"][is_uncut]]
        self.cut_areas = np.unique(areas)
        cells = (ground.coverage.areas["stop_cell"] - ground.coverage.areas["first_cell"])[self.cut_areas]
        most_times = np.maximum(wanted[own["request"]], own["is_pinned"])
        most_times[is_uncut] = (own["last_start"] - own["first_start"])[is_uncut] // _MS_FOR_A_STRIP + 2
        most_cuts = int(min(most_times[is_uncut].sum(), (cells // _CELLS_FOR_A_STRIP + 16).sum()))
        self.spare_rows = 2 * most_cuts + _SPARE_CUTS if most_cuts else 0
        cover_room = _COVERS_IN_A_MOVE * int(min(cells.max(initial=0), 100_000))
        self.spare_covers = 2 * cover_room + _PLANS_COVERED * len(ground.coverage.cells) * bool(most_cuts)

        most = wanted[self.requests["is_uncut"] == 0].sum() + own["is_pinned"].sum() + most_cuts
        offered = np.bincount(own["satellite"], most_times, len(satellites)).astype(np.int64)
        room = np.minimum(offered, min(most, _MOST_ACQUISITIONS))
        satellites["end_of_room"] = np.cumsum(room + 1)
        satellites["first_acquisition"] = satellites["stop_acquisition"] = satellites["end_of_room"] - room
        self.steps = supply_steps(problem, satellites)
        self.shared = Shared(
            opportunities=own,
            request_opportunities=self.request_opportunities,
            slots=slots.table,
            in_contact=slots.in_contact,
            satellite_slots=slots.slot_of_contact[by_satellite],
            contested=contested_slots(problem, slots),
            has_groups=bool((own["next_in_group"] != NONE).any()),
            first_uncut_request=len(self.requests) - int(is_uncut.sum()),
            first_cut_cover=len(ground.coverage.covers),
            cover_room=cover_room,
        )

    def opportunities_of(self, solution: Solution) -> Table:
        """A row for each that it takes."""
        numbers, count = solution.taken["opportunity"], len(self.opportunities)
        table = np.zeros(len(numbers), OPPORTUNITY)
        table[numbers < count] = self.opportunities[self.sorted_index[numbers[numbers < count]]]
        table[numbers >= count] = solution.cuts[numbers[numbers >= count] - count]
        return table


class Chain:
    def __init__(self, tables: SearchTables, start: Solution, *, seed: Sequence[int] = (0,)) -> None:
        self._tables, room, count = tables, tables.satellites["end_of_room"].max(initial=0), len(tables.opportunities)
        self._shared, self._ground = tables.shared, with_room(tables.ground, tables.spare_covers)
        spare_rows = tables.spare_rows and tables.spare_rows + len(start.cuts)
        if spare_rows:
            opportunities = np.zeros(count + spare_rows, OPPORTUNITY)
            opportunities[:count], opportunities[count : count + len(start.cuts)] = tables.opportunities, start.cuts
            self._shared = self._shared._replace(opportunities=opportunities)
        totals, uses = self._ground.coverage.totals, np.zeros(count + spare_rows + 1, USE)
        uses["next"], uses["next"][-1] = UNLISTED, NONE
        self._kept, self._best, own = (
            Copy(tables.satellites.copy(), np.zeros(room, ACQUISITION), start.owners.copy(), totals.copy())
            for _ in range(3)
        )
        self._draft = Draft(
            own.satellites,
            tables.requests.copy(),
            own.acquisitions,
            own.owners,
            tables.steps.copy(),
            uses,
            self._ground.coverage.areas,
        )
        tally, candidates = np.zeros(1, TALLY), np.zeros(MOST_CANDIDATES, CANDIDATE)
        tally["random"] = np.random.SeedSequence(seed).generate_state(1, np.uint64)
        tally["cuts"], tally["first_free_cover"] = len(start.cuts), self._shared.first_cut_cover
        self._bench = Bench(tally, candidates, np.zeros(MOST_REMOVED, np.int64), count + np.arange(spare_rows))
        taken = start.taken.copy()
        taken["opportunity"] = np.append(tables.sorted_index, self._bench.cuts)[taken["opportunity"]]
        stuck = load(self._shared, self._draft, self._ground, self._kept, self._best, self._bench, taken)
        self.stuck_pin = None if stuck == NONE else int(tables.given_index[stuck])
        self.moves = 0

    @property
    def value(self) -> float:
        """Of the best plan so far."""
        return float(self._best.satellites["value"].sum() + self._best.totals["value"][0])

    @property
    def busy_ms(self) -> float:
        """What the satellites spend slewing and imaging in it."""
        return float(self._best.satellites["busy_ms"].sum())

    @property
    def shares(self) -> Floats:
        """Of each area of the ground, that the present plan covers."""
        return self._ground.coverage.areas["gained"] / self._ground.coverage.areas["total"]

    def open_value(self, opportunities: slice) -> float:
        """Of the requests that these could serve further."""
        requests = self._draft.requests[np.unique(self._tables.opportunities["request"][opportunities])]
        return float(requests["value"] @ (requests["served"] < requests["wanted"]))

    def add(self, opportunities: Ints) -> None:
        """Those that fit, numbered as they were given."""
        own = self._tables.sorted_index[opportunities]
        self._anneal(np.column_stack([self._tables.opportunities["request"][own], own]), 0, _GREEDY)

    def fill(self, task: Task, greed: int = MOW, *, only_what_counts: bool = False) -> None:
        """With the open requests, by value. Unless told, it may begin areas that count only when complete."""
        requests = self._tables.requests
        order = np.argsort(-requests["value"], kind="stable")
        order = order[(requests["leader"][order] == order) & (requests["value"][order] > 0)]
        if only_what_counts:
            is_risky = np.append(self._ground.coverage.areas["is_all_or_nothing"], 0)[requests["area"][order]]
            order = order[is_risky == 0]
        batches = np.cumsum(requests["is_uncut"][order]) // _UNCUT_AT_ONCE
        for own in np.split(order, np.flatnonzero(np.diff(batches)) + 1):
            task.check()
            self._anneal(np.column_stack([own, np.full(len(own), NONE)]), 0, _GREEDY._replace(greed=greed))

    def close(self, opportunities: Flags) -> None:
        """Take no more strips in these uncut windows."""
        self._draft.requests["wanted"][self._tables.opportunities["request"][opportunities]] = 0

    def drop_idle(self) -> None:
        drop_idle(self._shared, self._draft, self._ground.coverage, self._kept, self._best)

    def run(self, moves: int, manner: Manner) -> None:
        self._anneal(_NO_WISHES, moves, manner)
        self.moves += moves

    def _anneal(self, wishes: Ints, moves: int, manner: Manner) -> None:
        anneal(self._shared, self._draft, self._ground, self._kept, self._best, self._bench, wishes, moves, manner)

    def go_back_to_best(self) -> None:
        go_back_to_best(self._shared, self._draft, self._kept, self._best)

    def best(self) -> Solution:
        return self._solution(self._best)

    def centred(self) -> Solution:
        """The plan it started from, with each image as near its best time as the others allow. It ends the chain."""
        centre(self._shared, self._draft)
        return self._solution(
            Copy(self._draft.satellites, self._draft.acquisitions, self._draft.owners, self._best.totals)
        )

    def _solution(self, copy: Copy) -> Solution:
        places = runs_of(copy.satellites["first_acquisition"], copy.satellites["stop_acquisition"])[1]
        taken, count = copy.acquisitions[list(TAKEN.names or ())][places].astype(TAKEN), len(self._tables.opportunities)
        numbers = taken["opportunity"]
        cuts = self._shared.opportunities[numbers[is_cut := numbers >= count]]
        numbers[~is_cut], numbers[is_cut] = self._tables.given_index[numbers[~is_cut]], count + np.arange(len(cuts))
        value = float(copy.satellites["value"].sum() + copy.totals["value"][0])
        tie_cost = float(copy.satellites["tie_cost"].sum() + copy.totals["strip_cost"][0])
        return Solution(taken, copy.owners.copy(), cuts, value, tie_cost + finish_cost(self._ground, cuts))
