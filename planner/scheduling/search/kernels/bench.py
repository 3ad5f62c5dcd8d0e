"""What one chain works with during a move: its random numbers, and the requests that it may put back."""

from typing import NamedTuple

import numpy as np

from planner.scheduling.kernels.records import NEVER, NONE, Table, fields
from planner.scheduling.search.kernels.state import Draft
from planner.support.arrays import Ints
from planner.support.kernels.decorators import helper

# It may use the opportunities from `low` to `high`. For an uncut window, `cut` is a strip that waits with its `gain`.
CANDIDATE = np.dtype(fields("request low high cut rated_at", "noise rating gain"))
TALLY = np.dtype([("random", "u8"), *fields("candidates removed cuts first_free_cover")])
MOST_CANDIDATES, MOST_REMOVED = 400, 32
ANY = 0, NEVER


class Bench(NamedTuple):
    tally: Table  # One record.
    candidates: Table
    removed: Ints  # The cut strips that this move has taken out.
    # The rows of the opportunities that cut strips are kept in. Those in use come first, in the order of their covers.
    cuts: Ints


@helper
def uniform(bench: Bench) -> float:
    """SplitMix64."""
    tally = bench.tally[0]
    tally.random += np.uint64(0x9E3779B97F4A7C15)
    mixed = (tally.random ^ (tally.random >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return ((mixed ^ (mixed >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53


@helper
def between(bench: Bench, first: int, stop: int) -> int:
    return first + int(uniform(bench) * (stop - first))


@helper
def offer(draft: Draft, bench: Bench, request_index: int, among: tuple[int, int]) -> None:
    """A request that is offered twice may use the opportunities between, too. A later view stands for its first."""
    tally, request_index = bench.tally[0], draft.requests[request_index].leader
    request = draft.requests[request_index]
    if request.listed_at < tally.candidates and bench.candidates[request.listed_at].request == request_index:
        candidate = bench.candidates[request.listed_at]
        candidate.low, candidate.high = min(candidate.low, among[0]), max(candidate.high, among[1])
    elif tally.candidates < MOST_CANDIDATES:
        request.listed_at = tally.candidates
        candidate = bench.candidates[request.listed_at]
        candidate.request, candidate.cut, (candidate.low, candidate.high) = request_index, NONE, among
        tally.candidates += 1
