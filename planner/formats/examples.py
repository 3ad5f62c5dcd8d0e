"""Worked scenarios that start today."""

import json
from datetime import timedelta
from functools import cache
from typing import Any, NamedTuple

from planner.earth.time import start_of_today
from planner.formats.gazetteer import named_place
from planner.formats.missions import missions
from planner.scenario.model import Scenario
from planner.scenario.plan import Planning
from planner.support.files import RESOURCES

NEW_PLANNING = Planning(share_images=True)  # A file that does not name the key keeps its old meaning.


class Example(NamedTuple):
    """Its file is a scenario with a `lesson`, `hours` for its times, no epochs, and perhaps `places` and `missions`.

    The missions may be given `limits`, which are keys of a satellite, and a `data_gbit_s`.
    """

    title: str
    lesson: str
    values: dict[str, Any]

    def scenario(self) -> Scenario:
        values, start = dict(self.values), start_of_today()
        names = values.pop("missions", [])
        satellites: list[Any] = [
            missions()[name].nominal_satellite(start, 360 * k / len(names)) for k, name in enumerate(names)
        ]
        limits, data_gbit_s = values.pop("limits", {}), values.pop("data_gbit_s", None)
        satellites = [
            each.changed(sensors=[sensor.changed(data_gbit_s=data_gbit_s) for sensor in each.sensors], **limits)
            for each in satellites
        ]
        satellites += [each | {"orbit": each["orbit"] | {"epoch": start}} for each in values.pop("satellites", [])]
        places = [named_place(name)[0].target() for name in values.pop("places", [])]
        values |= {"targets": [*values.get("targets", []), *places], "planning": NEW_PLANNING}
        return Scenario(start=start, stop=start + timedelta(hours=values.pop("hours")), satellites=satellites, **values)


@cache
def examples() -> list[Example]:
    files = [json.loads(path.read_bytes()) for path in sorted((RESOURCES / "examples").glob("*.json"))]
    return [Example(values["name"], values.pop("lesson", ""), values) for values in files]


def blank() -> Scenario:
    return Scenario(start=start_of_today(), stop=start_of_today() + timedelta(days=1), planning=NEW_PLANNING)
