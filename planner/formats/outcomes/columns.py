"""What the columns of a sheet of outcomes hold, told by their headings."""

from collections import defaultdict

from planner.formats.cells import HEADER_SEARCH_ROWS, Row
from planner.formats.targets.dates import zone_in
from planner.formats.targets.headings import role_of
from planner.formats.targets.vocabulary import terms_of, words_of
from planner.support.errors import InputError

# For each role, its headings, best first. Words that may come with any of them are left out.
_HEADINGS = {
    "outcome": "outcome|результат|result|підсумок|итог|mark|status|статус|state|стан|состояние",
    "target": "target|target name|name|target number|box|box name|city|label",
    "order": "",
    "satellite": "satellite|satellite name|spacecraft|platform|mission|ка",
    "sensor": "sensor",
    "time": "start|start time|date time|start date time|timestamp|time|acquired|taken|when",
    "date": "date|start date|date acquired|date taken",
    "activity": "activity",
    "assumed": "assumed",
}
_RANKS = {
    heading: (role, rank) for role, own in _HEADINGS.items() for rank, heading in enumerate(own.split("|")) if heading
}
_IDLE = {"imaging", "actual", "final", "z", "local"}


def columns_in(header: Row) -> dict[str, int]:
    """Raises `InputError` if two columns could as well be the outcome."""
    found = _candidates(header)
    best = sorted(found["outcome"])
    if len(best) > 1 and best[0][0] == best[1][0]:
        raise InputError(f"line {header.line} has two columns of outcomes, {header.cell(best[0][1])!r}; keep one")
    return {role: min(own)[1] for role, own in found.items()}


def header_index(rows: list[Row]) -> int | None:
    """The first row that names an outcome and what it is of."""
    for index, row in enumerate(rows[:HEADER_SEARCH_ROWS]):
        roles = _candidates(row).keys()
        if "outcome" in roles and roles & {"target", "order", "satellite"}:
            return index
    return None


def _candidates(header: Row) -> dict[str, list[tuple[float, int]]]:
    """By role: rank and column."""
    found = defaultdict[str, list[tuple[float, int]]](list)
    for column, heading in enumerate(header.cells):
        if 0 < len(heading) < 200 and (match := _role(heading)):
            found[match[0]].append((match[1], column))
    return found


def _role(heading: str) -> tuple[str, float] | None:
    bare = heading.partition("(")[0].partition(",")[0] or heading  # A zone or a remark may follow.
    terms = [term for term in terms_of(bare) if term not in _IDLE]
    for words in words_of(bare), terms:
        if match := _RANKS.get(" ".join(words)):
            return match
    if (known := role_of(heading)) and known[0] == "order":
        return known
    if terms[:1] in (["order"], ["target"]) and (match := _RANKS.get(" ".join(terms[1:]))) and match[0] == "outcome":
        return "outcome", len(_RANKS) + match[1]
    # A time whose zone is named without brackets must not be passed over.
    return ("time", len(_RANKS)) if terms[:1] in (["time"], ["start"]) and zone_in(heading) else None
