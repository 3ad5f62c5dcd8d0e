"""What was read from a file of orbits or targets."""

from collections.abc import Iterable, Sequence

import numpy as np

from planner.earth.ellipsoid import ELLIPSOIDS
from planner.earth.regions import area_km2
from planner.formats.export.table import Numbers, Table, Texts, Times
from planner.formats.orbits.result import Entry
from planner.scenario.places import AreaTarget, Target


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
    return Table.of(
        {
            "name": Texts.listed([target.name for target in targets]),
            "kind": Texts.listed([target.kind for target in targets]),
            "lat_deg": _numbers((target.lat_deg for target in targets), 7),
            "lon_deg": _numbers((target.lon_deg for target in targets), 7),
            "height_m": _numbers((target.height_m for target in targets), 2),
            "priority": _numbers((target.priority for target in targets), 4),
            "area_km2": _numbers(areas_km2, 6),
        }
    )


def _numbers(values: Iterable[float | None], decimals: int) -> Numbers:
    return Numbers(np.array(list(values), dtype=np.float64), decimals)
