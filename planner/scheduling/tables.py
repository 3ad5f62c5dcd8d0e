"""The problem as frozen tables: requests, their opportunities, and the satellites' limits."""

import numpy as np

from planner.scheduling.kernels.records import NONE, REQUEST, Table
from planner.scheduling.problem import Problem
from planner.scheduling.rules.rulebook import satellites_of
from planner.scheduling.rules.units import whole_ms
from planner.support.arrays import Ints

_ENDLESS = 1 << 30


class ProblemTables:
    """The first requests are the targets. The last are the uncut windows, in order of target."""

    def __init__(self, problem: Problem, opportunities: Table) -> None:
        # The opportunities are sorted by satellite and time; these two lead back and forth.
        self.given_index = np.lexsort((opportunities["first_start"], opportunities["satellite"]))
        self.sorted_index = np.argsort(self.given_index)
        self.opportunities = own = opportunities[self.given_index]
        own["next_in_group"] = np.append(self.sorted_index, NONE)[own["next_in_group"]]
        self.request_opportunities = np.argsort(own["request"], kind="stable")

        self.requests = requests = np.zeros(max(len(problem.priorities), own["request"].max(initial=0) + 1), REQUEST)
        by_request = ranges_of(own["request"][self.request_opportunities], len(requests))
        requests["first_opportunity"], requests["stop_opportunity"] = by_request
        requests["held_by"], requests["wanted"], requests["gap"] = NONE, 1, 1
        targets = requests[: len(problem.priorities)]
        targets["wanted"] = np.ceil(problem.wanted)
        targets["gap"] = [max(whole_ms(getattr(each, "min_gap_s", 0) or 0), 1) for each in problem.scenario.targets]
        np.maximum.at(requests["value"], own["request"], own["value"] + own["cover_value"])
        requests["leader"], is_view = np.arange(len(requests)), own["next_in_group"] != NONE
        requests["leader"][own["request"][is_view]] = own["target"][is_view]
        uncut = opportunities[["request", "target"]][opportunities["is_uncut"] == 1]
        requests["is_uncut"][uncut["request"]], requests["wanted"][uncut["request"]] = 1, _ENDLESS
        siblings = (
            np.array(ranges_of(uncut["target"], len(problem.priorities)))[:, uncut["target"]] + uncut["request"][:1]
        )
        requests["first_sibling"][uncut["request"]], requests["stop_sibling"][uncut["request"]] = siblings

        self.satellites = satellites = satellites_of(problem)
        satellites["first_opportunity"], satellites["stop_opportunity"] = ranges_of(own["satellite"], len(satellites))
        np.maximum.at(satellites["longest_slide"], own["satellite"], own["last_start"] - own["first_start"])


def ranges_of(sorted_keys: Ints, count: int) -> tuple[Ints, Ints]:
    """The first row of each key, and the row after its last."""
    edges = np.searchsorted(sorted_keys, np.arange(count + 1))
    return edges[:-1], edges[1:]
