"""How far a close may lie from its theoretical price, going by the series' own moves."""

import numpy as np

from indexspec.engine.plausibility.series import Ratios, Tally
from indexspec.model.prices import Floats

# Times the usual move. Results and takeover bids do move a stock by 20 of them.
_MULTIPLE = 25
_LEAST = 0.04
# A missed 3-for-2 split is a move of 0.5, and markets rarely make one. It passes only for a
# series so wild that it is few of its usual moves; a missed 2-for-1 split never does.
MOST, _WILD_MULTIPLE, _WILDEST = 0.45, 10, 0.8
# A series shows its volatility after some moves. One that stood still for as long has little.
_FEW_DAYS, _ENOUGH_DAYS, _STILL = 5, 15, 0.26
_MARKET = 10


def usual_moves(tally: Tally) -> Floats:
    """The mean move of a day, or NaN where too few are known."""
    return np.where(tally.moves >= _ENOUGH_DAYS, tally.usual_move, np.nan)


def market_move(moves: Ratios) -> float:
    """The median of one day's moves, where that can be a market's. It is 0 for only a few."""
    known = moves[moves >= 0]
    median = float(np.median(known)) if known.size >= _MARKET else 0
    return median if median < _STILL else 0


def limits(tally: Tally, days: float = 1, market: float = 0) -> Floats:
    """The largest move that passes, over some business days and beside the `market`'s move."""
    usual = np.maximum(tally.usual_move * days**0.5, market)
    most = np.clip(_WILD_MULTIPLE * usual, MOST, _WILDEST)
    own = np.maximum(_MULTIPLE * usual, _LEAST)
    unknown = np.where(tally.days - tally.moves >= _ENOUGH_DAYS, _STILL, MOST)
    # The fewer the moves that it rests on, the more room a series' own limit gets.
    early = np.minimum(own * _ENOUGH_DAYS / np.maximum(tally.moves, 1), unknown)
    early = np.where(tally.moves >= _FEW_DAYS, early, unknown)
    return np.where(tally.moves >= _ENOUGH_DAYS, np.minimum(own, most), early)


def lowest_limits(opening: Tally, days: int) -> Floats:
    """A bound below the limits of the next days, whatever those bring."""
    calmest = opening._replace(moves=opening.moves + days).usual_move
    return np.minimum(np.maximum(_MULTIPLE * calmest, _LEAST), _STILL)
