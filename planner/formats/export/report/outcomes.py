"""What each order gets from a schedule and from the history before it."""

from collections import defaultdict
from typing import Literal

import numpy as np

from planner.formats.export.report.content import Outcome
from planner.formats.export.report.words import minute_text, names_text
from planner.formats.prospects import Prospects
from planner.formats.servings import Servings, is_served_at_all
from planner.formats.stereo_terms import SET_NAMES, convergence_text
from planner.scenario.history import PastImage
from planner.scheduling.headline import collections_of
from planner.support.arrays import Ints
from planner.support.words import counted, percent_text

_MOST_IMAGES_TOLD = 3


class Outcomes:
    def __init__(self, prospects: Prospects, visible: Ints | None) -> None:
        """It names no order but the `visible` ones."""
        self._prospects, schedule = prospects, prospects.schedule
        self._schedule, self._collections = schedule, collections_of(schedule)
        self._has_any, self._served_by = is_served_at_all(schedule), Servings.of(schedule, visible).by_row()
        self._unconfirmed = {name for past in schedule.scenario.history if past.is_assumed for name in past.orders}
        self._spoilt_earlier = defaultdict[str, list[PastImage]](list)
        for past in schedule.scenario.history:
            for name in past.orders if past.outcome != "taken" else ():
                self._spoilt_earlier[name].append(past)

    def of(self, target: int, rows: Ints) -> Outcome:
        """`rows` are those of its images that the report shows."""
        schedule, useful = self._schedule, self._prospects.useful(target, rows)
        is_whole = schedule.served[target] >= schedule.problem.wanted[target]
        level: Literal["whole", "part", "none"] = "whole" if is_whole else "part" if self._has_any[target] else "none"
        lines = [
            *self._earlier_lines(target),
            *self._attempt_lines(target),
            *self._spoilt_lines(target),
            *self._image_lines(target, useful),
            *self._sharing_lines(target, useful),
        ]
        return Outcome(self._status(target), level, lines)

    def _status(self, target: int) -> str:
        served, wanted = self._schedule.served[target], self._schedule.problem.wanted[target]
        if not wanted:
            return "Served earlier"
        gets = self._gets(target)
        if target not in self._prospects.set_back or served >= wanted:
            return gets or "Left out"
        cause = _causes({self._prospects.marks[row] for row in self._spoilt_rows(target)})
        deadline, frozen = self._schedule.scenario.targets[target].stop, self._schedule.scenario.planning.frozen
        sequel = "too late to plan again" if deadline and frozen and deadline <= frozen.until else "to be planned again"
        return f"{gets}; some {cause}: {sequel}" if gets else f"{cause.capitalize()}: {sequel}"

    def _gets(self, target: int) -> str:
        served, wanted = self._schedule.served[target], self._schedule.problem.wanted[target]
        is_done = self._prospects.is_done(target)
        if (own := self._collections.get(target)) and own.collected_percent:
            word = "Not complete" if not self._has_any[target] else "Collected" if is_done else "Planned"
            return f"{word}: {percent_text(own.collected_percent)}"
        if not self._has_any[target]:
            return ""
        word, asked = (
            "Taken" if is_done else "Planned",
            getattr(self._schedule.scenario.targets[target], "repeats", 1) or 1,
        )
        return word if served >= wanted else f"{word}: {asked - wanted + served:,.0f} of {asked:,} images"

    def _noun(self, target: int) -> str:
        return (
            "view" if self._schedule.problem.views[target] > 1 else "strip" if target in self._collections else "image"
        )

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

    def _attempt_lines(self, target: int) -> list[str]:
        if not (spoilt := self._spoilt_earlier.get(self._schedule.scenario.targets[target].name)):
            return []
        what, last = counted(len(spoilt), f"earlier {self._noun(target)}"), max(p.image.span_utc_s[0] for p in spoilt)
        cause = _causes({past.outcome for past in spoilt})
        return [f"{what} {cause}, {'the last ' * (len(spoilt) > 1)}on {minute_text(last)}"]

    def _spoilt_rows(self, target: int) -> list[int]:
        return sorted(self._prospects.spoilt.intersection(self._schedule.credit.rows.get(target, ())))

    def _spoilt_lines(self, target: int) -> list[str]:
        if not (rows := self._spoilt_rows(target)):
            return []
        cause = _causes({self._prospects.marks[row] for row in rows})
        return [f"{counted(len(rows), self._noun(target))} {cause} {self._when(np.array(rows), 'on')}"]

    def _when(self, rows: Ints, preposition: str) -> str:
        first, last = map(minute_text, self._schedule.replay.start_utc_s[rows[[0, -1]]])
        return f"{preposition} {first}" if first == last else f"from {first} to {last}"

    def _image_lines(self, target: int, rows: Ints) -> list[str]:
        schedule, views = self._schedule, int(self._schedule.problem.views[target])
        if views > 1 and len(rows) == views:
            angles = " and ".join(map(convergence_text, schedule.columns["convergence_deg"][rows[1:]]))
            how = "taken on" if self._prospects.are_taken(rows) else "planned for"
            return [f"{SET_NAMES[views].capitalize()} {self._when(rows[:1], how)}", f"Convergence {angles}"]
        is_taken, lines = np.isin(rows, list(self._prospects.marks)), []
        for own, word, preposition in (rows[is_taken], "taken", "on"), (rows[~is_taken], "planned", "for"):
            if target not in self._collections and len(rows) <= _MOST_IMAGES_TOLD:
                starts_utc_s = schedule.replay.start_utc_s[own]
                lines += [f"{word.capitalize()} {preposition} {minute_text(utc_s)}" for utc_s in starts_utc_s]
            elif len(own):
                lines.append(f"{counted(len(own), self._noun(target))} {word} {self._when(own, preposition)}")
        return lines

    def _sharing_lines(self, target: int, rows: Ints) -> list[str]:
        others = np.setdiff1d([each for row in rows.tolist() for each in self._served_by[row]], [target]).astype(int)
        names = [self._schedule.scenario.targets[other].name for other in others]
        return [f"Shares {'its image' if len(rows) == 1 else 'images'} with {names_text(names)}"] if names else []


def _causes(marks: set[str]) -> str:
    return " or ".join(sorted(marks))
