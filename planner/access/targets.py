"""What targets ask of a window, as the arrays that the kernels take."""

from collections.abc import Sequence

import numpy as np

from planner.scenario.constraints import Constraints
from planner.scenario.places import Target
from planner.sensors.limits import Limits, limits_of
from planner.support.arrays import Floats


class TargetRules:
    """For the targets of one kind."""

    def __init__(self, all_targets: Sequence[Target], kind: type[Target]) -> None:
        self.indices = np.flatnonzero([isinstance(target, kind) for target in all_targets])
        self.targets = targets = [all_targets[index] for index in self.indices.tolist()]
        self.heights_km = np.array([target.height_m / 1e3 for target in targets])
        self._spans_utc_s = np.array(
            [(t.start.timestamp() if t.start else -np.inf, t.stop.timestamp() if t.stop else np.inf) for t in targets]
        )
        # Few targets have constraints of their own, so each distinct set is resolved once.
        distinct: dict[Constraints, int] = {}
        self._own_index = np.array([distinct.setdefault(t.constraints, len(distinct)) for t in targets], dtype=np.int64)
        self._own_constraints = list(distinct)

    def limits(self, inherited: Constraints) -> tuple[Floats, int]:
        """A row of limits for each target, and how many of those rows nothing can meet."""
        distinct: list[Limits] = [limits_of(inherited.overridden_by(own)) for own in self._own_constraints]
        impossible = np.array([limits.are_impossible for limits in distinct])[self._own_index]
        no_inset = np.zeros(len(self.targets))
        return np.column_stack([np.array(distinct)[self._own_index], self._spans_utc_s, no_inset]), int(
            impossible.sum()
        )
