"""The columns of the table of past images."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from planner.earth.time import duration_text
from planner.formats.history_tables import history_columns, history_targets
from planner.formats.servings import past_strip_numbers
from planner.formats.wording import count_text
from planner.gui.clock import Clock
from planner.gui.schedule.tables import without_unused
from planner.gui.tables.base import Column
from planner.gui.tables.orders import attribute_values, with_attributes
from planner.scenario.model import Scenario
from planner.scenario.places import Target

_ASSUMED = "An image that nobody marked is assumed to be taken. Select it and mark it to say otherwise."


def outcome_columns(clock: Clock) -> list[Column]:
    return [
        Column("target", "Target", "Saint Petersburg_", is_figure=False),
        Column("outcome", "Outcome", "taken (assumed)_", tip=_ASSUMED, is_figure=False),
        Column("satellite", "Satellite", "WORLDVIEW-3 (WV-3)", is_figure=False),
        Column("start_utc_s", "Start, {zone}", "0000-00-00 00:00:00.000", partial(clock.text, milliseconds=True)),
    ]


def past_columns(clock: Clock, targets: Sequence[Target] = (), values: Mapping[str, Any] | None = None) -> list[Column]:
    further = (
        Column("duration_s", "Duration", "00 min 00 s", duration_text),
        Column("sensor", "Sensor", "Imager_", is_figure=False),
        Column("also_serves", "Also serves", "_" * 40, is_figure=False),
    )
    target, outcome, *rest = outcome_columns(clock)
    strip = Column("strip", "Strip", "000", count_text, "Within its area, in order of time.")
    columns = without_unused([target, outcome, strip, *rest, *further], ("strip", "also_serves"), values or {})
    return with_attributes(columns, targets, "target")


def past_values(scenario: Scenario) -> dict[str, Any]:
    values = history_columns(scenario)
    values |= attribute_values(scenario.targets, history_targets(scenario).tolist())
    return values | {
        "outcome": [each.outcome + " (assumed)" * each.is_assumed for each in scenario.history],
        "strip": past_strip_numbers(scenario),
        "duration_s": values["stop_utc_s"] - values["start_utc_s"],
    }
