"""A new kind of index from the public API alone: each month, the three highest-priced stocks."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from attrs import frozen

import indexspec as ix


@frozen(kw_only=True)
class TopThreeSpec(ix.Spec):
    weights: tuple[Decimal, ...]


@ix.clause("top-three/selection")
def target_weights(closes: Mapping[str, Decimal], spec: TopThreeSpec) -> dict[str, Decimal]:
    """The highest closes take the spec's weights, in order."""
    ranking = sorted(closes, key=lambda id: (-closes[id], id))
    return dict(zip(ranking, spec.weights, strict=False))


class TopThree(ix.Guideline[TopThreeSpec, ix.Holdings]):
    spec_type = TopThreeSpec
    state_type = ix.Holdings

    def first_step(self, day: date) -> ix.Step[ix.Holdings]:
        return self.close(day, self.spec.require_base_level(), kept={})

    def step(self, state: ix.Holdings, day: date) -> ix.Step[ix.Holdings]:
        closes = self.data.require_prices().require_closes(day, state.shares)
        value = sum((state.shares[id] * close for id, close in closes.items()), Decimal(0))
        return self.close(day, value, state.shares if day.month == state.date.month else {})

    def holdings(self, state: ix.Holdings) -> ix.Holdings:
        return state

    def close(self, day: date, value: Decimal, kept: Mapping[str, Decimal]) -> ix.Step[ix.Holdings]:
        prices, shares = self.data.require_prices(), kept
        closes = prices.require_closes(day, prices.ids)
        if not kept:
            month_end = prices.require_closes(self.calendar.shift(day, -1), prices.ids)
            weights = target_weights(month_end, self.spec)
            shares = {id: weight * value / closes[id] for id, weight in weights.items()}
        state = ix.Holdings(date=day, shares=shares, prices=closes)
        level = ix.Level(date=day, value=ix.rounded(value, self.spec.level_places))
        return ix.Step(state=state, level=level, rebalanced=not kept)
