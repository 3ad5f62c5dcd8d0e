"""UT1 and polar motion from the IERS table that `astropy-iers-data` ships."""

from functools import cache
from pathlib import Path

import astropy_iers_data
import numpy as np

from planner.earth.time import DAY_S
from planner.support.arrays import Floats

_UNIX_EPOCH_MJD = 40587
_ARCSECOND_RAD = np.pi / 648000


@cache
def _table() -> Floats:
    """Rows of `utc_s`, UT1 − UTC and the pole's x and y, from Bulletin A with its predictions."""
    lines = Path(astropy_iers_data.IERS_A_FILE).read_bytes().splitlines()
    fields = [(s[7:15], s[58:68], s[18:27], s[37:46]) for s in lines if s[58:68].strip()]
    mjd, ut1_s, pole_x, pole_y = np.array(fields).astype(np.float64).T
    table = np.array([(mjd - _UNIX_EPOCH_MJD) * DAY_S, ut1_s, pole_x, pole_y])
    table[2:] *= _ARCSECOND_RAD
    # UT1 − UTC jumps at a leap second; an extra entry keeps the jump from smearing over the day.
    after_leap = np.flatnonzero(np.abs(np.diff(ut1_s)) > 0.5) + 1
    just_before = table[:, after_leap]
    just_before[0] -= 1e-3
    just_before[1] -= np.round(ut1_s[after_leap] - ut1_s[after_leap - 1])
    return np.ascontiguousarray(np.insert(table, after_leap, just_before, axis=1))


def earth_orientation(utc_s: Floats) -> tuple[Floats, Floats, Floats]:
    """UT1 − UTC in seconds and the pole's x and y in radians. Outside the table its ends hold."""
    table_utc_s, ut1_s, pole_x_rad, pole_y_rad = _table()
    return (
        np.interp(utc_s, table_utc_s, ut1_s),
        np.interp(utc_s, table_utc_s, pole_x_rad),
        np.interp(utc_s, table_utc_s, pole_y_rad),
    )
