"""Damaged files are read or refused with a message; nothing else may come of them."""

import random
import re

import pytest
from target_files import every_format, geojson, zipped
from test_orbit_files import oem_segment, omm_files

from planner import InputError
from planner.formats.archive import is_zip, unpack
from planner.formats.orbits.read import read_orbits
from planner.formats.sniff import kind_of
from planner.formats.targets.options import TargetOptions
from planner.formats.targets.read import examine_targets
from planner.support.task import Task

ROUNDS = 120
JUNK = [
    b"",
    b"\0",
    b"\xff",
    b'"',
    b"\n",
    b",",
    b"-",
    b"1e999",
    b"nan",
    b"null",
    b"[]",
    b"{}",
    b"9" * 30,
    b"0",
    b"180",
    b"<a>",
    b'"x"',
    b"true",
]
SHAPES = [
    {
        "type": "Polygon",
        "coordinates": [[[178, 1], [-179, 1], [-179, 3], [178, 1]], [[179, 1.2], [180, 1.2], [180, 1.5]]],
    },
    {"type": "GeometryCollection", "geometries": [{"type": "LineString", "coordinates": [[1, 2], [3, 4]]}]},
]
TARGET_FILES = every_format() | {
    "shapes": {"file": geojson(*SHAPES, width_km=2, priority=1)},
    "wkt": {"file": b"name;wkt\nA;POLYGON((0 0,1 0,1 1,0 0))\nB;LINESTRING(1 2,3 4)"},
}
ORBIT_FILES = omm_files() | {"oem": oem_segment([0, 60, 120], more="START_TIME = 2026-03-01T00:00:00")}


def damaged(content, rng):
    if is_zip(content) and rng.random() < 0.7:
        members = unpack(content)
        name = rng.choice(sorted(members))
        return zipped(members | {name: damaged(members[name], rng)})
    for _ in range(rng.randint(1, 3)):
        at, tokens = rng.randrange(len(content) + 1), list(re.finditer(rb"[-\w.]+", content))
        how = rng.randrange(4)
        if how == 0 and tokens:
            token = rng.choice(tokens)
            content = content[: token.start()] + rng.choice(JUNK) + content[token.end() :]
        elif how == 1:
            content = content[:at] + bytes([rng.randrange(256)]) + content[at + 1 :]
        else:
            content = content[:at] + rng.choice(JUNK) + content[at + rng.choice([0, 1, 20, 10**9]) :]
    return content


def is_read_or_refused(read):
    try:
        read()
    except InputError as fault:
        return len(str(fault)) > 10
    return True


@pytest.mark.parametrize("style", TARGET_FILES)
def test_targets(style):
    rng, files = random.Random(style), TARGET_FILES[style]
    for _ in range(ROUNDS):
        name = rng.choice(list(files))
        broken = files | {name: damaged(files[name], rng)}
        assert kind_of(broken[name]) in ("targets", "orbits")
        assert is_read_or_refused(lambda broken=broken: examine_targets(broken, TargetOptions(), Task()))


@pytest.mark.parametrize("style", ORBIT_FILES)
def test_orbits(style):
    rng = random.Random(style)
    for _ in range(3 * ROUNDS):
        content = damaged(ORBIT_FILES[style].encode(), rng)
        assert is_read_or_refused(lambda content=content: [entry.orbit for entry in read_orbits(content).entries])
