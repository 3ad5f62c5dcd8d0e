"""The images that count only together: the views of a stereo order from one pass."""

import math
from collections.abc import Iterable, Sequence

from planner.earth.ellipsoid import ELLIPSOIDS
from planner.orbits.summary import summarise
from planner.scenario.model import Scenario
from planner.scenario.places import Target
from planner.scenario.plan import Activity

_ONE_PASS = 0.8  # Of a period. The next pass comes no sooner.


def sets_of(scenario: Scenario, activities: Iterable[Activity], orders: Sequence[Target] = ()) -> list[list[Activity]]:
    """The images among them, in order of time. One that is no view of a stereo order is a set by itself.

    Naming their `orders` saves looking through all of the scenario's.
    """
    views = {each.name: each.stereo.views for each in orders or scenario.targets if each.stereo}
    sets, latest, periods_s = list[list[Activity]](), dict[tuple[str, str, str], list[Activity]](), dict[str, float]()
    for image in sorted((each for each in activities if each.is_image), key=lambda each: (each.start, each.stop)):
        own = latest.get(key := (image.target, image.satellite, image.sensor), [])
        if 0 < len(own) < views.get(image.target, 1):
            if image.satellite not in periods_s:
                periods_s[image.satellite] = period_s(scenario, image.satellite)
            if (image.start - own[-1].stop).total_seconds() < _ONE_PASS * periods_s[image.satellite]:
                own.append(image)
                continue
        latest[key] = [image]
        sets.append(latest[key])
    return sets


def with_other_views(scenario: Scenario, images: Sequence[Activity], among: Iterable[Activity]) -> list[Activity]:
    chosen, names = set(images), {each.target for each in images}
    sets = sets_of(scenario, {*images, *(each for each in among if each.target in names)})
    return list(dict.fromkeys([*images, *(each for own in sets if not chosen.isdisjoint(own) for each in own)]))


def period_s(scenario: Scenario, satellite: str) -> float:
    """Infinite for one that the scenario no longer has."""
    orbit = next((each.orbit for each in scenario.satellites if each.name == satellite), None)
    return summarise(orbit, ELLIPSOIDS[scenario.earth]).period_s if orbit else math.inf
