"""Rounding many closes at once, each as `rounded` would.

A close stands for the decimal that it prints as. It is rounded to whole ticks by comparing it with
the float nearest to the midpoint between two ticks. Below 2^40 ticks that midpoint has at most 14
digits, so it prints as itself; and conversion to float keeps order. The comparison of the floats is
therefore that of the decimals, ties included. Larger closes are left to Decimal.

Most blocks of closes have none near a midpoint. Scaling is off by less than 2^-11 ticks, so the
nearest whole number is then the answer.
"""

import numpy as np
from numpy.typing import NDArray

from indexspec.model.prices import Floats
from indexspec.model.spec import Ties

_MOST_TICKS = 2.0**40
_FAR_FROM_A_TIE = 0.49
FEW_ROUNDINGS = 2.0**-48
"""Twice the relative error of a figure that has been rounded to a float 16 times."""


def is_sure(units: Floats, error: float) -> NDArray[np.bool_]:
    """Which figures round to one whole number anywhere within a relative error. No NaN does."""
    sure: NDArray[np.bool_] = 0.5 - np.abs(units - np.rint(units)) > units * error
    return sure


def leading(holds: NDArray[np.bool_]) -> int:
    """How many are true before the first that is not."""
    return len(holds) if holds.all() else int(holds.argmin())


def in_ticks(closes: Floats, scale: float, ties: Ties) -> Floats:
    """Closes rounded to whole ticks; NaN if missing, and infinite if too large."""
    with np.errstate(all="ignore"):
        scaled = closes * scale
        ticks: Floats = np.rint(scaled)
        scaled -= ticks
        off = np.maximum(scaled.max(initial=0), -scaled.min(initial=0))
        if off < _FAR_FROM_A_TIE and ticks.max(initial=0) < _MOST_TICKS:
            return ticks
        np.floor(closes * scale, out=ticks)
        midpoints = ticks + 0.5
        midpoints /= scale
        up = closes >= midpoints
        if ties == "half_even":
            tied = np.nonzero(closes == midpoints)
            up[tied] = ticks[tied] % 2 == 1
        ticks += up
        ticks[ticks >= _MOST_TICKS] = np.inf
    return ticks
