"""Positions and velocities between samples of both."""

import numpy as np

from planner.support.arrays import Floats, Ints

_MOST_SAMPLES = 4


class HermitePath:
    """Polynomials through up to four samples."""

    def __init__(self, times_s: Floats, position_km: Floats, velocity_km_s: Floats) -> None:
        self.times_s, self._position_km, self._velocity_km_s = times_s, position_km, velocity_km_s
        self._first, self._count = _neighbours(times_s)

    def states(self, elapsed_s: Floats) -> Floats:
        """[position or velocity, instant, xyz]."""
        states = np.empty((2, len(elapsed_s), 3))
        step = np.clip(np.searchsorted(self.times_s, elapsed_s, side="right") - 1, 0, len(self._first) - 1)
        for count in np.unique(self._count[step]):
            rows = self._count[step] == count
            states[:, rows] = self._hermite(elapsed_s[rows], self._first[step[rows]] + np.arange(count)[:, None])
        return states

    def _hermite(self, elapsed_s: Floats, samples: Ints) -> tuple[Floats, Floats]:
        """Newton's divided differences with each sample taken twice. `samples` is [sample, instant]."""
        nodes_s = np.repeat(self.times_s[samples], 2, axis=0)[..., None]
        terms = np.repeat(self._position_km[samples], 2, axis=0)
        terms[2::2] = (terms[2::2] - terms[1:-1:2]) / (nodes_s[2::2] - nodes_s[1:-1:2])
        terms[1::2] = self._velocity_km_s[samples]
        for order in range(2, len(terms)):
            terms[order:] = (terms[order:] - terms[order - 1 : -1]) / (nodes_s[order:] - nodes_s[:-order])
        position_km, velocity_km_s = terms[-1], np.zeros_like(terms[-1])
        for term, node_s in zip(terms[-2::-1], nodes_s[-2::-1], strict=True):
            velocity_km_s = velocity_km_s * (elapsed_s[:, None] - node_s) + position_km
            position_km = position_km * (elapsed_s[:, None] - node_s) + term
        return position_km, velocity_km_s


def _neighbours(elapsed_s: Floats) -> tuple[Ints, Ints]:
    """For each step, the first sample to use and how many.

    Samples crowd together during a burn. Reaching into them from a long step would magnify the
    thrust into kilometres, so a neighbour counts only if its own step is of like length.
    """
    steps_s = np.diff(elapsed_s)
    padded_s = np.pad(steps_s, _MOST_SAMPLES)
    first, count = np.arange(len(steps_s)), np.full(len(steps_s), 2)
    for leftward in True, False, True, False:
        beside_s = padded_s[_MOST_SAMPLES + (first - 1 if leftward else first + count - 1)]
        grows = (beside_s > steps_s / 3) & (beside_s < steps_s * 3) & (count < _MOST_SAMPLES)
        first, count = first - (grows & leftward), count + grows
    return first, count
