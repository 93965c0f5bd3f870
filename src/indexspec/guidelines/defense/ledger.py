"""The working copy of the basket during one day, with the record of what changed."""

import datetime
from collections.abc import Callable, Mapping
from decimal import Decimal

from attrs import frozen

from indexspec.guidelines.defense.market import Market
from indexspec.guidelines.defense.state import BaseState, Exit
from indexspec.model.errors import InputError
from indexspec.model.records import Record
from indexspec.model.results import Caution, Event, Reweighting

ExchangeRates = Callable[[str, datetime.date], Decimal]


@frozen
class Conversion:
    """One share of `id` became these `shares`, its own among them if it remains, and `cash`."""

    id: str
    shares: Mapping[str, Decimal]
    cash: Decimal = Decimal(0)


class Ledger:
    """Lives within one step. Until the close, its prices are the previous ones, kept ex-action."""

    def __init__(
        self, market: Market, exchange_rate: ExchangeRates, state: BaseState, day: datetime.date
    ) -> None:
        self.market = market
        self.exchange_rate = exchange_rate
        self.before = state
        self.day = day
        self.shares = dict(state.shares)
        self.prices = dict(state.prices)
        self.etf = state.etf
        self.removed = set(state.removed)
        self.on_notice = dict(state.on_notice)
        self.rebalancing = state.rebalancing
        self.waiting: list[Exit] = []
        self.proceeds = Decimal(0)
        self.conversions: list[Conversion] = []
        self.paid_out: dict[str, Decimal] = {}
        self.changes: list[Event | Reweighting] = []
        self.warnings: list[Caution] = []

    def is_notional(self, id: str) -> bool:
        """Whether a position has a fixed value, and so no market."""
        return id in self.on_notice and self.on_notice[id].notional

    def previous_rate(self, id: str) -> Decimal:
        """The exchange rate in a security's previous price."""
        if id in self.before.shares:
            return self.before.exchange_rates.get(id, Decimal(1))
        return self.exchange_rate(id, self.before.date)

    def close(self, id: str) -> Decimal | None:
        """Today's close, at the exchange rate of the previous prices."""
        close = self.market.data.require_prices().close(id, self.day)
        return None if close is None else close * self.previous_rate(id)

    def previous_price(self, id: str) -> Decimal | None:
        """The last price before today of any security, held or not."""
        if id in self.shares:
            return self.prices[id]
        last = self.market.data.require_prices().last_close(id, self.before.date)
        if last is None:
            return None
        for action in self.market.actions_of(id):
            if last[0] < action.date <= self.before.date and action.tag != "dividend":
                cause = (
                    f"{id} is to be bought on {self.day} but has no close since its {action.tag}"
                )
                raise InputError(cause, action.source, f"Add its close of {self.before.date}")
        return last[1] * self.previous_rate(id)

    def set_shares(self, id: str, shares: Decimal, clause: str, cause: Record) -> None:
        """Change the number of shares of a position by an event of its own."""
        self.conversions.append(Conversion(id, {id: shares / self.shares[id]}))
        self._record(id, shares, clause, cause)

    def receive(self, id: str, other: str, shares: Decimal, clause: str, cause: Record) -> None:
        """Add the shares of another security that a position brings."""
        self.conversions.append(Conversion(id, {id: Decimal(1), other: shares / self.shares[id]}))
        self._record(other, self.shares.get(other, 0) + shares, clause, cause)

    def remove(self, id: str, proceeds: Decimal, clause: str, cause: Record | None) -> None:
        """Take a position out, and keep what it brings in cash for reinvestment."""
        self.conversions.append(Conversion(id, {}, proceeds / self.shares[id]))
        self.proceeds += proceeds
        self._record(id, Decimal(0), clause, cause)

    def _record(self, id: str, shares: Decimal, clause: str, cause: Record | None) -> None:
        self.changes.append(
            Event(
                date=self.day,
                id=id,
                kind=getattr(cause, "tag", "notice_ended"),
                clause=self.market.cite(clause),
                before=self.shares.get(id, Decimal(0)),
                after=shares,
                detail=getattr(cause, "reason", ""),
                source=cause.source if cause else None,
            )
        )
        self.shares[id] = shares
        if not shares:
            del self.shares[id]

    def reweight(self, shares: dict[str, Decimal], kind: str, clause: str) -> None:
        """Change many positions at once and record it."""
        cited = self.market.cite(clause)
        self.changes.append(
            Reweighting(date=self.day, kind=kind, clause=cited, before=self.shares, after=shares)
        )
        self.shares = dict(shares)

    def note(
        self,
        kind: str,
        id: str,
        clause: str,
        cause: Record | None = None,
        prices: tuple[Decimal, Decimal] | None = None,
    ) -> None:
        """Record something that changes no shares, with the price before and after, if any."""
        self.changes.append(
            Event(
                date=self.day,
                id=id,
                kind=kind,
                clause=self.market.cite(clause),
                quantity="price" if prices else "",
                before=prices[0] if prices else None,
                after=prices[1] if prices else None,
                detail=getattr(cause, "reason", ""),
                source=cause.source if cause else None,
            )
        )

    def warn(self, code: str, id: str, message: str, cause: Record | None = None) -> None:
        """Record a warning of today."""
        source = cause.source if cause else None
        self.warnings.append(
            Caution(code=code, message=message, date=self.day, id=id, source=source)
        )
