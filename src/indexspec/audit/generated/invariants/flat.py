"""At theoretical ex-prices and otherwise constant prices, the level is flat."""

import contextlib
import datetime
import math
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from attrs import evolve

from indexspec.audit.generated import terms
from indexspec.audit.generated.invariants.trial import BrokenError, Trial
from indexspec.audit.generated.market import Happening, Market
from indexspec.audit.generated.scenario import Scenario
from indexspec.audit.generated.settings.base import Allowance, Setting
from indexspec.audit.generated.story import first_id
from indexspec.engine.loop import bind, steps
from indexspec.model.clause import exact
from indexspec.model.errors import IndexSpecError


class _Close(NamedTuple):
    """A level, and the basket behind it. The `weights` are unknown after a closing rebalance."""

    day: datetime.date
    level: float
    shares: Mapping[str, Decimal]
    weights: Mapping[str, float] | None


def flat(trial: Trial) -> None:
    """Each level is the one before, less fees, within rounding and the guideline's allowances."""
    still = Scenario(evolve(trial.story, still=True))
    trial.compared = still.folder
    market, setting = still.market, trial.setting
    allowances = [*setting.allowances(market), *_payouts(market, setting)]
    rounding = setting.rounding(market)
    for eve, close in pairwise(_closes(trial, still)):
        if not (eve.level and close.level):
            continue  # all that is held counts as zero
        due = [one for one in allowances if one.first <= close.day and one.last > eve.day]
        least, most = _bounds(due, close)
        if len(due) == 1 and (growth := _lone_payout(market, setting, eve, close)):
            least = most = growth
        growth = close.level / eve.level / setting.after_fees((close.day - eve.day).days)
        slack = (rounding + trial.unit(min(eve.level, close.level))) * max(growth, 1)
        if not least - slack <= growth <= most + slack:
            allowed = f"{least - 1:+.4%} to {most - 1:+.4%}" if due else "nothing"
            raise BrokenError(
                f"on {close.day} the level goes from {eve.level} to {close.level}: "
                f"{growth - 1:+.4%} after fees, where the guideline allows {allowed}"
            )


@exact
def _closes(trial: Trial, still: Scenario) -> list[_Close]:
    """Each day that has a level, up to any error."""
    closes = []
    with contextlib.suppress(IndexSpecError):
        index = bind(still.spec, still.data, trial.guideline)
        for day, step in steps(index):
            if step.level and step.level.value is not None:
                held = index.holdings(step.state).components
                shares = {first_id(one.id): one.shares for one in held}
                weights = {first_id(one.id): float(one.weight) for one in held}
                is_new = step.rebalanced and trial.setting.rebalances_at_close
                level = float(step.level.value)
                closes.append(_Close(day, level, shares, None if is_new else weights))
    return closes


def _bounds(due: Sequence[Allowance], close: _Close) -> tuple[float, float]:
    def fall(one: Allowance) -> float:
        if one.id and one.last == close.day and close.weights:
            return one.fall * close.weights.get(one.id, 0)
        return one.fall

    return 1 - sum(map(fall, due)), 1 + sum(one.rise for one in due)


def _payouts(market: Market, setting: Setting) -> Iterator[Allowance]:
    """What the index leaves out of a payout shows on the ex-date, or once the stock trades again.

    Until then its carried price is too high, so the index gains if it is paid in that stock.
    """
    for one in market.of_kind(*terms.ACTIONS):
        id, day = one.episode.id, one.episode.day
        if part := setting.left_out(market.story.spec, one.episode):
            size = part * (one.before - one.after) / _price_left(market, one)
            last = setting.shown_by(market, id, day)
            if last == day and day in market.closes.get(id, ()) and market.is_listed(id, day):
                yield Allowance(day, day, size, 0, id)
            else:
                yield Allowance(day, last, size, size)


def _price_left(market: Market, payout: Happening) -> float:
    """Its ex-price, less the day's later falls. A reverse split gives none of that back."""
    day, id = payout.episode.day, payout.episode.id
    own = [x for x in market.of_kind(*terms.ACTIONS) if (x.episode.day, x.episode.id) == (day, id)]
    later = own[own.index(payout) + 1 :]
    return payout.after * math.prod(min(x.after / x.before, 1) for x in later)


def _lone_payout(market: Market, setting: Setting, eve: _Close, close: _Close) -> float | None:
    """If a payout is all that happens between two closes, the level's growth is known exactly."""
    since = [one for one in market.happenings if eve.day < one.episode.day <= close.day]
    if len(since) != 1 or not (eve.weights and close.weights):
        return None
    (one,), id = since, since[0].episode.id
    part = setting.left_out(market.story.spec, one.episode)
    is_traded = {eve.day, close.day} <= market.closes.get(id, {}).keys()
    stays = eve.shares.keys() == close.shares.keys()
    if not (part and is_traded and stays and {**eve.shares, id: 0} == {**close.shares, id: 0}):
        return None
    paid = eve.weights.get(id, 0) * (1 - one.after / one.before)
    if one.episode.kind == "stock_dividend":  # fewer shares arrive, and the divisor stays
        return 1 - paid * part
    return (1 - paid) / (1 - paid * (1 - part))
