"""The volatility target on top of the Basket: a day's volatility, level and exposure."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import pairwise
from operator import attrgetter

from attrs import evolve

from indexspec.guidelines.alt_funds_vt.decisions import DeterminedVolatility
from indexspec.guidelines.alt_funds_vt.disruption import amended_volatility
from indexspec.guidelines.alt_funds_vt.exposure import (
    basket_log_return,
    basket_volatility,
    exposure,
    window_volatility,
)
from indexspec.guidelines.alt_funds_vt.financing import SofrBook
from indexspec.guidelines.alt_funds_vt.level import index_level, initial_level, published_level
from indexspec.guidelines.alt_funds_vt.parameters import AltFundsSpec
from indexspec.guidelines.alt_funds_vt.state import AltFundsState, Journal
from indexspec.model.data import MarketData
from indexspec.model.errors import InputError
from indexspec.model.records import NotionalRate


class Overlay:
    """Completes the state of a day whose Basket is known."""

    def __init__(self, spec: AltFundsSpec, data: MarketData) -> None:
        self._spec = spec
        self.sofr = SofrBook(spec, data)
        self._determined = sorted(data.rows(DeterminedVolatility), key=attrgetter("date"))
        for earlier, later in pairwise(self._determined):
            if earlier.covers(later.date):
                cause = f"two volatilities are determined for {later.date}"
                raise InputError(cause, later.source, "End the earlier one before that day")

    def advanced(
        self, previous: AltFundsState, today: AltFundsState, journal: Journal
    ) -> tuple[AltFundsState, Decimal | None, Mapping[str, Decimal]]:
        """The whole state, and from the Start Date the published level and its layers."""
        spec, rules = self._spec, self._spec.volatility
        latest = basket_log_return(today.basket, previous.basket)
        log_returns = (*previous.log_returns, latest)[-max(rules.windows) :]
        layers = {"basket": today.basket, **self._volatilities(log_returns, journal)}
        volatilities = previous.volatilities
        if "volatility" in layers:
            volatilities = (*volatilities, layers["volatility"])[-1 - rules.lag :]
        measured = evolve(today, log_returns=log_returns, volatilities=volatilities)
        if today.date < spec.start:
            return measured, None, layers
        level, rate, doubts = self._level(previous, today, journal)
        value = published_level(level, spec)
        layers["exposure"] = weight = exposure(volatilities, rules)
        if weight != previous.exposure:
            journal.record(
                "exposure", "3.1", quantity="exposure", before=previous.exposure, after=weight
            )
        if rate:
            layers["rate"] = rate.fraction
        kept = value if spec.readings.level_basis == "published" else level
        return evolve(measured, level=kept, exposure=weight, rate_doubts=doubts), value, layers

    def _volatilities(self, log_returns: Sequence[Decimal], journal: Journal) -> dict[str, Decimal]:
        rules, layers = self._spec.volatility, {}
        if len(log_returns) == max(rules.windows):
            for days in rules.windows:
                layers[f"volatility_{days}"] = window_volatility(log_returns, days, rules)
            layers["volatility"] = basket_volatility(tuple(layers.values()))
        for decision in self._determined:
            if decision.covers(journal.day):
                before, after = layers.get("volatility"), amended_volatility(decision)
                layers["volatility"] = after
                journal.apply(
                    decision, "4.6.volatility", quantity="volatility", before=before, after=after
                )
        return layers

    def _level(
        self, previous: AltFundsState, today: AltFundsState, journal: Journal
    ) -> tuple[Decimal, NotionalRate | None, frozenset[str]]:
        if previous.level is None or previous.exposure is None:
            return initial_level(self._spec), self.sofr.available(previous), frozenset()
        rate, doubts = self.sofr.required(previous, journal)
        level = index_level(
            previous.level,
            previous.exposure,
            today.basket,
            previous.basket,
            rate,
            previous.date,
            today.date,
            self._spec.accrual,
        )
        return level, rate, doubts
