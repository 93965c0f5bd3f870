"""Undo a vendor's adjustment of one security's closes, volumes and dividends."""

import datetime
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import log, prod
from typing import TypeAlias

import numpy as np

from indexspec.files.tables.layouts.vendor_headings import Adjustment
from indexspec.model.prices import Floats

ByDate: TypeAlias = Mapping[datetime.date, Fraction]

_VISIBLE_SPLIT = log(1.2)


def is_split_adjusted(
    adjustment: Adjustment, dates: Sequence[datetime.date], closes: Floats, splits: ByDate
) -> bool:
    """By the vendor's known practice, or else by whether the closes show the largest split."""
    if adjustment not in (Adjustment.LIKELY_SPLITS, Adjustment.UNKNOWN):
        return adjustment is not Adjustment.NONE
    for day, ratio in sorted(splits.items(), key=lambda split: -abs(log(split[1]))):
        before, after = map(_present, np.split(closes, [bisect_left(dates, day)]))
        if abs(log(ratio)) >= _VISIBLE_SPLIT and len(before) and len(after):
            move = log(after[0] / before[-1])
            return abs(move) < abs(move + log(ratio))
    return adjustment is Adjustment.LIKELY_SPLITS


def later_splits(day: datetime.date, splits: ByDate) -> Fraction:
    """How many shares one share of that day has become since."""
    return prod((ratio for ex_date, ratio in splits.items() if ex_date > day), start=Fraction(1))


def undo_dividends(dates: Sequence[datetime.date], closes: Floats, dividends: ByDate) -> None:
    """Yahoo multiplies all closes before an ex-date by 1 - dividend / the close before it."""
    for day in sorted(dividends, reverse=True):
        earlier = closes[: bisect_left(dates, day)]
        if len(before := _present(earlier)):
            earlier *= 1 + float(dividends[day]) / before[-1]


def undo_splits(
    dates: Sequence[datetime.date], closes: Floats, volumes: Floats | None, splits: ByDate
) -> None:
    """Multiply the closes before each split by its ratio, and divide the volumes."""
    factors = np.ones(len(dates))
    for day, ratio in splits.items():
        factors[: bisect_left(dates, day)] *= float(ratio)
    changed = factors != 1
    # Fifteen digits, so that 0.1 x 3 is 0.3.
    closes[changed] = [float(f"{x:.15g}") for x in (closes * factors)[changed].tolist()]
    if volumes is not None:
        volumes[changed] = np.round(volumes / factors)[changed]


def _present(closes: Floats) -> Floats:
    return closes[~np.isnan(closes)]
