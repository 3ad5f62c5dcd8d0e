"""The columns of the table of past images."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from planner.earth.time import duration_text
from planner.formats.history_tables import history_columns, history_targets
from planner.gui.clock import Clock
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


def past_columns(clock: Clock, targets: Sequence[Target] = ()) -> list[Column]:
    further = (
        Column("duration_s", "Duration", "00 min 00 s", duration_text),
        Column("sensor", "Sensor", "Imager_", is_figure=False),
        Column("also_serves", "Also serves", "_" * 40, is_figure=False),
    )
    return with_attributes([*outcome_columns(clock), *further], targets, "target")


def past_values(scenario: Scenario) -> dict[str, Any]:
    values = history_columns(scenario)
    values |= attribute_values(scenario.targets, history_targets(scenario).tolist())
    return values | {
        "outcome": [each.outcome + " (assumed)" * each.is_assumed for each in scenario.history],
        "duration_s": values["stop_utc_s"] - values["start_utc_s"],
    }
