"""What each order gets from a schedule and from the history before it."""

from typing import Literal

import numpy as np

from planner.formats.export.report.content import Outcome
from planner.formats.export.report.words import minute_text, names_text
from planner.formats.servings import Servings, is_served_at_all
from planner.formats.stereo_terms import SET_NAMES, convergence_text
from planner.formats.wording import counted
from planner.scheduling.headline import collections_of
from planner.scheduling.schedule import Schedule
from planner.support.arrays import Ints
from planner.support.percent import percent_text

_MOST_IMAGES_TOLD = 3


class Outcomes:
    def __init__(self, schedule: Schedule, visible: Ints | None) -> None:
        """It names no order but the `visible` ones."""
        self._schedule, self._collections = schedule, collections_of(schedule)
        self._has_any, self._served_by = is_served_at_all(schedule), Servings.of(schedule, visible).by_row()
        unmarked = (past for past in schedule.scenario.history if past.is_assumed)
        self._unconfirmed = {name for past in unmarked for name in (past.image.target, *past.also_serves)}

    def of(self, target: int, rows: Ints) -> Outcome:
        """`rows` are those of its images that the report shows."""
        schedule = self._schedule
        is_whole = schedule.served[target] >= schedule.problem.wanted[target]
        level: Literal["whole", "part", "none"] = "whole" if is_whole else "part" if self._has_any[target] else "none"
        lines = [*self._earlier_lines(target), *self._image_lines(target, rows), *self._sharing_lines(target, rows)]
        return Outcome(self._status(target), level, lines)

    def _status(self, target: int) -> str:
        served, wanted = self._schedule.served[target], self._schedule.problem.wanted[target]
        if not wanted:
            return "Served earlier"
        if (own := self._collections.get(target)) and own.collected_percent:
            return f"{'Collected' if self._has_any[target] else 'Not complete'}: {percent_text(own.collected_percent)}"
        if not self._has_any[target]:
            return "Left out"
        asked = getattr(self._schedule.scenario.targets[target], "repeats", None) or 1
        return "Served" if served >= wanted else f"{asked - wanted + served:,.0f} of {asked:,} images"

    def _earlier_lines(self, target: int) -> list[str]:
        order = self._schedule.scenario.targets[target]
        if not (past := self._schedule.problem.progress.get(order.name)) or not past.done:
            return []
        if target in self._collections:
            what = f"{percent_text(100 * past.done)} collected"
        else:
            what = f"{counted(int(past.done), SET_NAMES[order.stereo.views] if order.stereo else 'image')} taken"
        doubt = ", not yet confirmed" * (order.name in self._unconfirmed)
        return [f"{what} earlier, by {minute_text(past.last_stop_utc_s)}{doubt}"]

    def _image_lines(self, target: int, rows: Ints) -> list[str]:
        schedule, is_point = self._schedule, target not in self._collections
        starts_utc_s, views = schedule.replay.start_utc_s[rows], int(schedule.problem.views[target])
        if views > 1 and len(rows) == views:
            angles = " and ".join(map(convergence_text, schedule.columns["convergence_deg"][rows[1:]]))
            return [f"{SET_NAMES[views].capitalize()} on {minute_text(starts_utc_s[0])}", f"Convergence {angles}"]
        if len(rows) <= (_MOST_IMAGES_TOLD if is_point else 1):
            return [f"Imaged {minute_text(utc_s)}" for utc_s in starts_utc_s]
        first, last = map(minute_text, starts_utc_s[[0, -1]])
        when = f"on {first}" if first == last else f"from {first} to {last}"
        return [f"{counted(len(rows), 'image' if is_point else 'strip')} {when}"]

    def _sharing_lines(self, target: int, rows: Ints) -> list[str]:
        others = np.setdiff1d([each for row in rows.tolist() for each in self._served_by[row]], [target]).astype(int)
        names = [self._schedule.scenario.targets[other].name for other in others]
        return [f"Shares {'its image' if len(rows) == 1 else 'images'} with {names_text(names)}"] if names else []
