"""What OMM and OEM share: keyword lines and times."""

import re
from datetime import UTC, datetime, timedelta

import erfa

from planner.scenario.base import parse_time

_KEYWORD_LINE = re.compile(r"([A-Za-z][A-Za-z0-9_]*)\s*=\s*(.*?)\s*(?:(?<=[\d\s])\[[^\]]*\])?")
_AHEAD_OF_TAI_S = {"TAI": 0.0, "TT": 32.184, "TDT": 32.184, "TDB": 32.184, "GPS": -19.0}


def keyword_line(line: str) -> tuple[str, str] | None:
    """The keyword and the value of `KEY = value [unit]`."""
    if not (match := _KEYWORD_LINE.fullmatch(line)):
        return None
    keyword = match[1].upper()
    # Brackets in a name, as in `OBJECT [DEB]`, are not a unit.
    return keyword, line.partition("=")[2].strip() if keyword == "OBJECT_NAME" else match[2]


def ccsds_time(text: str, system: str = "UTC") -> datetime:
    """UTC, from a calendar date or a day of the year."""
    if by_day := re.fullmatch(r"(\d{4})-(\d{3})(T.*)", text):
        moment = parse_time(f"{by_day[1]}-01-01{by_day[3]}", assumed_zone=UTC) + timedelta(days=int(by_day[2]) - 1)
    else:
        moment = parse_time(text, assumed_zone=UTC)
    if system == "UTC":
        return moment
    if system not in _AHEAD_OF_TAI_S:
        raise ValueError(f"time system {system} is not read; use UTC, TAI, TT, TDB or GPS")
    leap_s = erfa.ufunc.dat(moment.year, moment.month, moment.day, 0.0)[0]
    return moment - timedelta(seconds=float(leap_s) + _AHEAD_OF_TAI_S[system])


def require_earth(centre: str) -> None:
    if centre.upper() != "EARTH":
        raise ValueError(f"its centre is {centre}, not the Earth")
