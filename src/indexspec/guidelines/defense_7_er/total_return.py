"""One day of the Total Return Index."""

from decimal import Decimal

from indexspec.guidelines.common.citing import Cite
from indexspec.guidelines.common.market import Market
from indexspec.guidelines.defense.day.closing import BaseStep
from indexspec.guidelines.defense_7_er import level, volatility
from indexspec.guidelines.defense_7_er.parameters import Defense7Spec
from indexspec.guidelines.defense_7_er.returns import own_growth, total_returns
from indexspec.guidelines.defense_7_er.state import Notes, TotalReturn
from indexspec.model.results import Event


class TotalReturnDay:
    """The Total Return Index from one close to the next."""

    def __init__(
        self,
        market: Market[Defense7Spec],
        previous: TotalReturn,
        base: BaseStep,
        cash_growth: Decimal,
    ) -> None:
        self._market, self._previous, self._cash_growth = market, previous, cash_growth
        self._base = base
        self._value = self._valued(corrected=False)

    def value(self) -> Decimal:
        """The value at corrected prices. The quantities are those that the wrong prices gave."""
        return self._valued(corrected=True) if self._base.state.corrections else self._value

    def rebalanced(self, weight: Decimal, holds_disrupted: bool, notes: Notes) -> TotalReturn:
        """Move to the day's Base Index Weight, leaving disrupted positions as they are."""
        state, held_back = self._base.state, {}
        for id in state.disrupted if holds_disrupted else ():
            held_back[id] = self._held_back(id, weight)
            notes.events.append(
                Event(
                    date=state.date,
                    id=id,
                    kind="units_held",
                    clause=Cite("disruption.held-units").of(self._market.spec),
                    quantity="weight_held_back",
                    before=self._previous.held_back.get(id, Decimal(0)),
                    after=held_back[id],
                )
            )
        base_value = self._base.uncorrected_value
        return TotalReturn(
            value=self._value, base_value=base_value, weight=weight, held_back=held_back
        )

    def _valued(self, *, corrected: bool) -> Decimal:
        previous, base = self._previous, self._base
        growth = (base.value if corrected else base.uncorrected_value) / previous.base_value
        value = level.total_return_value(previous.value, growth, self._cash_growth, previous.weight)
        if not previous.held_back:
            return value
        returns = total_returns(base, corrected=corrected)
        gain = volatility.held_back_return(previous.held_back, returns, self._cash_growth)
        return value + previous.value * gain

    def _held_back(self, id: str, weight: Decimal) -> Decimal:
        previous, base = self._previous, self._base
        in_base = base.state.shares[id] * base.state.prices[id]
        share = previous.weight * in_base / previous.base_value
        if id in previous.held_back:
            share += previous.held_back[id] * own_growth(base, id)
        return volatility.weight_held_back(
            previous.value * share, self._value, weight, in_base / base.uncorrected_value
        )
