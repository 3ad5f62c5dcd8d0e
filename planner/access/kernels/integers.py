"""Integers to pass to helpers. Numba compiles a helper once more for each plain constant that reaches it."""

from typing import cast

import numpy as np


def integer(value: int) -> int:
    return cast(int, np.int64(value))


ZERO, ONE = integer(0), integer(1)
