"""The targets' stereo and their terms for strips, as columns that an import reads back."""

from collections.abc import Sequence

import numpy as np

from planner.formats.export.table import Column, Numbers, Texts
from planner.scenario.places import Target

_OF_STEREO = {"stereo_views": "views"} | {key: key for key in ("min_convergence_deg", "max_convergence_deg")}
_FLAGS = ("scan_one_way", "complete_only")
AGILITY_KEYS = (*_OF_STEREO, "scan_azimuth_deg", *_FLAGS)


def agility_columns(targets: Sequence[Target]) -> dict[str, Column]:
    """Those that any target has a value for."""
    columns: dict[str, Column] = {}
    for key in AGILITY_KEYS:
        values = [
            getattr(each.stereo if key in _OF_STEREO else each, _OF_STEREO.get(key, key), None) for each in targets
        ]
        if all(value is None for value in values):
            continue
        if key in _FLAGS:  # As text, since an empty cell is not "no": it leaves the choice to the scenario.
            columns[key] = Texts.listed(["" if flag is None else "yes" if flag else "no" for flag in values])
        else:
            columns[key] = Numbers(np.array(values, dtype=np.float64), 0 if key == "stereo_views" else 3)
    return columns
