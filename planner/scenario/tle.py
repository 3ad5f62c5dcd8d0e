"""Reading the two lines of a TLE."""

import re
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

# Fields are told by their form, not their column: pasting often changes the spaces between them.
_NUMBER = r"(?P<number>[A-HJ-NP-Z]\d{4}|\d{1,5})"
_DECIMAL = r"\d{0,3}\.\d+"
_LINE_1 = re.compile(
    rf"1 +{_NUMBER}[A-Z]? +(?P<designator>\S.{{0,7}}?)?? *(?<= )(?P<year>\d\d)(?P<day>[ \d]{{2}}\d\.\d{{8}})"
    r" +(?P<ndot>[+-]?\d?\.\d+) +(?P<nddot>[+-]?\d{1,5}[ +-]\d\d?) +(?P<bstar>[+-]?\d{1,5}[ +-]\d\d?)"
    r"(?: (?P<model>\d))?(?: +\d{1,5})?",
    re.ASCII,
)
_LINE_2 = re.compile(
    rf"2 +{_NUMBER} +(?P<inclination_deg>{_DECIMAL}) +(?P<raan_deg>{_DECIMAL}) +(?P<eccentricity>\d{{1,7}})"
    rf" +(?P<arg_perigee_deg>{_DECIMAL}) +(?P<mean_anomaly_deg>{_DECIMAL})"
    r" +(?P<mean_motion_rev_day>\d{0,2}\.\d{8})[ \d]{0,6}",
    re.ASCII,
)
_PLAIN_FIELDS = ("raan_deg", "arg_perigee_deg", "mean_anomaly_deg")
_NEW_YEARS = [datetime(year + (1900 if year >= 57 else 2000), 1, 1, tzinfo=UTC) for year in range(100)]
_ALPHA_5 = "0123456789ABCDEFGHJKLMNPQRSTUVWXYZ"
_LOOK_ALIKES = str.maketrans("\u00a0\u2007\u202f\t\u2212\u2013", "    --", "\ufeff\u200b")
_CHECKSUM_VALUES = bytes(max("0123456789".find(chr(code)), code == ord("-")) for code in range(256))
_FULL_LENGTH = 69


def clean_line(line: str) -> str:
    """Undo what web pages and word processors do to spaces and minus signs."""
    return (line if line.isascii() and "\t" not in line else line.translate(_LOOK_ALIKES)).strip()


class TleHead(NamedTuple):
    catalog_number: int
    epoch: datetime
    inclination_deg: float
    eccentricity: float
    mean_motion_rev_day: float
    ephemeris_type: int


def tle_head(line1: str, line2: str) -> TleHead:
    """Enough to list a TLE, at a third of the cost of `parse_tle`."""
    return _head(_match(_LINE_1, line1, 1), _match(_LINE_2, line2, 2))


def _head(first: re.Match[str], second: re.Match[str]) -> TleHead:
    number = _catalog_number(first["number"])
    if first["number"] != second["number"] and number != (other := _catalog_number(second["number"])):
        raise ValueError(f"the TLE's lines are of different satellites, {number} and {other}")
    if not 0 <= (day := float(first["day"].replace(" ", ""))) < 367:
        raise ValueError(f"the TLE's epoch is on day {day:g} of the year")
    epoch = _NEW_YEARS[int(first["year"])] + timedelta(day - 1)
    inclination, eccentricity, motion = second.group("inclination_deg", "eccentricity", "mean_motion_rev_day")
    return TleHead(number, epoch, float(inclination), int(eccentricity) / 1e7, float(motion), int(first["model"] or 0))


def parse_tle(line1: str, line2: str) -> dict[str, Any]:
    """The mean elements, under the keys of an `omm` orbit."""
    first, second = _match(_LINE_1, line1, 1), _match(_LINE_2, line2, 2)
    return _head(first, second)._asdict() | {
        "bstar": _assumed_point(first["bstar"]),
        "mean_motion_dot": float(first["ndot"]),
        "mean_motion_ddot": _assumed_point(first["nddot"]),
        **{key: float(second[key]) for key in _PLAIN_FIELDS},
    }


def checksum_fault(line: str) -> str | None:
    """What to say of a clean line whose last digit is not its checksum. A line may have none."""
    right = sum(line[:-1].encode(errors="replace").translate(_CHECKSUM_VALUES)) % 10
    if len(line) == _FULL_LENGTH and line[-1] != str(right):
        return f"has checksum {line[-1]}, not {right}; a digit may be mistyped"
    return None


def _match(pattern: re.Pattern[str], line: str, number: int) -> re.Match[str]:
    line = clean_line(line)
    if match := pattern.fullmatch(line):
        return match
    if not line.startswith(f"{number} "):
        cause = f"does not start with '{number} '"
    elif len(line) < _FULL_LENGTH - 1:
        cause = f"is cut short or misses a field: it has {len(line)} characters, not {_FULL_LENGTH}"
    else:
        cause = "has a field that is not a number in the TLE layout"
    raise ValueError(f"TLE line {number} {cause}: {line[:80]!r}")


def _catalog_number(text: str) -> int:
    return int(text) if text.isdigit() else _ALPHA_5.index(text[0]) * 10000 + int(text[1:])


def _assumed_point(text: str) -> float:
    """`-12345-4` stands for −0.12345e−4."""
    digits, exponent = re.split(r"(?=[ +-])", text.lstrip("+-"))
    return float(f"{'-' if text[0] == '-' else ''}0.{digits.zfill(5)}e{exponent.strip()}")
