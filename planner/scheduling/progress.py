"""What the history has already done for each order."""

import math
from collections import defaultdict
from typing import NamedTuple

import shapely

from planner.earth.ellipsoid import ELLIPSOIDS
from planner.earth.regions import area_km2, united
from planner.scenario.history import PastImage
from planner.scenario.model import Scenario
from planner.scenario.places import AreaTarget, Target
from planner.scheduling.stereo_sets import sets_of

COMPLETE_SHARE = 0.9999  # Outlines are drawn to some tens of metres.


class OrderProgress(NamedTuple):
    done: float  # Images or stereo sets taken; for an area, the share collected.
    last_stop_utc_s: float  # Of those.
    missing: shapely.MultiPolygon | None  # Of an area.


def progress_of(scenario: Scenario) -> dict[str, OrderProgress]:
    """By name, for the targets that the history has images of."""
    images = defaultdict[str, list[PastImage]](list)
    for past in sorted(scenario.history, key=lambda each: each.image.start):
        for name in past.orders:
            images[name].append(past)
    return {each.name: _progress(scenario, each, images[each.name]) for each in scenario.targets if each.name in images}


def _progress(scenario: Scenario, target: Target, images: list[PastImage]) -> OrderProgress:
    sets = [[each] for each in images]
    if target.stereo:  # Images from before the order asked for stereo make no set.
        own_images = {each.image: each for each in images if each.image.target == target.name}
        whole_sets = (own for own in sets_of(scenario, own_images, [target]) if len(own) == target.stereo.views)
        sets = [[own_images[view] for view in own] for own in whole_sets]
    taken = [own for own in sets if all(each.outcome == "taken" for each in own)]
    last_stop_utc_s = max((own[-1].image.span_utc_s[1] for own in taken), default=-math.inf)
    if not isinstance(target, AreaTarget):
        return OrderProgress(len(taken), last_stop_utc_s, None)
    if not taken:
        return OrderProgress(0.0, last_stop_utc_s, target.geometry.region)
    seen = ([each.ground.region if each.ground else shapely.MultiPolygon() for each in own] for own in taken)
    whole, earth = target.geometry.region, ELLIPSOIDS[scenario.earth]
    missing = united([whole.difference(united([shapely.intersection_all(own) for own in seen]))])
    share = max(1 - area_km2(missing, earth) / area_km2(whole, earth), 0.0)
    if share >= COMPLETE_SHARE:
        return OrderProgress(1.0, last_stop_utc_s, shapely.MultiPolygon())
    return OrderProgress(share, last_stop_utc_s, missing)
