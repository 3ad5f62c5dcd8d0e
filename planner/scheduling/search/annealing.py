"""The search for a plan: greedy first, then annealing, for as long as it is allowed."""

import math
import time
from collections.abc import Callable, Collection, Iterator, Mapping

import numpy as np
import shapely

from planner.scenario.plan import Activity
from planner.scheduling.search.chain import Chain, Solution
from planner.scheduling.search.effort import Budget, Effort, Stint
from planner.scheduling.search.finishing import are_too_late
from planner.scheduling.search.kernels.anneal import SAME_VALUE
from planner.scheduling.search.kernels.state import Manner
from planner.scheduling.search.offer import Offer
from planner.scheduling.search.temperatures import Cooling
from planner.support.parallel import in_parallel
from planner.support.spans import merged_spans
from planner.support.task import Task

# Always two, so that a seed gives the same plan on any machine.
_CHAINS = 2
# Shares of the effort. Short coolings come first, so that an early Stop has something good to keep.
_COOLINGS = 0.02, 0.07, 0.88
_WARM_COOLINGS = 0.02, 0.07, 0.14, 0.24, 0.4
_BATCH_MOVES = 25
_SLICE_S = 0.1
_LEAST_MOVES, _MOVES_PER_OPPORTUNITY = 20_000, 2000
_MOVES_PER_STRIP = 4000
_NEARLY_ALL, _FOR_TIDYING = 0.999, 0.4  # Of the bound; and of the last cooling, once a mosaic has reached that.
_SQUEEZES = 5  # Coolings that try to finish a whole mosaic a window sooner.
_MOST_MENDINGS, _MOVES_TO_MEND = 4, 300
_BETWEEN_PASSES_MS = 300e3
_DESCENT = 0.2  # Of a cooling that starts from the present plan.
# What a plan really leaves of each area.
MissingGround = Callable[[tuple[Activity, ...]], Mapping[int, shapely.MultiPolygon]]


class Search:
    """It starts with the greedy plan; `activities` gives the best so far."""

    def __init__(self, offer: Offer, seed: int, effort: Effort, missing_ground: MissingGround, task: Task) -> None:
        self._offer, self._seed, self._effort, self._task = offer, seed, effort, task
        self._missing_ground = missing_ground
        self._starts = offer.first_solutions()  # If there are two, each chain keeps to its own while it cools.
        self._best = max(self._starts, key=lambda each: each.value)
        self._chains: list[Chain] = []

    @property
    def value(self) -> float:
        """For areas it is an estimate, from the cells in the strips' cores."""
        return max([self._best.value, *(chain.value for chain in self._chains)])

    def activities(self) -> tuple[Activity, ...]:
        return self._offer.activities(self._offer.tidied(self._best_so_far()))

    def activities_without(self, images: Collection[Activity]) -> tuple[Activity, ...]:
        solution = self._offer.without(self._offer.tidied(self._best), images)
        return self._offer.activities(Chain(self._offer.tables, solution).best())

    def warm_up(self) -> None:
        """Load the kernels, which is no part of the search's time."""
        chain = Chain(self._offer.tables, self._best)
        chain.run(0, self._cooling(chain, 0).at(0))
        chain.go_back_to_best()

    def improve(self, upper_bound: Callable[[], float]) -> Iterator[bool]:
        """Yields about ten times a second, whether a cooling has just ended. It stops at the bound."""
        if len(self._offer.tables.opportunities):
            budget, is_warm = Budget(self._effort, self._usual_moves), bool(self._offer.kept)
            *short, last = _WARM_COOLINGS if is_warm else _COOLINGS
            cool = self._cool_by_pass if is_warm else self._cool
            for share in short:
                yield from self._run(cool, budget, share, upper_bound)
                yield True
            is_whole = self._is_mosaic and self.value >= _NEARLY_ALL * upper_bound()
            if is_whole and self._offer.prefers_earliest and not is_warm:
                for _ in range(_SQUEEZES):
                    yield from self._run(
                        cool, budget, last * (1 - _FOR_TIDYING / 3) / _SQUEEZES, upper_bound, sooner=True
                    )
            else:
                yield from self._run(cool, budget, last * (1 - _FOR_TIDYING * is_whole), upper_bound)
            self._starts = []
            self._mend()
            self._best = self._offer.tidied(self._best)
            yield from self._run(self._break_ties, budget, budget.rest(is_brief=not is_whole), lambda: math.inf)
        for number in range(_MOST_MENDINGS):
            if not self._mend():
                break
            chain = Chain(self._offer.tables, self._best, seed=(self._seed, number))
            chain.run(_MOVES_TO_MEND, self._cooling(chain, 0).among_ties(1))
            chain.fill(self._task)
            self._best = chain.best()
        self._best = Chain(self._offer.tables, self._offer.tidied(self._best)).centred()

    @property
    def _usual_moves(self) -> int:
        """More would seldom gain anything."""
        count = len(self._offer.tables.opportunities)
        return _LEAST_MOVES + _MOVES_PER_OPPORTUNITY * count + _MOVES_PER_STRIP * len(self._best.cuts)

    @property
    def _is_mosaic(self) -> bool:
        return len(self._best.cuts) > len(set(self._best.cuts["target"].tolist()))

    def _mend(self) -> bool:
        """Show the search the slivers that it has left in areas that it takes for whole. False if there are none."""
        if self._effort.stop.is_set() or not (areas := self._offer.nearly_whole_areas(self._best)):
            return False
        missing = self._missing_ground(self._offer.activities(self._best))
        if gaps := {area: missing[area] for area in areas if not missing[area].is_empty}:
            self._best = self._offer.with_gaps(self._best, gaps)
        return bool(gaps)

    def _run(
        self,
        batches_of: Callable[[Chain, Stint], Iterator[Manner]],
        budget: Budget,
        share: float,
        upper_bound: Callable[[], float],
        *,
        sooner: bool = False,
    ) -> Iterator[bool]:
        # A mosaic that is whole may still do with fewer strips.
        stint, enough = budget.stint(share), math.inf if self._is_mosaic else upper_bound() * (1 - SAME_VALUE)
        if self.value >= enough:
            return
        starts = self._starts if len(self._starts) == _CHAINS else [self._best] * _CHAINS
        self._chains = [self._chain(each, (self._seed, stint.number, own), sooner) for own, each in enumerate(starts)]

        def run_a_slice(part: tuple[Chain, Iterator[Manner]]) -> bool:
            """Whether there is more to do."""
            (chain, batches), until = part, time.monotonic() + _SLICE_S
            while time.monotonic() < until:
                if self._effort.stop.is_set() or chain.value >= enough or not (manner := next(batches, None)):
                    return False
                chain.run(min(_BATCH_MOVES, stint.moves - chain.moves), manner)
                self._task.check()
            return True

        parts = [(chain, batches_of(chain, stint)) for chain in self._chains]
        while any(in_parallel(run_a_slice, parts, self._task)):
            yield False
        budget.note(stint, self._chains[0].moves)
        self._starts = [chain.best() for chain in self._chains] if len(self._starts) == _CHAINS else []
        self._best, self._chains = self._best_so_far(), []

    def _chain(self, start: Solution, seed: tuple[int, ...], sooner: bool) -> Chain:
        tables, cuts = self._offer.tables, self._best.cuts
        if not (sooner and len(cuts)):
            return Chain(tables, start, seed=seed)
        is_late = are_too_late(tables.ground, tables.opportunities_of(start), cuts)
        chain = Chain(tables, start._replace(taken=start.taken[~is_late]), seed=seed)
        chain.close(are_too_late(tables.ground, tables.opportunities, cuts))
        return chain

    def _cool(self, chain: Chain, stint: Stint) -> Iterator[Manner]:
        cooling = self._cooling(chain, stint.expected_moves)
        while (done := stint.progress(chain.moves)) < 1:
            yield cooling.at(done)

    def _cool_by_pass(self, chain: Chain, stint: Stint) -> Iterator[Manner]:
        """Each pass is annealed alone, and put back as it was unless that brought a gain."""
        passes = [(own, value) for own in self._passes() if (value := chain.open_value(own))]
        total, spent = sum(value for _, value in passes), 0.0
        cooling = self._cooling(chain, stint.expected_moves)
        for own, value in passes:
            share = (1 - _DESCENT) * value / total
            while (done := (stint.progress(chain.moves) - spent) / share) < 1:
                yield cooling.at(max(done, 0))._replace(
                    first_opportunity=own.start, stop_opportunity=own.stop, cutting_share=0.0
                )
            chain.go_back_to_best()
            spent += share
        yield from self._break_ties(chain, stint)

    def _break_ties(self, chain: Chain, stint: Stint) -> Iterator[Manner]:
        cooling = self._cooling(chain, stint.expected_moves)
        while (done := stint.progress(chain.moves)) < 1:
            yield cooling.among_ties(done)

    def _cooling(self, chain: Chain, moves: float) -> Cooling:
        return Cooling(self._offer.tables, self._best, chain.busy_ms, moves, keeps_slots=bool(self._offer.kept))

    def _passes(self) -> list[slice]:
        """Runs of opportunities of one satellite, with no long pause."""
        own = self._offer.tables.opportunities
        runs = merged_spans(
            own["satellite"], own["first_start"], own["last_start"] + own["duration"], _BETWEEN_PASSES_MS
        )[0]
        edges = np.searchsorted(runs, np.arange(runs[-1] + 2)).tolist()
        return list(map(slice, edges[:-1], edges[1:]))

    def _best_so_far(self) -> Solution:
        best = self._best
        for found in (chain.best() for chain in self._chains):
            best = found if found.is_better_than(best) else best
        return best
