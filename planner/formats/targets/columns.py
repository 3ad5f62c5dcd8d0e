"""What a column holds, told by its heading in English, Ukrainian or Russian."""

import re
import unicodedata
from collections.abc import Container, Sequence
from functools import lru_cache

ROLE_LABELS = {
    "name": "Name",
    "lat": "Latitude",
    "lon": "Longitude",
    "lat_lon": "Latitude, longitude",
    "wkt": "Shape as WKT",
    "height": "Height",
    "priority": "Priority",
    "imaging": "Imaging time, s",
}
# For each role, the best headings first. Those in one string are equally good.
_HEADINGS = {
    "name": (
        "name назва название наименование найменування імя имя",
        "target site place ціль цель обєкт объект пункт місце место",
        "city town station title label volcano port airport місто город станція станция",
        "location point object locality точка",
        "id code код",
    ),
    "lat": ("lat latitude широта шир", "y", "φ"),
    "lon": ("lon long lng longitude довгота долгота довг долг", "x", "λ"),
    "lat_lon": ("latlon latlong latlng latitudelongitude coordinates coords координати координаты",),
    "wkt": ("wkt geometry geom wktgeom thegeom",),
    "height": ("height elevation elev altitude alt висота высота", "z h"),
    "priority": ("priority prio пріоритет приоритет",),
    "imaging": ("imaging imagingtime",),
}
_METRES_PER_UNIT = {
    **dict.fromkeys(["m", "м", "metres", "meters", "masl"], 1.0),
    **dict.fromkeys(["km", "км"], 1000.0),
    **dict.fromkeys(["ft", "feet", "фт"], 0.3048),
}
_UNIT_WORDS = {*_METRES_PER_UNIT, "deg", "degrees", "dd", "dms", "decimal", "wgs", "град", "s", "sec", "с"}
_TOLD_BY_ONE_WORD = ("name", "lat", "lon", "height", "priority")


@lru_cache(maxsize=1024)
def _words(heading: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", heading))
    return re.findall(r"[^\W\d_]+", re.sub("['’ʼ]", "", spaced.casefold()))


def _rank(words: list[str], role: str) -> float | None:
    """Lower is a better match. A heading like `Volcano Name` comes just after `Name`."""
    bare = "".join(word for word in words if word not in _UNIT_WORDS)
    for rank, headings in enumerate(_HEADINGS[role]):
        if bare in headings.split():
            return rank
    # As one word among others, `alt` is as often "alternative".
    if role in _TOLD_BY_ONE_WORD and len(words) <= 5 and set(words) & set(_HEADINGS[role][0].split()) - {"alt"}:
        # `admin_name` or `country name` must not beat `city`.
        names_target = role != "name" or set(words) & set(" ".join(_HEADINGS[role][1:4]).split())
        return 0.5 if names_target else 3.5
    return None


def candidates(headings: Sequence[str]) -> dict[str, list[int]]:
    """For each role that has any, the columns that fit it best: more than one if they fit equally."""
    ranked: dict[str, dict[int, float]] = {}
    for column, heading in enumerate(headings):
        words = _words(heading)
        ranks = {role: rank for role in _HEADINGS if (rank := _rank(words, role)) is not None}
        if "lat" in ranks and "lon" in ranks:
            ranks = {"lat_lon": 0}
        if ranks:
            role = min(ranks, key=ranks.__getitem__)
            ranked.setdefault(role, {})[column] = ranks[role]
    best = {role: [c for c in ranks if ranks[c] == min(ranks.values())] for role, ranks in ranked.items()}
    if "lat" in best and "lon" in best:
        best.pop("lat_lon", None)
        best.pop("wkt", None)
    return best


def locates(roles: Container[str]) -> bool:
    return ("lat" in roles and "lon" in roles) or "lat_lon" in roles or "wkt" in roles


def split_length_unit(text: str, heading: str) -> tuple[str, float | None]:
    """A length's number, and metres per unit: of the cell's own unit, else the heading's."""
    match = re.fullmatch(r"(.*?)\s*([^\W\d_]+)\.?", text)
    if match and match[2].casefold() in _METRES_PER_UNIT:
        return match[1], _METRES_PER_UNIT[match[2].casefold()]
    return text, next((_METRES_PER_UNIT[word] for word in _words(heading) if word in _METRES_PER_UNIT), None)
