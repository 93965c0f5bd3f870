"""Closes that contradict the corporate actions on file."""

import datetime
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from math import log

import numpy as np

from indexspec.methods.ex_dates import share_ratio
from indexspec.model.actions import CashDividend, CorporateAction, Dividend
from indexspec.model.prices import PricePanel
from indexspec.model.results import Caution

# A missed 3-for-2 split leaves 0.67 of the price; markets rarely do that in a day.
_JUMP = 0.69
# Below this a split's effect cannot be told from a day's ordinary move.
_VISIBLE_SPLIT = log(1.15)


def jumps(
    prices: PricePanel, actions: Mapping[str, Sequence[CorporateAction]]
) -> Iterator[Caution]:
    """A warning for each suspicious close. `actions` holds each id's actions."""
    for row, column in sorted(_suspects(prices, actions)):
        id, day = prices.ids[column], prices.dates[row]
        earlier = prices.last_close(id, day - datetime.timedelta(days=1))
        if earlier is not None:
            yield from jump(prices, id, day, (earlier[0], float(earlier[1])), actions.get(id, ()))


def _suspects(
    prices: PricePanel, actions: Mapping[str, Sequence[CorporateAction]]
) -> set[tuple[int, int]]:
    closes = prices.closes
    missing = np.isnan(closes)
    if missing.any():
        rows = np.where(missing, 0, np.arange(len(closes), dtype=np.int32)[:, None])
        closes = np.take_along_axis(closes, np.maximum.accumulate(rows, axis=0), axis=0)
    with np.errstate(all="ignore"):
        moves = (closes[1:] / closes[:-1]).ravel()
    width = len(prices.ids)
    cells = np.flatnonzero((moves < _JUMP) | (moves > 1 / _JUMP)) + width
    found = {divmod(cell, width) for cell in cells.tolist()}
    for id, column in prices.columns.items():
        for action in actions.get(id, ()):
            # Dividends are nearly all actions, and are passed over without a call.
            if not isinstance(action, Dividend) and share_ratio(action):
                first = bisect_left(prices.dates, action.date)
                later = np.flatnonzero(~missing[first:, column])
                found |= {(first + row, column) for row in later[:1].tolist()}
    return found


def jump(
    prices: PricePanel,
    id: str,
    day: datetime.date,
    earlier: tuple[datetime.date, float],
    actions: Sequence[CorporateAction],
) -> Iterator[Caution]:
    """Compare one close with what the close before it and the actions between them imply."""
    since, before = earlier
    close = prices.close(id, day)
    split, cash = 1.0, 0.0
    for action in (action for action in actions if since < action.date <= day):
        if ratio := share_ratio(action):
            split *= float(ratio[1] / ratio[0])
        elif isinstance(action, CashDividend):
            cash += float(action.amount or 0)
        else:
            return  # its effect on the price is not known here
    expected = before * split - cash
    if close is None or expected <= 0:
        return
    move, surprise = log(close) - log(before), log(close) - log(expected)
    where = prices.source(id, day)
    moved = f"{id} closes at {close} after {before:g}"
    if split and abs(log(split)) > _VISIBLE_SPLIT and abs(move) < abs(surprise):
        message = (
            f"{moved} although a split is on file: are the prices adjusted, or the date wrong?"
        )
        yield Caution(code="split-without-move", message=message, date=day, id=id, source=where)
    elif abs(surprise) > -log(_JUMP):
        message = f"{moved}, which no action on file explains: is one missing, or the close wrong?"
        yield Caution(code="unexplained-move", message=message, date=day, id=id, source=where)
