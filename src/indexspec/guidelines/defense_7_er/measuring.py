"""One day of the volatility: the base index at proxy prices, and the returns of the period."""

import datetime
from collections.abc import Mapping
from decimal import Decimal

from indexspec.guidelines.common.citing import Cite
from indexspec.guidelines.common.market import Market
from indexspec.guidelines.defense.day.closing import BaseStep
from indexspec.guidelines.defense.level import basket_value
from indexspec.guidelines.defense.state import BaseState
from indexspec.guidelines.defense_7_er import volatility
from indexspec.guidelines.defense_7_er.inputs import VolatilityPrice
from indexspec.guidelines.defense_7_er.markets import ClosingDisruptions
from indexspec.guidelines.defense_7_er.parameters import Defense7Spec
from indexspec.guidelines.defense_7_er.returns import total_returns
from indexspec.guidelines.defense_7_er.state import Notes, ProxyValue, VolatilityRecord
from indexspec.model.errors import DecisionRequiredError, InputError
from indexspec.model.results import Caution, Event

_LONGEST_RESET_PERIOD = datetime.timedelta(days=366)


class VolatilityGauge:
    """A day's value waits until the period reaches it, so the committee has that long to decide."""

    def __init__(self, market: Market[Defense7Spec], spec: Defense7Spec) -> None:
        self._halts = ClosingDisruptions(market)
        self._market, self._spec, self._rules = market, spec, spec.volatility
        self._decided = {(row.date, row.id): row for row in market.data.rows(VolatilityPrice)}

    def step(
        self, record: VolatilityRecord, before: BaseState | None, base: BaseStep, notes: Notes
    ) -> tuple[VolatilityRecord, Decimal | None]:
        """The record after a day, and that day's volatility once there is a full period."""
        today = self._proxy_value(before or base.state, base, notes)
        self._check_decisions(before.date if before else datetime.date.min, today, notes)
        period = volatility.volatility_cap_period(today.date, self._market.calendar, self._rules)
        returns, last = list(record.log_returns), record.last_value
        waiting = [*record.waiting, today]
        while waiting[0].date <= period[-1]:
            proxy = waiting.pop(0)
            if self._missing(proxy) and not self._bears_on_a_level(proxy.date):
                returns, last = [], None
                notes.events.append(self._restart(proxy, today.date))
                continue
            value = self._settled(proxy, today.date, notes)
            if last is not None:
                returns.append(volatility.base_index_return(value, last))
            last = value
        kept = tuple(returns[-len(period) :])
        after = VolatilityRecord(log_returns=kept, last_value=last, waiting=tuple(waiting))
        if len(kept) < len(period):
            return after, None
        return after, volatility.base_index_volatility(kept, self._rules)

    def _proxy_value(self, before: BaseState, base: BaseStep, notes: Notes) -> ProxyValue:
        state, disrupted = base.state, sorted(base.state.disrupted)
        # A notional position has no market, so it neither is disrupted nor gives a return.
        notional = {id for id, position in state.on_notice.items() if position.notional}
        traded = sorted(state.shares.keys() - notional)
        if not disrupted or not volatility.takes_proxy_prices(traded, disrupted):
            return ProxyValue(date=state.date, value=base.uncorrected_value)
        several = volatility.needs_committee_prices(disrupted, state.etf)
        undecided = [id for id in disrupted if several and id != state.etf]
        returns = total_returns(base)
        others = {id: returns[id] for id in traded if id in returns and id not in disrupted}
        prices = dict(state.prices)
        for id in (id for id in disrupted if id not in undecided):
            last_price = _last_price(id, before, base)
            proxy = volatility.proxy_price(last_price, self._limit_price(state, id), others)
            notes.events.append(
                Event(
                    date=state.date,
                    id=id,
                    kind="proxy_price",
                    clause=Cite("disruption.proxy-price").of(self._market.spec),
                    quantity="price",
                    before=prices[id],
                    after=proxy,
                )
            )
            prices[id] = proxy
        priced = {id: shares for id, shares in state.shares.items() if id not in undecided}
        return ProxyValue(
            date=state.date,
            value=basket_value(priced, prices),
            undecided={id: state.shares[id] * state.exchange_rates.get(id, 1) for id in undecided},
        )

    def _limit_price(self, state: BaseState, id: str) -> Decimal | None:
        declared = self._halts.declared(state.date)
        limits = [x for x in declared if x.kind == "price_limit" and x.id in (id, None)]
        if not limits:
            return None
        prices = {event.limit_price for event in limits}
        price = prices.pop()
        if prices or price is None:
            cause = f"the volatility needs the one price limit that {id} met on {state.date}"
            raise InputError(cause, limits[0].source, "Give it as limit_price")
        return price * state.exchange_rates.get(id, 1)

    def _check_decisions(self, after: datetime.date, today: ProxyValue, notes: Notes) -> None:
        day = today.date
        for row in self._market.decided(VolatilityPrice, after, day):
            if row.date != day or row.id not in today.undecided:
                message = f"{row.id} is not one of several disrupted stocks on {row.date}"
                notes.warnings.append(
                    Caution(code="decision-unused", message=message, date=day, source=row.source)
                )
        if (missing := self._missing(today)) and self._bears_on_a_level(day):
            message = f"the volatility will need a volatility_price decision for {missing}"
            notes.warnings.append(Caution(code="decision-due", message=message, date=day))

    def _bears_on_a_level(self, day: datetime.date) -> bool:
        """Levels run from the start, or read literally from a reset before it."""
        spec, shift = self._spec, self._market.calendar.shift
        first = spec.start
        if spec.readings.first_reset == "literal":
            first -= _LONGEST_RESET_PERIOD
        return day >= first or shift(day, self._rules.from_lag + 1) >= first

    def _restart(self, proxy: ProxyValue, day: datetime.date) -> Event:
        return Event(
            date=day,
            kind="volatility_restart",
            clause=Cite("disruption.several-stocks").of(self._market.spec),
            quantity="",
            detail=f"no prices are decided for {proxy.date}, which bears on no level",
        )

    def _missing(self, proxy: ProxyValue) -> str:
        return ", ".join(id for id in proxy.undecided if (proxy.date, id) not in self._decided)

    def _settled(self, proxy: ProxyValue, day: datetime.date, notes: Notes) -> Decimal:
        if not proxy.undecided:
            return proxy.value
        if missing := self._missing(proxy):
            raise DecisionRequiredError(
                f"several stocks are disrupted on {proxy.date}, so the volatility of {day} needs "
                f"the Index Committee's price for {missing}",
                remedy=f"Add a volatility_price decision dated {proxy.date} for each",
            )
        decisions: Mapping[str, VolatilityPrice] = {
            id: self._decided[proxy.date, id] for id in proxy.undecided
        }
        notes.events.extend(
            Event(
                date=day,
                id=id,
                kind=row.tag,
                clause=Cite("disruption.several-stocks").of(self._market.spec),
                quantity="price",
                after=row.price,
                detail=f"for {row.date}: {row.reason}",
                source=row.source,
            )
            for id, row in decisions.items()
        )
        prices = {id: row.price for id, row in decisions.items()}
        return proxy.value + basket_value(proxy.undecided, prices)


def _last_price(id: str, before: BaseState, base: BaseStep) -> Decimal:
    """The previous price, adjusted for the day's actions and converted at the day's fixing."""
    rate = base.state.exchange_rates.get(id, Decimal(1))
    previous_rate = before.exchange_rates.get(id, Decimal(1)) if id in before.shares else rate
    return base.adjusted_prices[id] * rate / previous_rate
