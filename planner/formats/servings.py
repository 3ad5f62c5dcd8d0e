"""Which images serve which orders. Where images are shared, that is more than each image's own target."""

from collections import Counter
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from planner.scenario.model import Scenario
from planner.scenario.places import AreaTarget
from planner.support.arrays import Flags, Floats, Ints

if TYPE_CHECKING:
    from planner.scheduling.schedule import Schedule


class Servings(NamedTuple):
    """Pairs in order of time. Of an image's pairs, that with its own target is first."""

    rows: Ints
    targets: Ints

    @staticmethod
    def of(schedule: "Schedule", among: Ints | None = None) -> "Servings":
        """With `among`, only of those targets."""
        pairs = [(row, target) for target, rows in schedule.credit.rows.items() for row in rows]
        rows, targets = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
        order = np.lexsort((targets, targets != schedule.replay.target[rows], rows))
        order = order if among is None else order[np.isin(targets[order], among)]
        return Servings(rows[order], targets[order])

    def within(self, rows: Ints | None) -> "Servings":
        is_kept = slice(None) if rows is None else np.isin(self.rows, rows)
        return Servings(self.rows[is_kept], self.targets[is_kept])

    def by_target(self) -> dict[int, Ints]:
        order = np.argsort(self.targets, kind="stable")
        targets, firsts = np.unique(self.targets[order], return_index=True)
        return dict(zip(targets.tolist(), np.split(self.rows[order], firsts[1:]), strict=False))

    def by_row(self) -> dict[int, list[int]]:
        served: dict[int, list[int]] = {}
        for row, target in zip(self.rows.tolist(), self.targets.tolist(), strict=True):
            served.setdefault(row, []).append(target)
        return served

    def table(self, count: int) -> Ints:
        """For each activity a row of the orders that it serves, filled up with −1."""
        places = np.arange(len(self.rows)) - np.searchsorted(self.rows, self.rows)
        table = np.full((count, places.max(initial=0) + 1), -1)
        table[self.rows, places] = self.targets
        return table

    def row_targets(self, count: int) -> Ints:
        """For each activity the order that it is told under: its own if that is here. −1 if it serves none of them."""
        targets, (rows, firsts) = np.full(count, -1), np.unique(self.rows, return_index=True)
        targets[rows] = self.targets[firsts]
        return targets


def is_served_at_all(schedule: "Schedule") -> Flags:
    """For each target, whether the plan or the history gives it anything that counts."""
    asked = np.array([getattr(target, "repeats", None) or 1 for target in schedule.scenario.targets])
    return (schedule.served > 0) | (schedule.problem.wanted < asked)


def strip_numbers(schedule: "Schedule", row_targets: Ints) -> Floats:
    """For each activity, counted within its area in order of time, on from the history's. NaN for no strip of one."""
    numbers, known = np.full(len(schedule), np.nan), schedule.problem.target_numbers
    counts = Counter(known[past.image.target] for past in schedule.scenario.history if past.image.target in known)
    for row in sorted(schedule.strips):
        if (area := int(row_targets[row])) >= 0 and not schedule.problem.is_point[area]:
            counts[area] += 1
            numbers[row] = counts[area]
    return numbers


def past_strip_numbers(scenario: Scenario) -> Floats:
    """The same for each image of the history."""
    history, areas = scenario.history, {each.name for each in scenario.targets if isinstance(each, AreaTarget)}
    numbers, counts = np.full(len(history), np.nan), Counter[str]()
    for place in sorted(range(len(history)), key=lambda each: history[each].image.start):
        if (name := history[place].image.target) in areas:
            counts[name] += 1
            numbers[place] = counts[name]
    return numbers
