"""A risk control index from the public API alone: one asset and cash, at a target volatility."""

from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import pairwise

from attrs import frozen

import indexspec as ix
from indexspec.methods.accrual import Fixings, day_count_fraction
from indexspec.methods.volatility import log_return, realised_volatility, volatility_exposure


@frozen(kw_only=True)
class RiskControlSpec(ix.Spec):
    asset: str
    target: Decimal
    windows: tuple[int, ...]
    lag: int
    spread: Decimal


@frozen(kw_only=True)
class RiskControlState:
    date: date
    level: Decimal
    close: Decimal
    returns: tuple[Decimal, ...]


@ix.clause("risk-control/exposure")
def exposure(returns: tuple[Decimal, ...], spec: RiskControlSpec) -> Decimal:
    """w = min(1, target / the largest volatility up to t - lag). `returns` end on t - 1."""
    known = returns[: len(returns) - spec.lag + 1]
    volatility = max(realised_volatility(known[-days:], 252) for days in spec.windows)
    return volatility_exposure(spec.target, volatility, Decimal(1))


@ix.clause("risk-control/level")
def next_level(level: Decimal, weight: Decimal, move: Decimal, interest: Decimal) -> Decimal:
    """I(t) = I(t-1) x (1 + w x the asset's return + (1 - w) x interest)."""
    return level * (1 + weight * move + (1 - weight) * interest)


class RiskControl(ix.Guideline[RiskControlSpec, RiskControlState]):
    spec_type = RiskControlSpec
    state_type = RiskControlState
    tables = {"rates": ix.NotionalRate}  # noqa: RUF012

    def first_step(self, day: date) -> ix.Step[RiskControlState]:
        first = self.calendar.shift(day, -max(self.spec.windows) - self.spec.lag + 1)
        closes = [self.close(one) for one in self.calendar.between(first, day)]
        returns = tuple(log_return(close, previous) for previous, close in pairwise(closes))
        return self.publish(day, self.spec.require_base_level(), returns)

    def step(self, state: RiskControlState, day: date) -> ix.Step[RiskControlState]:
        rate, close = self.fixings.require(state.date), self.close(day)
        interest = (rate.fraction + self.spec.spread) * day_count_fraction(state.date, day, 360)
        weight = exposure(state.returns, self.spec)
        level = next_level(state.level, weight, close / state.close - 1, interest)
        return self.publish(day, level, (*state.returns[1:], log_return(close, state.close)))

    def holdings(self, state: RiskControlState) -> ix.Holdings:
        asset, invested = self.spec.asset, exposure(state.returns, self.spec) * state.level
        shares = {asset: invested / state.close, "cash": state.level - invested}
        return ix.Holdings(date=state.date, shares=shares, prices={asset: state.close, "cash": 1})

    @cached_property
    def fixings(self) -> Fixings:
        return Fixings(self.data.rates)

    def close(self, day: date) -> Decimal:
        return self.data.require_prices().require_closes(day, [self.spec.asset])[self.spec.asset]

    def publish(
        self, day: date, level: Decimal, returns: tuple[Decimal, ...]
    ) -> ix.Step[RiskControlState]:
        state = RiskControlState(date=day, level=level, close=self.close(day), returns=returns)
        published = ix.Level(date=day, value=ix.rounded(level, self.spec.level_places))
        return ix.Step(state=state, level=published)
