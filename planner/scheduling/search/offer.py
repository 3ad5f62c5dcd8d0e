"""What the search chooses from, and how its solutions become activities."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

import numpy as np
import shapely

from planner.earth.time import to_datetime
from planner.scenario.plan import Activity
from planner.scheduling.kernels.records import NONE, Table
from planner.scheduling.opportunities.table import KEPT_TIE_COST, acquisitions_of
from planner.scheduling.problem import Acquisition, Problem
from planner.scheduling.rules.recorder import pays_to_send
from planner.scheduling.search.catalogue import Catalogue
from planner.scheduling.search.chain import TAKEN, Chain, SearchTables, Solution
from planner.scheduling.search.downlinks import downlinks_of
from planner.scheduling.search.kernels.state import MOW, PICK, PICK_ALONG_TRACK
from planner.scheduling.search.reservations import reserved_downlinks
from planner.scheduling.search.slots import Downlink, downlink_of, frozen_downlinks, owners_of, slots_in, slots_of
from planner.support.arrays import Ints
from planner.support.errors import InputError
from planner.support.parallel import in_parallel
from planner.support.task import Task

_NEARLY_WHOLE = 0.995
_LEAST_MOSAIC, _CLEARLY_BETTER = 5, 1.025


class Offer:
    def __init__(self, problem: Problem, present: Sequence[Activity], task: Task) -> None:
        """The pins must break no rule together, and the activities of the present plan none alone."""
        self._problem, self._task = problem, task
        self._known = {problem.acquisition_of(each): each for each in present if each.is_image}
        self._known |= problem.required_images
        self._pins, worth = _in_order(problem.required_images), problem.priorities * problem.wanted
        self.kept = _in_order(each for each in self._known.keys() - set(self._pins) if worth[each.target])
        given = sorted([*self._pins, *self.kept], key=lambda each: (each.target, each.start_ms))
        self._numbers = {each: number for number, each in enumerate(given)}
        self._catalogue = Catalogue(problem, given, task)
        self._catalogue.table["is_pinned"][[self._numbers[each] for each in self._pins]] = 1
        self._catalogue.table["tie_cost"][[self._numbers[each] for each in self.kept]] = KEPT_TIE_COST
        self._downlinks = [downlink_of(problem, each) for each in present if not each.is_image]
        self._slots = slots_of(problem)
        self._gaps: dict[int, shapely.MultiPolygon] = {}
        self.prefers_earliest = problem.scenario.planning.prefer == "earliest"
        self.tables: SearchTables

    def first_solutions(self) -> list[Solution]:
        """One or two: the pins, what still fits of the present plan, and then the open requests by value."""
        taken = np.array([(self._numbers[pin], *[pin.start_ms] * 3) for pin in self._pins], TAKEN)
        for owners in self._owners_to_try():
            self._tabulate()
            chain = Chain(self.tables, Solution(taken, owners))
            if chain.stuck_pin is None:
                found = [self._without_draining(each, taken) for each in self._fillings(chain, Solution(taken, owners))]
                if not len(self.tables.cut_areas):
                    del self._catalogue  # It is large, and only mending needs it again.
                return found
            stuck = self._pins[taken["opportunity"].tolist().index(chain.stuck_pin)]
        raise InputError(
            f"the pinned image of {self._problem.scenario.targets[stuck.target].name} does not fit: with the other "
            "pins it needs more of the recorder, the battery or the orbit's imaging time than there is"
        )

    def _fillings(self, chain: Chain, pins: Solution) -> list[Solution]:
        """For a mosaic there is a second, along the track: the search cannot turn all its strips at once."""
        first = self._filled(chain, MOW)
        areas, strips = np.unique(self.tables.ground.flight.windows["area"][first.cuts["window"]], return_counts=True)
        if not len(mosaics := areas[strips >= _LEAST_MOSAIC]):
            return [first]
        greeds = (PICK_ALONG_TRACK, PICK) if (chain.shares[mosaics] < _NEARLY_WHOLE).any() else (PICK_ALONG_TRACK,)
        along, *picked = in_parallel(lambda own: self._filled(Chain(self.tables, pins), own), greeds, self._task)
        return [next((each for each in picked if each.value > first.value * _CLEARLY_BETTER), first), along]

    def _filled(self, chain: Chain, greed: int = MOW) -> Solution:
        wished = np.array([self._numbers[each] for each in self.kept], dtype=np.int64)
        requests = self._catalogue.table["request"][wished]
        chain.add(wished[self.tables.requests["leader"][requests] == requests])
        chain.fill(self._task, greed)
        return chain.best()

    def _without_draining(self, solution: Solution, pins: Table) -> Solution:
        """Sending the data that a satellite starts with may take all its charge. Then it is tried without."""
        is_idle = np.array(
            [bool(each.initial_gbit) and pays_to_send(each) for each in self._problem.scenario.satellites], bool
        )
        is_idle[self.tables.opportunities_of(solution)["satellite"]] = False
        is_dear = np.append(is_idle, False)[solution.owners] & (
            self._slots.table["start"] >= self._problem.frozen_until_ms
        )
        if not is_dear.any():
            return solution
        other = self._filled(Chain(self.tables, Solution(pins, np.where(is_dear, NONE, solution.owners))))
        return other if other.value > solution.value else solution

    def tidied(self, solution: Solution) -> Solution:
        """Without the images that earn nothing, and with what then fits."""
        if not len(self.tables.ground.coverage.areas):
            return solution
        chain = Chain(self.tables, solution)
        chain.drop_idle()
        if self._problem.is_all_or_nothing.any() and len(chain.best().taken) < len(solution.taken):
            chain.fill(self._task, only_what_counts=True)
        return chain.best()

    def nearly_whole_areas(self, solution: Solution) -> list[int]:
        """Of those that are cut into strips."""
        if not len(solution.cuts):
            return []
        shares = Chain(self.tables, solution).shares[own := self.tables.cut_areas]
        return self._catalogue.targets_with_cells[own[shares >= _NEARLY_WHOLE]].tolist()

    def with_gaps(self, solution: Solution, gaps: Mapping[int, shapely.MultiPolygon]) -> Solution:
        """Let the search see ground that has slipped between its cells."""
        for area, gap in gaps.items():
            self._gaps[area] = shapely.MultiPolygon([*self._gaps.get(area, shapely.MultiPolygon()).geoms, *gap.geoms])
        self._catalogue.add_cells(self._gaps)
        self._tabulate()
        return Chain(self.tables, solution).best()

    def without(self, solution: Solution, images: Collection[Activity]) -> Solution:
        unwanted = set(map(self._problem.acquisition_of, images))
        stays = np.array([each not in unwanted for each in self._acquisitions(solution)], dtype=bool)
        return solution._replace(taken=solution.taken[stays])

    def activities(self, solution: Solution) -> tuple[Activity, ...]:
        problem, scenario, acquisitions = self._problem, self._problem.scenario, self._acquisitions(solution)
        made = [self._known.get(each) or problem.activity_of(each) for each in acquisitions]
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

    def _tabulate(self) -> None:
        self.tables = SearchTables(self._problem, self._catalogue.table, self._slots, self._catalogue.ground)

    def _acquisitions(self, solution: Solution) -> list[Acquisition]:
        given, found = (
            list(self._numbers),
            acquisitions_of(self.tables.opportunities_of(solution), solution.taken["start"]),
        )
        numbers = solution.taken["opportunity"].tolist()
        return [given[number] if number < len(given) else own for number, own in zip(numbers, found, strict=True)]


def _in_order(acquisitions: Iterable[Acquisition]) -> list[Acquisition]:
    return sorted(acquisitions, key=lambda each: (each.start_ms, each.stop_ms, each.sensor, each.target))
