"""How hot a cooling is, and what time and strips are taken to cost in it."""

import numpy as np

from planner.scheduling.kernels.records import NONE, Table
from planner.scheduling.search.chain import SearchTables, Solution
from planner.scheduling.search.kernels.state import Manner
from planner.support.arrays import Flags

# In the values of a usual image.
_FIRST_TEMPERATURE, _LAST_TEMPERATURE, _MOVES_PER_IMAGE_TO_MELT = 0.4, 0.04, 200
_VALUE_OF_TIME = 0.15
# A strip can be cut a little better, which is worth far less than a strip.
_FIRST_FOR_STRIPS, _LAST_FOR_STRIPS = 0.15, 0.002
_STRIP_COST, _TIME_COST = 1.5, 1.0  # In temperatures, for a usual strip.
_PARTIAL_CREDIT, _CREDIT_ENDS = 0.7, 0.8
_MOST_CUTTING = 0.7
_TIE_TEMPERATURE = 0.3


class Cooling:
    """For a plan like this one, which keeps its satellites busy for so long. A short search stays cool."""

    def __init__(
        self, tables: SearchTables, plan: Solution, busy_ms: float, moves: float, *, keeps_slots: bool
    ) -> None:
        own, images = tables.opportunities, max(len(plan.taken), 1)
        is_part = _are_parts(tables, own)
        whole = (own["value"] + own["cover_value"])[~is_part]
        usual = float(np.median(whole[whole > 0])) if whole.any() else 1.0
        parts = (taken := tables.opportunities_of(plan))["cover_value"][_are_parts(tables, taken)]
        usual_cut = (
            float(np.mean(parts if parts.any() else own["cover_value"][is_part]))
            if own["cover_value"][is_part].any()
            else usual
        )
        # How much of the search is about mosaics.
        share = min(float(parts.sum()) / plan.value, 1) if plan.value else 0.0
        self._share = share = share if whole.any() else float(is_part.any())
        melting = min(max(moves / images / _MOVES_PER_IMAGE_TO_MELT, 1e-4), 1) ** 0.4
        self._first = melting * (usual * _FIRST_TEMPERATURE) ** (1 - share) * (usual_cut * _FIRST_FOR_STRIPS) ** share
        last = (usual * _LAST_TEMPERATURE) ** (1 - share) * (usual_cut * _LAST_FOR_STRIPS) ** share
        self._last, self._image_ms = min(last, self._first / 4), max(busy_ms / images, 1e3)
        self._value_per_ms = (1 - share) * _VALUE_OF_TIME * usual / self._image_ms
        self._cutting_share = _MOST_CUTTING * max(share, 0.03) * bool(len(tables.cut_areas))
        self._manner = Manner(0.0, 0.0, 0, len(own), keeps_slots)

    def at(self, done: float) -> Manner:
        """When this share of it is done."""
        temperature = self._first * (self._last / self._first) ** done
        return self._manner._replace(
            temperature=temperature,
            value_per_ms=self._value_per_ms * (1 - self._share * done)
            + self._share * _TIME_COST * temperature / self._image_ms,
            value_per_strip=_STRIP_COST * temperature * self._share,
            partial_credit=_PARTIAL_CREDIT * max(1 - done / _CREDIT_ENDS, 0.0),
            cutting_share=self._cutting_share,
        )

    def among_ties(self, done: float) -> Manner:
        """Only gains and ties are accepted."""
        return self._manner._replace(
            cutting_share=self._cutting_share, tie_temperature=_TIE_TEMPERATURE * self._share * max(1 - done, 0.0)
        )


def _are_parts(tables: SearchTables, opportunities: Table) -> Flags:
    """Of an area that is cut into strips: its uncut windows, and its strips other than scenes."""
    areas = np.append(tables.ground.flight.windows["area"], NONE)[opportunities["window"]]
    return (opportunities["is_whole"] == 0) & np.isin(areas, tables.cut_areas)
