"""What was read from a file of orbits or targets."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

import numpy as np

from planner.earth.ellipsoid import ELLIPSOIDS
from planner.earth.regions import area_km2
from planner.formats.export.agility_columns import AGILITY_KEYS, agility_columns
from planner.formats.export.attribute_columns import AttributeColumns
from planner.formats.export.table import Column, Numbers, Table, Texts, Times
from planner.formats.orbits.result import Entry
from planner.scenario.constraints import Constraints
from planner.scenario.places import AreaTarget, Target

_ORDER_KEYS = ("start", "stop", *Constraints.model_fields, "repeats", "imaging_s", "min_gap_s")


def orbits_table(entries: Sequence[Entry]) -> Table:
    return Table.of(
        {
            "name": Texts.listed([entry.name for entry in entries]),
            "catalog_number": _numbers((entry.catalog_number for entry in entries), 0),
            "epoch": Times(np.array([entry.epoch.timestamp() for entry in entries])),
            "inclination_deg": _numbers((entry.inclination_deg for entry in entries), 4),
            "eccentricity": _numbers((entry.eccentricity for entry in entries), 8),
        }
    )


def targets_table(targets: Sequence[Target]) -> Table:
    areas_km2 = [area_km2(t.geometry.region, ELLIPSOIDS["wgs84"]) if isinstance(t, AreaTarget) else 0 for t in targets]
    table = Table.of(
        {
            "name": Texts.listed([target.name for target in targets]),
            "kind": Texts.listed([target.kind for target in targets]),
            "lat_deg": _numbers((target.lat_deg for target in targets), 7),
            "lon_deg": _numbers((target.lon_deg for target in targets), 7),
            "height_m": _numbers((target.height_m for target in targets), 2),
            "priority": _numbers((target.priority for target in targets), 4),
            "area_km2": _numbers(areas_km2, 6),
            **_order_columns(targets),
            **agility_columns(targets),
        }
    )
    # Even where no target has a `start`, an attribute of that name must not pass for one.
    return AttributeColumns(targets).after(table, np.arange(len(targets)), (*_ORDER_KEYS, *AGILITY_KEYS))


def _order_columns(targets: Sequence[Target]) -> dict[str, Column]:
    """Those that any target has a value for."""
    columns: dict[str, Column] = {}
    for key in _ORDER_KEYS:
        is_constraint = key in Constraints.model_fields
        values: list[Any] = [getattr(each.constraints if is_constraint else each, key, None) for each in targets]
        first = next((value for value in values if value is not None), None)
        if isinstance(first, datetime):
            columns[key] = Times(np.array([time and time.timestamp() for time in values], dtype=np.float64))
        elif isinstance(first, str):
            columns[key] = Texts.listed([text or "" for text in values])
        elif first is not None:
            columns[key] = _numbers(values, 0 if key == "repeats" else 3)
    return columns


def _numbers(values: Iterable[float | None], decimals: int) -> Numbers:
    return Numbers(np.array(list(values), dtype=np.float64), decimals)
