"""Colours that the window and printed maps share."""

# After Okabe and Ito, who chose them for colour-blind readers.
SATELLITES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#5d4a9c", "#6b6b2a")
OCEAN, LAND, COAST, BORDER, GRATICULE, INK = "#e2edf5", "#fbf9f2", "#93a4b1", "#cfc9bb", "#c3d2de", "#1c2733"
SWATH_OPACITY, STRIP_OPACITY = 0.3, 0.5
MISSING = "#e0182d"
# From early to late. It shows on light and on dark, and has no red, which is for missing ground.
_DATES = ((126, 72, 204), (44, 120, 226), (18, 176, 180), (76, 184, 64), (232, 196, 16))


def date_colour(place: int, count: int) -> str:
    step, share = divmod(place / (count - 1) * (len(_DATES) - 1) if count > 1 else 1, 1)
    first, second = _DATES[int(step)], _DATES[min(int(step) + 1, len(_DATES) - 1)]
    return "#" + "".join(f"{round(a + (b - a) * share):02x}" for a, b in zip(first, second, strict=True))


def satellite_colour(index: int) -> str:
    return SATELLITES[index % len(SATELLITES)]
