"""How hot a cooling is, and what time and strips are taken to cost in it."""

import numpy as np

from planner.scheduling.search.chain import SearchTables, Solution
from planner.scheduling.search.kernels.state import Manner

# In the values of a usual image.
_FIRST_TEMPERATURE, _LAST_TEMPERATURE, _MOVES_PER_IMAGE_TO_MELT = 0.4, 0.04, 200
_VALUE_OF_TIME = 0.15
# A strip can be cut a little better, which is worth far less than a strip.
_FIRST_FOR_STRIPS, _LAST_FOR_STRIPS = 0.1, 0.001
_STRIP_COST, _TIME_COST = 1.0, 1.0  # In temperatures, for a usual strip.
_PARTIAL_CREDIT, _CREDIT_ENDS = 0.7, 0.8
_MOST_CUTTING = 0.7
_TIE_TEMPERATURE = 0.05


class Cooling:
    """For a plan like this one, which keeps its satellites busy for so long. A short search stays cool."""

    def __init__(
        self, tables: SearchTables, plan: Solution, busy_ms: float, moves: float, *, keeps_slots: bool
    ) -> None:
        own, images = tables.opportunities, max(len(plan.taken), 1)
        values, is_uncut = own["value"] + own["cover_value"], own["is_uncut"] == 1
        whole = values[(values > 0) & ~is_uncut]
        usual = float(np.median(whole)) if len(whole) else 1.0
        cut = plan.cuts["cover_value"] if len(plan.cuts) else values[is_uncut]
        usual_cut = float(np.mean(cut)) if cut.any() else usual
        # How much of the search is about strips.
        self._share = share = min(float(plan.cuts["cover_value"].sum()) / plan.value, 1) if plan.value else 0.0
        share = self._share = share if len(whole) else float(is_uncut.any())
        melting = min(max(moves / images / _MOVES_PER_IMAGE_TO_MELT, 1e-4), 1) ** 0.4
        self._first = melting * (usual * _FIRST_TEMPERATURE) ** (1 - share) * (usual_cut * _FIRST_FOR_STRIPS) ** share
        last = (usual * _LAST_TEMPERATURE) ** (1 - share) * (usual_cut * _LAST_FOR_STRIPS) ** share
        self._last, self._image_ms = min(last, self._first / 4), max(busy_ms / images, 1e3)
        self._value_per_ms = (1 - share) * _VALUE_OF_TIME * usual / self._image_ms
        self._cutting_share = _MOST_CUTTING * max(share, 0.03) * bool(is_uncut.any())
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
