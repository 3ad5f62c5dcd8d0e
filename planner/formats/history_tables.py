"""The orders' states and the history, as tables."""

from typing import TYPE_CHECKING, Any

import numpy as np

from planner.formats.export.attribute_columns import AttributeColumns
from planner.formats.export.product import Product
from planner.formats.export.table import Table
from planner.scenario.model import Scenario
from planner.scheduling.daily.order_states import OrderState, order_states
from planner.support.arrays import Ints

if TYPE_CHECKING:
    from planner.scheduling.schedule import Schedule


def history_columns(scenario: Scenario) -> dict[str, Any]:
    history = scenario.history
    spans_utc_s = np.array([each.image.span_utc_s for each in history]).reshape(-1, 2)
    return {
        **{key: [getattr(each.image, key) for each in history] for key in ("target", "satellite", "sensor")},
        "start_utc_s": spans_utc_s[:, 0],
        "stop_utc_s": spans_utc_s[:, 1],
        "outcome": [each.outcome for each in history],
        "assumed": np.array([each.is_assumed for each in history], dtype=bool),
        "also_serves": ["; ".join(each.also_serves) for each in history],
    }


def history_targets(scenario: Scenario) -> Ints:
    """For each past image the index of its target, or −1 if that has been removed."""
    numbers = {each.name: number for number, each in enumerate(scenario.targets)}
    return np.array([numbers.get(each.image.target, -1) for each in scenario.history], dtype=np.int64)


def history_table(scenario: Scenario) -> Table:
    table = Table.of_values(history_columns(scenario))
    return AttributeColumns(scenario.targets).after(table, history_targets(scenario))


def orders_product(schedule: "Schedule") -> Product:
    """Formats with several tables get the history too."""
    targets, states = schedule.scenario.targets, order_states(schedule)
    columns = {key: [getattr(each, key) for each in states] for key in OrderState._fields}
    table = Table.of_values({"target": [each.name for each in targets], **columns}, 2)
    orders = AttributeColumns(targets).after(table, np.arange(len(targets)))
    return Product({"Orders": orders, "History": history_table(schedule.scenario)})
