"""What an order asks of an agile satellite: stereo, a direction of scan, and an area only if it is complete."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from planner.formats.stereo_terms import SET_NAMES, USUAL_CONVERGENCE_DEG, range_text
from planner.formats.targets.numbers import parse_number
from planner.formats.targets.quantities import is_range, parse_bounds_deg
from planner.formats.targets.vocabulary import DEGREE_WORDS, term_of, words_of
from planner.scenario.stereo import convergence_deg_for

RANGE_ROLES = ("min_convergence", "max_convergence", "min_base_to_height", "max_base_to_height")
AREA_KEYS = ("scan_azimuth_deg", "scan_one_way", "complete_only")
_LEEWAY = 0.1  # Round a single figure, which no pass would meet exactly.
_MOST_BASE_TO_HEIGHT, _WIDEST_DEG, _MOST_DEG = 3.0, 120.0, 179.0

# Headings, as their words in lower case. A stem also takes a name that a shapefile cut to ten letters.
_IDLE = {"of", "the", "in", "is", "required", "requested", "wanted", "needed", "y", "n", "yes", *DEGREE_WORDS}
_IMAGING = r"(acq(uisition)?|imag(e|ing|ery)|collect(ion)?|capture|tasking|order|product|зйомки|съемки|продукт\w*)"
_MODE = r"(mode|type|режим|тип|вид)"
_STEREO = r"((tri ?)?stereo(scopic|scopy)?|стерео\w*)"
_CONVERGENCE = (
    r"(stereo )?(conver\w*|stereo(?= angle)|intersection(?= angle))( angles?)?|(кут|угол) (конвергенц\w+|засі?е?чки)"
)
_BASE_TO_HEIGHT = r"(stereo )?(b ?(to |over )?h|base (to |over )?height)( ratio)?"
_HEADINGS = {
    "stereo": rf"({_IMAGING} |{_MODE} |mono (or )?)?{_STEREO}"
    rf"( ({_MODE}|{_IMAGING}|vie\w*|pair|option|mono|{_STEREO}))*",
    "scan_direction": r"(scan|scanning|strip) (direction|dir|azimu\w*|heading|orientation|bearing)"
    r"|(direction|azimuth) (scan|strip)s?|(напрям\w*|направление|азимут) (скан\w+|смуг\w*|полос\w*)",
    "scan_one_way": r"scan one w(ay)?|one way scans?",
    "complete_only": r"complete o(nly)?|only (if |when )?complete|all or nothing"
    r"|(full|complete) (coverage|cover|area|aoi) only|(лише|тільки|только) (повн|полн)\w+( покр\w+)?",
}
_WHOLE_IS_WANTED = re.compile(r"(requires? |needs? )?(full|complete) (coverage|cover)")
_PART_IS_ALLOWED = re.compile(
    r"(allow|accept) partials?( \w+)?|partials? (coverage |delivery |collection )?(ok|allowed|accept\w+)"
)
_OF_PRODUCTS = re.compile(rf"({_IMAGING} )?{_MODE}( {_IMAGING})?|products?|продукт|acquisition|imaging")

# Cells.
_YES = re.compile(r"y|yes|true|t|1|x|✓|✔|\+|required|так|да", re.IGNORECASE)
_NO = re.compile(r"n|no|false|f|0|not required|ні|нет", re.IGNORECASE)
_MONO = re.compile(r"\bmono(scopic)?\b|\bмоно\b|\b(no|non|not|without|без|не)[ -]?(stereo|стерео)", re.IGNORECASE)
_TRIPLET = re.compile(r"\b(tri|triple|3)[ _-]?stereo|\btriplet|\bтри[ -]?стерео|\bтриплет", re.IGNORECASE)
_PAIR = re.compile(r"\bstereo(scopic|pair)?\b|\bстерео", re.IGNORECASE)
_COMPASS_DEG = {"n": 0.0, "ne": 45.0, "e": 90.0, "se": 135.0, "s": 180.0, "sw": 225.0, "w": 270.0, "nw": 315.0}
_COMPASS_WORDS = {
    "n": r"north|північ\w*|пн|север\w*|\bс\b",
    "s": r"south|півд\w*|пд|юг\w*|\bю\b",
    "e": r"east|сх[іо]д\w*|сх|восто\w*|\bв\b",
    "w": r"west|зах[іо]д\w*|зх|запад\w*|\bз\b",
}


def _plain(heading: str) -> list[str]:
    return [word for word in words_of(re.sub(r"\(.*?\)|\[.*?\]", " ", heading)) if word not in _IDLE]


def agility_role(heading: str) -> str | None:
    """The role that a heading names outright."""
    text = " ".join(words := _plain(heading))
    # The end of a range may be told in brackets.
    ends = {term_of(word) for word in words_of(heading)} & {"min", "max", "from", "to"}
    core = " ".join(word for word in words if term_of(word) not in ("min", "max", "period", "limit"))
    core = core.removesuffix(" from").removesuffix(" to")
    for quantity, pattern in ("convergence", _CONVERGENCE), ("base_to_height", _BASE_TO_HEIGHT):
        if re.fullmatch(pattern, core):
            return f"{'min' if ends & {'min', 'from'} and 'max' not in ends else 'max'}_{quantity}"
    # Alone, "full coverage" may be a state and not a wish.
    is_wish = {"required", "requires", "require", "needed", "needs", "wanted"} & set(words_of(heading))
    if _PART_IS_ALLOWED.fullmatch(text) or (is_wish and _WHOLE_IS_WANTED.fullmatch(text)):
        return "complete_only"
    return next((role for role, pattern in _HEADINGS.items() if re.fullmatch(pattern, text)), None)


def is_of_products(heading: str) -> bool:
    """Such a column may name stereo among much else."""
    return agility_role(heading) is None and bool(_OF_PRODUCTS.fullmatch(" ".join(_plain(heading))))


def names_views(text: str) -> bool:
    return any(pattern.search(text.replace("_", " ")) for pattern in (_MONO, _TRIPLET, _PAIR))


def asks_for_stereo(text: str) -> bool:
    return bool(_PAIR.search(text) or _TRIPLET.search(text)) and not _MONO.search(text)


def is_surely_of_stereo(heading: str, cells: Sequence[str]) -> bool:
    """With no column of stereo beside it, a convergence may be a map grid's, and BH a borehole."""
    if re.search(r"stereo|стерео|b\s*[/:]\s*h|base", heading, re.IGNORECASE):
        return True
    is_bounded = {term_of(word) for word in words_of(heading)} & {"min", "max", "period"}
    return bool(is_bounded) or (_plain(heading) != ["bh"] and any(map(is_range, cells)))


def names_stereo_outright(heading: str) -> bool:
    """Unlike "Base height", which may be a cloud's."""
    return bool(re.search(r"stereo|стерео|b\s*[/:]\s*h|base.(to|over)|conver|конверг", heading, re.IGNORECASE))


def parse_views(text: str, heading: str) -> int:
    """1 for mono."""
    spaced = text.replace("_", " ")
    if _MONO.search(spaced):  # Also "mono or stereo", of which the lesser will do.
        return 1
    if _TRIPLET.search(spaced) or _PAIR.search(spaced):
        return 3 if _TRIPLET.search(spaced) else 2
    if count := re.fullmatch(r"([23])([.,]0+)?( ?(views?|images?))?|(pair|пара)|tri|triple", text, re.IGNORECASE):
        return int(count[1] or (2 if count[5] else 3))
    if is_of_products(heading):
        return 2 if text.casefold() == "yes" else 1
    if text.casefold() == "single" or (text == "1" and re.search("vie|mode|type", heading, re.IGNORECASE)):
        return 1
    if _YES.fullmatch(text) or _NO.fullmatch(text):
        is_of_triplets = _TRIPLET.match(heading.strip())
        return 1 if _NO.fullmatch(text) else 3 if is_of_triplets else 2
    raise ValueError(f"{text!r} is none of mono, stereo, tri-stereo, yes, no, 2 or 3")


def parse_flag(text: str, heading: str) -> bool:
    if not (_YES.fullmatch(text) or _NO.fullmatch(text)):
        raise ValueError(f"{text!r} is neither yes nor no")
    return bool(_YES.fullmatch(text)) != bool(_PART_IS_ALLOWED.fullmatch(" ".join(_plain(heading))))


def parse_scan_direction(text: str) -> dict[str, Any]:
    """`N-S` is a line, and `north to south` or `southward` is one way along it."""
    if re.match(r"[\d.,]", text):
        number = re.sub(r"\s*(°|º|deg\w*|град\w*)\.?$", "", text, flags=re.IGNORECASE)
        if not 0 <= (azimuth_deg := parse_number(number, "," if "," in number else ".")) <= 360:
            raise ValueError(f"{text!r} is not an azimuth from 0° to 360°")
        return {"scan_azimuth_deg": azimuth_deg}
    letters, one_way_signs = re.subn(r"\b(?:from|to|на)\b|→|->|wards?\b|bound\b", " ", text.casefold())
    for letter, pattern in _COMPASS_WORDS.items():
        letters = re.sub(pattern, letter, letters)
    letters = re.sub(r"[\W_]", "", letters)
    for name, azimuth_deg in _COMPASS_DEG.items():
        origin = next(each for each, own_deg in _COMPASS_DEG.items() if own_deg == (azimuth_deg + 180) % 360)
        if letters == origin + name or (letters == name and not text.casefold().startswith("from")):
            return {"scan_azimuth_deg": azimuth_deg} | ({"scan_one_way": True} if one_way_signs else {})
    raise ValueError(f"{text!r} is neither an azimuth in degrees nor a line such as N-S")


def parse_convergence(role: str, text: str, heading: str) -> dict[str, float]:
    """The ends that it gives, in degrees, by their roles. A lone figure that is neither end is `about`."""
    quantity = role.partition("_")[2]
    figures = parse_bounds_deg(text, is_upper=role.startswith("max"))
    is_ratio = quantity == "base_to_height"
    if not all(0 <= each <= (_MOST_BASE_TO_HEIGHT if is_ratio else _MOST_DEG) for each in figures if each is not None):
        raise ValueError(f"{text!r} is not {'a B/H from 0 to 3' if is_ratio else 'a convergence from 0° to 179°'}")
    ends = {term_of(word) for word in words_of(heading)} & {"min", "max", "from", "limit"}
    is_end = bool(ends) or _plain(heading)[-1:] == ["to"] or role.startswith("min")
    names = ("min", "max") if is_end or not text[0].isdigit() or None not in figures else ("", "about")
    return {
        f"{name}_{quantity}": round(convergence_deg_for(figure), 3) if is_ratio else figure
        for name, figure in zip(names, figures, strict=True)
        if figure is not None
    }


def settle_stereo(values: dict[str, Any], remark: Callable[[str], None]) -> None:
    """Turn what a row's cells gave into the target's `stereo`. Raises `ValueError`."""
    views = values.pop("stereo_views", None)
    least, most, about = (
        [values.pop(key) for key in (f"{end}_convergence", f"{end}_base_to_height") if key in values]
        for end in ("min", "max", "about")
    )
    if views == 1 and (least or most or about):
        remark("it is mono, so its range of convergence or B/H was not used")
    if views == 1 or not (views or least or most or about):
        return
    if not views:
        remark("a convergence or B/H with no word on stereo was read as a stereo pair")
    views = views or 2
    if about and not (least or most):
        remark(f"one figure for the convergence or B/H was read as a range of ±{_LEEWAY:.0%} round it")
        least, most = ([round(about[0] * factor, 3)] for factor in (1 - _LEEWAY, 1 + _LEEWAY))
    elif about and not most:  # Beside a column for the least, it is the other end.
        most = about
    usual_least_deg, usual_most_deg = USUAL_CONVERGENCE_DEG[views]
    wider_deg = (each for each in (usual_most_deg, _WIDEST_DEG) if each > max(least, default=0))
    most_deg = min(most, default=next(wider_deg, _MOST_DEG))
    least_deg = max(least, default=usual_least_deg if usual_least_deg < most_deg else most_deg / 2)
    if least_deg > most_deg:
        raise ValueError(f"stereo: its least convergence, {least_deg:.3g}°, is above its greatest, {most_deg:.3g}°")
    if not (least and most):
        given = "only one end of its range" if least or most else "no range"
        remark(f"a new {SET_NAMES[views]} with {given} of convergence gets {range_text(least_deg, most_deg)}")
    if views == 3:
        remark("a triplet's range holds from each view to the next, not from the first to the last")
    values["stereo"] = {"views": views, "min_convergence_deg": least_deg, "max_convergence_deg": most_deg}
