"""What came of reading a file of orbits."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from difflib import get_close_matches
from typing import NamedTuple

import numpy as np

from planner.formats.report import Report
from planner.orbits.elements import Elements
from planner.orbits.ephemeris import EphemerisPropagator
from planner.scenario.orbit import EphemerisOrbit, OmmOrbit, TleOrbit
from planner.support.errors import InputError


class Entry(NamedTuple):
    name: str
    catalog_number: int | None
    epoch: datetime
    inclination_deg: float
    eccentricity: float
    # A TLE stays two lines until it is wanted, since most of a catalogue never is.
    source: tuple[str, str] | OmmOrbit | EphemerisOrbit

    @property
    def orbit(self) -> TleOrbit | OmmOrbit | EphemerisOrbit:
        return TleOrbit(line1=self.source[0], line2=self.source[1]) if isinstance(self.source, tuple) else self.source


@dataclass
class OrbitImport(Report):
    entries: list[Entry] = field(default_factory=list)

    def add_omm(self, omm: OmmOrbit) -> None:
        name = omm.object_name or unnamed(omm.catalog_number or omm.object_id)
        self.entries.append(Entry(name, omm.catalog_number, omm.epoch, omm.inclination_deg, omm.eccentricity, omm))

    def add_ephemeris(self, name: str, orbit: EphemerisOrbit) -> None:
        propagator = EphemerisPropagator(orbit)
        position_km, velocity_km_s = propagator.states_teme(np.array([propagator.epoch_utc_s]))
        first = Elements.from_state(position_km[0], velocity_km_s[0])
        self.entries.append(
            Entry(name, None, orbit.epoch, math.degrees(first.inclination_rad), first.eccentricity, orbit)
        )


def unnamed(number: object) -> str:
    return "Object" if number is None else f"Object {number}"


def chosen_entries(entries: Sequence[Entry], wanted: Sequence[str]) -> list[Entry]:
    """Those with one of the wanted numbers or names, in which * is any text; all if none is named.

    Of several element sets for one satellite, the newest is taken.
    """
    chosen = [] if wanted else list(entries)
    for text in wanted:
        pattern = re.compile(".*".join(map(re.escape, text.split("*"))), re.IGNORECASE)
        found = [e for e in entries if pattern.fullmatch(e.name) or str(e.catalog_number) == text.lstrip("0")]
        if not found:
            similar = get_close_matches(text.upper(), {entry.name for entry in entries}, n=1, cutoff=0.4)
            raise InputError(f"no orbit is called {text!r}" + (f"; did you mean {similar[0]!r}?" if similar else ""))
        chosen += found
    newest: dict[object, Entry] = {}
    for entry in chosen:
        key = entry.name, entry.catalog_number or id(entry)
        newest[key] = max(newest.get(key, entry), entry, key=lambda each: each.epoch)
    return list(newest.values())
