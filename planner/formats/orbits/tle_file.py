"""Files of TLEs, with or without name lines."""

import re

from planner.formats.orbits.result import Entry, OrbitImport, unnamed
from planner.scenario.orbit import TleOrbit
from planner.scenario.tle import checksum_fault, clean_line, tle_head

# Looser than the parser, so that a damaged line is reported and not taken for a name.
_ELEMENT_LINE = re.compile(r"[12] +[A-Z]?\d{1,5}[A-Z]? .{12,}")


def has_tle(text: str) -> bool:
    return any(
        _ELEMENT_LINE.match(line) and len(line) > 55 and line.count(".") >= 2
        for line in map(clean_line, text[:20_000].split("\n"))
    )


def read_tles(text: str) -> OrbitImport:
    result = OrbitImport()
    name: tuple[int, str] | None = None
    first: tuple[int, str] | None = None
    for number, line in enumerate([*map(clean_line, text.split("\n")), "#end"], start=1):
        kind = line[0] if _ELEMENT_LINE.match(line) else "name"
        if not line or (line[0] == "#" and line != "#end"):
            continue
        if first and kind != "2":
            result.skip(f"line {first[0]}", "this TLE has no second line")
            name = first = None
        if kind == "1":
            first = number, line
        elif kind == "2":
            if first:
                _add(result, name[1] if name else "", first, (number, line))
            else:
                result.skip(f"line {number}", "this TLE has no first line")
            name = first = None
        else:
            if name:
                result.skip(f"line {name[0]}", f"no TLE follows {name[1][:60]!r}")
            name = number, line.removeprefix("0 ").strip()
    return result


def _add(result: OrbitImport, name: str, *lines: tuple[int, str]) -> None:
    (first_number, line1), (_, line2) = lines
    try:
        head = tle_head(line1, line2)
        # Only an unusual one needs the full check, which is slow for a whole catalogue.
        if (
            head.ephemeris_type
            or head.inclination_deg > 180
            or not 0.1 < head.mean_motion_rev_day < 17
            or head.epoch.year < 1958
        ):
            TleOrbit(line1=line1, line2=line2)
    except ValueError as fault:
        result.skip(f"line {first_number}", fault)
        return
    result.notes += [f"line {number} {doubt}" for number, line in lines if (doubt := checksum_fault(line))]
    result.entries.append(Entry(name or unnamed(head.catalog_number), *head[:4], (line1, line2)))
