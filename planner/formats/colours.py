"""Colours that the window and printed maps share."""

# After Okabe and Ito, who chose them for colour-blind readers.
SATELLITES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#5d4a9c", "#6b6b2a")
OCEAN, LAND, COAST, BORDER, GRATICULE, INK = "#e2edf5", "#fbf9f2", "#93a4b1", "#cfc9bb", "#c3d2de", "#1c2733"
SWATH_OPACITY = 0.3


def satellite_colour(index: int) -> str:
    return SATELLITES[index % len(SATELLITES)]
