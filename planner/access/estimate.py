"""A guess at the number of windows, to refuse a hopeless search before it fills the memory."""

from collections.abc import Callable, Sequence
from datetime import timedelta
from typing import TypeVar

from planner.access.windows import Windows
from planner.scenario.model import Scenario
from planner.scenario.places import PointTarget
from planner.support.limits import WINDOWS

_Item = TypeVar("_Item")
_MOST_A_DAY = 20  # Of one sensor on one target.
_SATELLITES, _TARGETS, _DAYS = 16, 500, 4
_DOUBT = 1.5


def require_room(scenario: Scenario, search: Callable[[Scenario], Windows]) -> None:
    """Searches a few satellites, targets and days of a large scenario, and scales up."""
    span, sensors = scenario.stop - scenario.start, sum(len(each.sensors) for each in scenario.satellites)
    if sensors * len(scenario.targets) * (1 + _MOST_A_DAY * span / timedelta(days=1)) <= WINDOWS.most:
        return
    points = [each for each in scenario.targets if isinstance(each, PointTarget)]
    satellites, targets = _spread(scenario.satellites, _SATELLITES), _spread(points, _TARGETS)
    length, count = min(timedelta(days=1), span / _DAYS), 0.0
    for number in range(_DAYS if points else 0):
        start = scenario.start + (span - length) * (number + 0.5) / _DAYS
        pilot = search(scenario.changed(start=start, stop=start + length, satellites=satellites, targets=targets))
        # One that is cut short may be the same window in every sample.
        cut = pilot.raw("clipped").sum()
        count += ((len(pilot) - cut) * (span / length) + cut) / _DAYS
    count *= len(scenario.satellites) / len(satellites) * len(points) / max(len(targets), 1)
    WINDOWS.require(count / _DOUBT, f"the scenario would have about {float(f'{count:.2g}'):,.0f} windows,")


def _spread(items: Sequence[_Item], most: int) -> Sequence[_Item]:
    return items[:: -(-len(items) // most) or 1]
