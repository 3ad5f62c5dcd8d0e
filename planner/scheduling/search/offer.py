"""What the search chooses from: the pins, the images of the present plan, the windows, and strips cut for it."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from planner.earth.time import to_datetime
from planner.scenario.plan import Activity
from planner.scheduling.kernels.records import NONE
from planner.scheduling.opportunities.points import fixed_points, sliding_points
from planner.scheduling.opportunities.strips import Strip, cut_strips, strip_opportunities
from planner.scheduling.opportunities.table import KEPT_TIE_COST
from planner.scheduling.problem import Acquisition, Problem
from planner.scheduling.rules.load import spans_by_satellite
from planner.scheduling.rules.recorder import pays_to_send
from planner.scheduling.search.chain import TAKEN, Chain, SearchTables, Solution
from planner.scheduling.search.downlinks import downlinks_of
from planner.scheduling.search.reservations import reserved_downlinks
from planner.scheduling.search.slots import Downlink, downlink_of, frozen_downlinks, owners_of, slots_in, slots_of
from planner.support.arrays import Floats, Ints
from planner.support.errors import InputError
from planner.support.task import Task


class Offer:
    """The opportunities are numbered: pinned and kept points, sliding points, strips."""

    def __init__(self, problem: Problem, present: Sequence[Activity], task: Task) -> None:
        """The pins must break no rule together, and the activities of the present plan none alone."""
        self._problem, self._task = problem, task
        self._known = {
            problem.acquisition_of(each): each for each in present if each.is_image
        } | problem.required_images
        self._pins = _in_order(problem.required_images)
        self.kept = _in_order(each for each in self._known.keys() - set(self._pins) if problem.priorities[each.target])
        self._fixed = [each for each in (*self._pins, *self.kept) if problem.is_point[each.target]]
        self._points = np.concatenate([fixed_points(problem, self._fixed, task), sliding_points(problem, task)])
        self._downlinks = [downlink_of(problem, each) for each in present if not each.is_image]
        self._slots = slots_of(problem)
        self._strips = [Strip(each, 0.0) for each in (*self._pins, *self.kept) if not problem.is_point[each.target]]
        self.tables: SearchTables

    def first_solution(self) -> Solution:
        """The pins, what still fits of the present plan, and then the open requests by value."""
        for owners in self._owners_to_try():
            numbers = self._tabulate()
            taken = np.array([(numbers[pin], *[pin.start_ms] * 3) for pin in self._pins], TAKEN)
            wished = np.array([numbers[each] for each in self.kept], dtype=np.int64)
            chain = Chain(self.tables, Solution(taken, owners), wished=wished)
            if chain.stuck_pin is None:
                return chain.best()
            stuck = self._pins[taken["opportunity"].tolist().index(chain.stuck_pin)]
        raise InputError(
            f"the pinned image of {self._problem.scenario.targets[stuck.target].name} does not fit: with the other "
            "pins it needs more of the recorder, the battery or the orbit's imaging time than there is"
        )

    def with_strips(self, solution: Solution) -> Solution:
        """Start again, with the areas cut into strips."""
        rivals = [each for each in self.kept if not self._problem.is_point[each.target]]
        self._strips = cut_strips(self._problem, self._pins, self._sending_utc_s(solution), self._task, rivals)
        return self.first_solution()

    def cut_again(self, solution: Solution) -> Solution:
        """Offer the ground of the strips that lost, in the time that is left free."""
        is_strip = solution.taken["opportunity"] >= len(self._points)
        if is_strip.sum() == len(self._strips):
            return solution
        acquisitions, taken = self._acquisitions(solution), solution.taken.copy()
        self._strips = cut_strips(self._problem, acquisitions, self._sending_utc_s(solution), self._task)
        numbers = self._tabulate()
        taken["opportunity"][is_strip] = [numbers[acquisitions[row]] for row in np.flatnonzero(is_strip)]
        return Chain(self.tables, Solution(taken, solution.owners), wished=np.arange(0)).best()

    def activities(self, solution: Solution) -> tuple[Activity, ...]:
        problem, scenario, acquisitions = self._problem, self._problem.scenario, self._acquisitions(solution)
        made = [
            self._known.get(each)
            or Activity.model_construct(
                satellite=scenario.satellites[problem.sensors[each.sensor][0]].name,
                sensor=problem.sensors[each.sensor][1].name,
                target=scenario.targets[each.target].name,
                start=to_datetime(each.start_ms / 1e3),
                stop=to_datetime(each.stop_ms / 1e3),
                roll_deg=each.roll_deg,
            )
            for each in acquisitions
        ]
        made += [
            Activity.model_construct(
                activity="downlink",
                satellite=scenario.satellites[each.satellite].name,
                target=scenario.ground_stations[each.station].name,
                start=to_datetime(each.start_ms / 1e3),
                stop=to_datetime(each.stop_ms / 1e3),
            )
            for each in downlinks_of(problem, acquisitions, self._slots, solution.owners)
        ]
        made += [each for each in scenario.planning.required if not each.is_image]
        return tuple(sorted(made, key=lambda each: (each.start, each.stop)))

    def _owners_to_try(self) -> Iterator[Ints]:
        """As in the present plan; failing that, with time set aside for the pins. It cuts the slots to suit."""
        yield self._owners_for(self._downlinks, is_sparing=bool(self.kept) and self._is_plan_fresh)
        if (reserved := reserved_downlinks(self._problem, self._pins)) is not None:
            self._downlinks += reserved
            yield self._owners_for(self._downlinks, is_sparing=False)
            self._downlinks = reserved
            yield self._owners_for(reserved, is_sparing=True)

    @property
    def _is_plan_fresh(self) -> bool:
        plan = self._problem.scenario.plan
        return plan is not None and plan.inputs == self._problem.digest

    def _owners_for(self, downlinks: list[Downlink], *, is_sparing: bool) -> Ints:
        """If sparing, a satellite that pays to send gets no other slots."""
        cuts_ms = [edge_ms for each in downlinks for edge_ms in (each.start_ms, each.stop_ms)]
        self._slots = slots = slots_of(self._problem, cuts_ms)
        owners = owners_of(slots, downlinks)
        if is_sparing:
            is_spared = np.array([pays_to_send(each) for each in self._problem.scenario.satellites], dtype=bool)[owners]
            is_spared[slots_in(slots, [*downlinks, *frozen_downlinks(self._problem)])[0]] = False
            owners[is_spared] = NONE
        return owners

    def _tabulate(self) -> dict[Acquisition, int]:
        """Gives the numbers of the opportunities that cannot move."""
        table = np.concatenate([self._points, strip_opportunities(self._problem, self._strips, self._task)])
        numbers = {each: number for number, each in enumerate(self._fixed)}
        numbers |= {strip.acquisition: len(self._points) + number for number, strip in enumerate(self._strips)}
        table["is_pinned"][[numbers[pin] for pin in self._pins]] = 1
        table["tie_cost"][[numbers[each] for each in self.kept if each in numbers]] = KEPT_TIE_COST
        self.tables = SearchTables(self._problem, table, self._slots)
        return numbers

    def _acquisitions(self, solution: Solution) -> list[Acquisition]:
        numbers, first_strip = solution.taken["opportunity"], len(self._points)
        own = self.tables.opportunities[["sensor", "request", "duration"]][self.tables.sorted_index[numbers]]
        return [
            self._strips[number - first_strip].acquisition
            if number >= first_strip
            else Acquisition(sensor, target, start, start + duration)
            for number, start, (sensor, target, duration) in zip(
                numbers.tolist(), solution.taken["start"].tolist(), own.tolist(), strict=True
            )
        ]

    def _sending_utc_s(self, solution: Solution) -> list[Floats]:
        spans_utc_s = np.column_stack([self._slots.table["start"], self._slots.table["stop"]]) / 1e3
        return spans_by_satellite(self._problem, solution.owners, spans_utc_s)


def _in_order(acquisitions: Iterable[Acquisition]) -> list[Acquisition]:
    return sorted(acquisitions, key=lambda each: (each.start_ms, each.stop_ms, each.sensor, each.target))
