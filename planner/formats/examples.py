"""Worked scenarios that start today."""

import json
from datetime import UTC, datetime, timedelta

from planner.formats.missions import missions
from planner.scenario.model import Scenario
from planner.support.files import RESOURCES


def start_of_today() -> datetime:
    return datetime.now(UTC).replace(hour=0, minute=0, second=0, microsecond=0)


def example(name: str = "first-look") -> Scenario:
    """An example file is a scenario with `hours` for its times and `missions` for its satellites."""
    values, start = json.loads((RESOURCES / "examples" / f"{name}.json").read_bytes()), start_of_today()
    names = values.pop("missions")
    satellites = [missions()[name].nominal_satellite(start, 360 * k / len(names)) for k, name in enumerate(names)]
    return Scenario(start=start, stop=start + timedelta(hours=values.pop("hours")), satellites=satellites, **values)


def blank() -> Scenario:
    return Scenario(start=start_of_today(), stop=start_of_today() + timedelta(days=1))
