"""From a scenario to a checked schedule."""

import logging
import math
import time
from collections.abc import Iterator
from typing import NamedTuple

from planner.access.search import search as search_windows
from planner.scenario.model import Scenario
from planner.scenario.plan import Plan
from planner.scheduling.schedule import Schedule
from planner.scheduling.search import Effort, Search
from planner.scheduling.setting import Setting
from planner.support.cache import Cache
from planner.support.errors import InputError
from planner.support.task import Task

DEFAULT_SECONDS = 10.0
_CACHE_BYTES = 256 << 20
_LEAST_DRAFT_INTERVAL_S = 1.0
_DRAFT_PATIENCE = 12  # Checking drafts takes one part in so many of the time, at most.


class Progress(NamedTuple):
    seconds: float
    value: float


def plan_steps(setting: Setting, effort: Effort, task: Task, *, drafts: bool) -> Iterator[Progress | Schedule]:
    """Ends with the final schedule. Each one that it yields has passed the validator."""
    began = time.monotonic()
    _require_sound_pins(setting, task)
    search = Search(setting, effort, task)

    def checked(greedy_value: float | None) -> Schedule:
        plan = Plan.model_construct(inputs=setting.digest, greedy_value=greedy_value, activities=search.activities())
        schedule = Schedule(setting, plan, task)
        if schedule.breaches:
            raise RuntimeError(
                f"the search broke a rule: {schedule.describe(schedule.breaches[0].row)}. {schedule.breaches[0]}"
            )
        return schedule

    if not setting.is_point.all():
        if drafts:
            yield checked(None)  # Strips take a while to cut.
        search.add_strips()
    checking_began, greedy_value = time.monotonic(), search.value
    if drafts or not setting.is_point.all():  # Only the check knows what strips are worth together.
        first = checked(None)
        first.greedy_value = greedy_value = first.value
    shown_value, shown_at, checking_s = search.value, time.monotonic(), time.monotonic() - checking_began
    yield Progress(shown_at - began, greedy_value)
    if drafts:
        yield first
    for _ in search.improve(setting.reachable_value):
        now = time.monotonic()
        yield Progress(now - began, search.value)
        is_due = now - shown_at > max(_LEAST_DRAFT_INTERVAL_S, _DRAFT_PATIENCE * checking_s)
        if drafts and is_due and search.value > shown_value:
            yield checked(greedy_value)
            shown_value, shown_at = search.value, time.monotonic()
    final = checked(greedy_value)
    yield Progress(time.monotonic() - began, final.value)
    yield final


def _require_sound_pins(setting: Setting, task: Task) -> None:
    """Apart from the recorder, which depends on the downlinks that are yet to be planned."""
    if setting.scenario.planning.pinned:
        pins = Schedule(setting, Plan(inputs=""), task)
        pins.breaches = [breach for breach in pins.breaches if breach.rule != "Recorder"]
        pins.require_valid("pinned images break", "; move or unpin them")


def setting_of(scenario: Scenario, task: Task) -> Setting:
    cache = Cache(_CACHE_BYTES)
    return Setting(search_windows(scenario, task, cache), task, cache)


def make_schedule(setting: Setting, seconds: float | None, iterations: int | None, task: Task) -> Schedule:
    if seconds is None and iterations is None:
        seconds = DEFAULT_SECONDS
    if not (0 <= (seconds or 0) < math.inf and 0 <= (iterations or 0) < math.inf):
        raise InputError("seconds and iterations must be 0 or more")
    for step in plan_steps(setting, Effort(seconds, iterations), task, drafts=False):
        if isinstance(step, Progress):
            task.report(f"Planning: value {step.value:,.6g}", min(step.seconds / seconds, 1) if seconds else None)
    assert isinstance(step, Schedule)
    return step


def find_schedule(scenario: Scenario, *, seconds: float | None = None, iterations: int | None = None) -> Schedule:
    """The best plan found within either limit; with neither, in 10 s. With `iterations` alone it is repeatable.

    Warnings are logged and kept in the result's `warnings`. Raises `InputError`.
    """
    schedule = make_schedule(setting_of(scenario, Task()), seconds, iterations, Task())
    for warning in schedule.warnings:
        logging.getLogger("planner").warning(warning)
    return schedule
