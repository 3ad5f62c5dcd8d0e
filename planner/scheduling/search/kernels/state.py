"""What the compiled search reads, and what it changes."""

from typing import NamedTuple

import numpy as np

from planner.scheduling.kernels.records import Table, fields
from planner.support.arrays import Ints

# How often an opportunity is taken, and how often its cover is counted. Those that may differ are linked by `next`,
# from the last row.
USE = np.dtype(fields("", small="taken counted next is_remembered"))
UNLISTED = -2
# How a first plan cuts an area. Mowing from one side leaves no slivers. Where time is short it pays better to pick the
# richest strips, along the area's length or along the track.
NO_GREED, MOW, PICK, PICK_ALONG_TRACK = range(4)


class Shared(NamedTuple):
    """By all chains; but one that cuts strips has its own opportunities, with spare rows at the end."""

    opportunities: Table
    request_opportunities: Ints  # By request.
    slots: Table  # By station and time.
    in_contact: Ints  # Satellites, by slot.
    satellite_slots: Ints  # By satellite and time.
    contested: Ints  # The slots whose owner can matter.
    has_groups: bool
    first_uncut_request: int
    first_cut_cover: int
    cover_room: int  # What the covers of a move's strips may need.


class Draft(NamedTuple):
    satellites: Table
    requests: Table
    acquisitions: Table
    owners: Ints  # A satellite for each slot, or `NONE`.
    steps: Table  # Of the supply of every level.
    uses: Table
    areas: Table  # Of the coverage.


class Copy(NamedTuple):
    """What it takes to bring a draft back."""

    satellites: Table
    acquisitions: Table
    owners: Ints
    totals: Table  # Of the coverage.


class Manner(NamedTuple):
    """Of a batch of moves."""

    temperature: float  # A loss of so much is accepted about one time in three. At 0, only ties and gains are.
    value_per_ms: float  # Of the satellites' time.
    first_opportunity: int  # Ruins begin in this range. If it is not all, they stay there.
    stop_opportunity: int
    keeps_slots: bool  # Unless there is a gain.
    value_per_strip: float = 0.0  # What a cut strip is taken to cost.
    partial_credit: float = 0.0  # For the ground of an area that counts only when it is complete, and is not.
    cutting_share: float = 0.0  # Of the moves, which begin at a strip.
    tie_temperature: float = 0.0  # As the temperature, among plans of equal value.
    greed: int = NO_GREED
