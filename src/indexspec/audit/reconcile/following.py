"""What a difference follows: the prices of some stocks, ex-dates, or the index itself."""

import datetime
from collections.abc import Iterable, Sequence

import numpy as np

from indexspec.audit.reconcile.scene import Scene
from indexspec.model.actions import CashDividend
from indexspec.model.prices import Floats

_DAYS, _FEWEST_DAYS, _BEST = 40, 4, 2
# A stock that accounts for less of a difference's movement than this is not its cause.
FIT = 0.3
# A close that moves further than this, in logarithms, is more likely a split than a move.
_SPLIT = 0.35
# The part of a difference's movement that ex-dates or the index must account for.
_MOSTLY = 0.7


def followed(scene: Scene, among: Iterable[str]) -> list[tuple[str, float]]:
    """The best few stocks, each with the part of the difference's movement that it accounts for."""
    ids, moves, difference = _paths(scene, among)
    fits = _fits(moves.T @ difference, (moves**2).sum(axis=0), difference)
    return [(ids[n], float(fits[n])) for n in np.argsort(-fits, kind="stable")[:_BEST]]


def followed_pairs(scene: Scene, among: Iterable[str]) -> list[tuple[str, str]]:
    """The best few pairs, if one stock has gained the weight that the other lost."""
    ids, moves, difference = _paths(scene, among)
    along, products = moves.T @ difference, moves.T @ moves
    own = np.diag(products)
    fits = _fits(along[:, None] - along, own[:, None] + own - 2 * products, difference)
    rows, columns = np.triu_indices(len(ids), 1)
    best = np.argsort(-fits[rows, columns], kind="stable")[:_BEST]
    return [(ids[rows[n]], ids[columns[n]]) for n in best if fits[rows[n], columns[n]] > FIT]


def moves_on_ex_dates(scene: Scene) -> bool:
    """Whether the difference moves mostly on the ex-dates of the basket, and these are few."""
    days, _, steps = _steps(scene, scene.judge.last)
    actions = scene.setup.data.actions
    paid = {x.date for x in actions if isinstance(x, CashDividend) and x.id in scene.weights}
    on = np.array([day in paid for day in days], dtype=bool)
    is_pattern = _FEWEST_DAYS <= on.sum() <= len(days) / 2
    return bool(is_pattern and steps[on] @ steps[on] > _MOSTLY * (steps @ steps))


def moves_with_the_index(scene: Scene) -> bool:
    """Whether the first days of the difference are in proportion to the index's own returns."""
    days, returns, steps = _steps(scene, scene.n + _DAYS // 2)
    fit = _fits(returns @ steps, returns @ returns, steps)
    return len(days) > 2 * _FEWEST_DAYS and bool(fit > _MOSTLY)


def _steps(scene: Scene, last: int) -> tuple[list[datetime.date], Floats, Floats]:
    """The days after the break, with our return and the other side's less ours."""
    judge, run = scene.judge, scene.run
    places = [n for n in judge.span(scene.day, last) if run.level(judge.days[n])]
    levels = np.array([(run.level(judge.days[n]), judge.values[n]) for n in places], dtype=float)
    ours, theirs = (np.diff(levels, axis=0) / np.maximum(levels[:-1], 1e-30)).T
    return [judge.days[n] for n in places[1:]], ours, theirs - ours


def _fits(along: Floats, length: Floats, difference: Floats) -> Floats:
    fits: Floats = along**2 / np.maximum(length * (difference @ difference), 1e-300)
    return fits


def _paths(scene: Scene, among: Iterable[str]) -> tuple[Sequence[str], Floats, Floats]:
    """Each stock's moves against the basket, a row a day, and those of the difference."""
    judge, run, prices = scene.judge, scene.run, scene.setup.data.require_prices()
    ids = sorted(id for id in among if id in prices.columns)
    # The next review puts the shares right again.
    end = min((x.date for x in scene.result.reviews if x.date > scene.day), default=judge.days[-1])
    places = range(max(scene.n - 1, 0), min(scene.n + _DAYS, len(judge.days)))
    points = [
        (prices.rows[day], float(judge.values[n] / level - 1))
        for n in places
        if (day := judge.days[n]) <= end and day in prices.rows and (level := run.level(day))
    ]
    if len(points) < _FEWEST_DAYS:
        return ids, np.zeros((1, len(ids))), np.zeros(1)
    rows, ratios = zip(*points, strict=True)
    moves = np.diff(np.log(prices.closes[list(rows)]), axis=0)
    moves = np.where(np.abs(moves) < _SPLIT, moves, 0)
    basket = moves @ np.array([scene.weights.get(id, 0.0) for id in prices.ids])
    moves = moves[:, [prices.columns[id] for id in ids]] - basket[:, None]
    steps = np.diff(ratios)
    # The break's own step is left out: it may be an event's, and not a price's.
    moves, steps = moves[1:], steps[1:]
    if np.median(np.abs(steps)) * float(judge.values[scene.n]) > 4 * judge.margin(run):
        return ids, moves, steps
    # Steps that drown in the rounding still add up to a path.
    moves, steps = moves.cumsum(axis=0), steps.cumsum()
    return ids, moves - moves.mean(axis=0), steps - steps.mean()
