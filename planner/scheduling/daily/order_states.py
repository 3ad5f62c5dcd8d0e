"""Where each order stands, by the history, the marks and the plan."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

from planner.scenario.history import PastImage
from planner.scenario.model import Scenario
from planner.scenario.places import AreaTarget, Target
from planner.scenario.plan import Outcome
from planner.scheduling.progress import OrderProgress, progress_of

if TYPE_CHECKING:
    from planner.scheduling.schedule import Schedule

State = Literal["open", "planned", "taken", "expired"]
_NO_PROGRESS = OrderProgress(0.0, -math.inf, None)


class OrderState(NamedTuple):
    state: State
    detail: str  # The same for people, with what has happened so far.
    done_percent: float  # By the history.
    taken: int  # These four count images of the history; the assumed ones are among those taken.
    assumed: int
    cloudy: int
    failed: int
    planned: int
    last_taken_utc_s: float  # NaN for none.
    next_image_utc_s: float


class _Planned(NamedTuple):
    starts_utc_s: Sequence[float] = ()
    marks: Sequence[Outcome | None] = ()
    completes: bool = False
    is_broken: bool = False


def is_served(target: Target, progress: OrderProgress | None) -> bool:
    return progress is not None and progress.done >= _wanted(target)


def is_expired(scenario: Scenario, target: Target) -> bool:
    return target.stop is not None and target.stop <= scenario.start


def finished_orders(scenario: Scenario) -> set[str]:
    """Those that the history has served, or whose deadline has passed."""
    progress = progress_of(scenario)
    return {t.name for t in scenario.targets if is_served(t, progress.get(t.name)) or is_expired(scenario, t)}


def order_states(schedule: "Schedule") -> list[OrderState]:
    """For each target."""
    scenario, problem, history = schedule.scenario, schedule.problem, defaultdict[str, list[PastImage]](list)
    for past in sorted(scenario.history, key=lambda each: each.image.start):
        for name in past.orders:
            history[name].append(past)
    marks, broken = {each.image: each.outcome for each in scenario.planning.marks}, {b.row for b in schedule.breaches}
    planned = {
        number: _Planned(
            schedule.replay.start_utc_s[rows].tolist(),
            [marks.get(schedule.activities[row]) for row in rows],
            schedule.served[number] >= problem.wanted[number],
            not broken.isdisjoint(rows),
        )
        for number, rows in schedule.credit.rows.items()
        if rows
    }
    return [
        _state(
            scenario, t, problem.progress.get(t.name, _NO_PROGRESS), history.get(t.name, []), planned.get(k, _Planned())
        )
        for k, t in enumerate(scenario.targets)
    ]


def _wanted(target: Target) -> int:
    return getattr(target, "repeats", None) or 1


def _state(
    scenario: Scenario, target: Target, progress: OrderProgress, images: list[PastImage], plan: _Planned
) -> OrderState:
    outcomes, assumed = [each.outcome for each in images], sum(each.is_assumed for each in images)
    state, detail = _words(scenario, target, progress, images, plan)
    return OrderState(
        state,
        detail,
        100 * min(progress.done / _wanted(target), 1),
        outcomes.count("taken"),
        assumed,
        outcomes.count("cloudy"),
        outcomes.count("failed"),
        plan.marks.count(None),
        progress.last_stop_utc_s if progress.done else math.nan,
        min((at for at, mark in zip(plan.starts_utc_s, plan.marks, strict=True) if not mark), default=math.nan),
    )


def _words(
    scenario: Scenario, target: Target, progress: OrderProgress, images: list[PastImage], plan: _Planned
) -> tuple[State, str]:
    is_area, doubt = isinstance(target, AreaTarget), " (assumed)" * any(each.is_assumed for each in images)
    if is_served(target, progress):
        return "taken", ("collected" if is_area else "taken") + doubt
    if plan.completes and set(plan.marks) == {"taken"}:
        return "taken", ("collected" if is_area else "taken") + doubt
    share = f"{min(max(round(100 * progress.done), 1), 99)}% collected"
    so_far = [(share if is_area else f"{progress.done:,.0f} of {_wanted(target):,} taken") + doubt] * (
        progress.done > 0
    )
    if spoilt := [mark for mark in plan.marks if mark in ("cloudy", "failed")]:
        state: State = "planned" if None in plan.marks and not target.stereo else "open"
        return state, ", ".join([*so_far, f"{spoilt[-1]}: back after the roll"])
    # Any of an area's strips leaves a hole, and any view spoils its set.
    latest = images if is_area else images[-(target.stereo.views if target.stereo else 1) :]
    setback = next((each.outcome for each in reversed(latest) if each.outcome != "taken"), None)
    if plan.marks:
        state, now = "planned", "planned" + " again" * bool(setback) + " in part" * (not plan.completes)
        now += ", but it breaks a rule" * plan.is_broken
    elif is_expired(scenario, target):
        state, now = "expired", "expired"
    else:
        state, now = "open", "back in the queue" if setback else "open"
    return state, ", ".join([*so_far, f"{setback}: {now}" if setback else now])
