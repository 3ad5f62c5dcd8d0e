"""A table on its way out, in blocks of typed columns, whatever the format it is bound for."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from planner.support.arrays import Flags, Floats, Ints
from planner.support.task import Task

BLOCK_ROWS = 10_000


class Texts(NamedTuple):
    labels: Sequence[str] | NDArray[np.object_]
    codes: Ints

    @classmethod
    def repeated(cls, label: str, rows: int) -> Self:
        return cls([label], np.zeros(rows, dtype=np.int64))

    @classmethod
    def listed(cls, labels: Sequence[str]) -> Self:
        return cls(labels, np.arange(len(labels)))


class Numbers(NamedTuple):
    values: Floats  # NaN for none.
    decimals: int


class Times(NamedTuple):
    utc_s: Floats  # NaN for none.


Column = Texts | Numbers | Times | Flags


class Table(NamedTuple):
    header: Sequence[str]
    blocks: Callable[[Task], Iterable[Sequence[Column]]]
