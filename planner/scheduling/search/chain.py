"""One line of search over fixed opportunities."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planner.scheduling.kernels.records import NONE, Table, fields
from planner.scheduling.problem import Problem
from planner.scheduling.rules.rulebook import ACQUISITION, supply_steps
from planner.scheduling.search.kernels.anneal import SAME_VALUE, anneal, centre, go_back_to_best, load
from planner.scheduling.search.kernels.moves import CANDIDATE, MOST_CANDIDATES, TALLY, Bench
from planner.scheduling.search.kernels.state import Copy, Draft, Manner, Shared
from planner.scheduling.search.slots import Slots, contested_slots
from planner.scheduling.tables import ProblemTables, ranges_of
from planner.support.arrays import Ints, runs_of

# The opportunity is numbered as it was given.
TAKEN = np.dtype(fields("opportunity first_start last_start start"))
_MOST_ACQUISITIONS = 1_000_000  # Of one satellite.
_NOTHING = np.arange(0)


class Solution(NamedTuple):
    """A plan that any chain can start from."""

    taken: Table  # In order on each satellite.
    owners: Ints
    value: float = 0.0
    tie_cost: float = 0.0

    def is_better_than(self, other: "Solution") -> bool:
        tie = SAME_VALUE * other.value
        return self.value > other.value + tie or (self.value >= other.value - tie and self.tie_cost < other.tie_cost)


class SearchTables(ProblemTables):
    """With the slots, and with room for each satellite's acquisitions."""

    def __init__(self, problem: Problem, opportunities: Table, slots: Slots) -> None:
        super().__init__(problem, opportunities)
        satellites, own, wanted = self.satellites, self.opportunities, self.requests["wanted"]
        by_satellite = np.lexsort((slots.table["start"][slots.slot_of_contact], slots.in_contact))
        satellites["first_slot"], satellites["stop_slot"] = ranges_of(slots.in_contact[by_satellite], len(satellites))
        offered = np.bincount(own["satellite"], np.maximum(wanted[own["request"]], own["is_pinned"]), len(satellites))
        room = np.minimum(offered.astype(np.int64), min(wanted.sum() + own["is_pinned"].sum(), _MOST_ACQUISITIONS))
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
        )


class Chain:
    def __init__(
        self, tables: SearchTables, start: Solution, *, wished: Ints | None = None, seed: Sequence[int] = (0,)
    ) -> None:
        """With opportunities `wished` for, those are added where they fit, and then the open requests by value."""
        self._tables, room = tables, tables.satellites["end_of_room"].max(initial=0)
        self._kept, self._best, own = (
            Copy(tables.satellites.copy(), np.zeros(room, ACQUISITION), start.owners.copy()) for _ in range(3)
        )
        self._draft = Draft(own.satellites, tables.requests.copy(), own.acquisitions, own.owners, tables.steps.copy())
        self._bench = Bench(np.zeros(1, TALLY), np.zeros(MOST_CANDIDATES, CANDIDATE))
        self._bench.tally["random"] = np.random.SeedSequence(seed).generate_state(1, np.uint64)
        taken = start.taken.copy()
        taken["opportunity"] = tables.sorted_index[taken["opportunity"]]
        by_value = np.argsort(-tables.requests["value"], kind="stable")
        additions = (_NOTHING, _NOTHING) if wished is None else (tables.sorted_index[wished], by_value)
        stuck = load(tables.shared, self._draft, self._kept, self._best, taken, *additions)
        self.stuck_pin = None if stuck == NONE else int(tables.given_index[stuck])
        self.moves = 0

    @property
    def value(self) -> float:
        """Of the best plan so far."""
        return float(self._best.satellites["value"].sum())

    @property
    def busy_ms(self) -> float:
        """What the satellites spend slewing and imaging in it."""
        return float(self._best.satellites["busy_ms"].sum())

    def open_value(self, opportunities: slice) -> float:
        """Of the requests that these could serve further."""
        requests = self._draft.requests[np.unique(self._tables.opportunities["request"][opportunities])]
        return float(requests["value"] @ (requests["served"] < requests["wanted"]))

    def run(self, moves: int, manner: Manner) -> None:
        anneal(self._tables.shared, self._draft, self._kept, self._best, self._bench, moves, manner)
        self.moves += moves

    def go_back_to_best(self) -> None:
        go_back_to_best(self._tables.shared, self._draft, self._kept, self._best)

    def best(self) -> Solution:
        return self._solution(self._best)

    def centred(self) -> Solution:
        """The plan it started from, with each image as near its best time as the others allow. It ends the chain."""
        centre(self._tables.shared, self._draft)
        return self._solution(Copy(self._draft.satellites, self._draft.acquisitions, self._draft.owners))

    def _solution(self, copy: Copy) -> Solution:
        places = runs_of(copy.satellites["first_acquisition"], copy.satellites["stop_acquisition"])[1]
        taken = copy.acquisitions[list(TAKEN.names or ())][places].astype(TAKEN)
        taken["opportunity"] = self._tables.given_index[taken["opportunity"]]
        value, tie_cost = (float(copy.satellites[key].sum()) for key in ("value", "tie_cost"))
        return Solution(taken, copy.owners.copy(), value, tie_cost)
