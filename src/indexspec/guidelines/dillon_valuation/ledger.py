"""The working copy of one day, and its record of what changed."""

import datetime
from collections.abc import Mapping
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.base import Step
from indexspec.guidelines.dillon_valuation import level
from indexspec.guidelines.dillon_valuation.citing import PREFIX
from indexspec.guidelines.dillon_valuation.decisions import TradingPrice
from indexspec.guidelines.dillon_valuation.market import Market
from indexspec.guidelines.dillon_valuation.state import DillonState
from indexspec.methods.valuation import Basket
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.records import Decision, Record
from indexspec.model.results import Caution, Event, Level, Review, Reweighting

_NONE: Mapping[str, Decimal] = FrozenMap()


class Ledger:
    """Starts as the previous close, and is changed by each phase of the day in turn.

    `ex_prices` are previous prices adjusted for today's actions, `determined` today's prices set
    by decision, and `overrides` all of today's Trading Prices that are not simply a close.
    """

    ex_prices = overrides = _NONE
    determined: Mapping[str, TradingPrice] = FrozenMap()
    reviews: tuple[Review, ...] = ()
    rebalanced = False
    released: frozenset[str] = frozenset()

    def __init__(self, market: Market, previous: DillonState, day: datetime.date) -> None:
        self.market, self.previous, self.day = market, previous, day
        self.shares = market.basket(previous)
        self.prices, self.rates, self.standing = previous.prices, previous.rates, previous.standing
        if self.shares is not previous.shares:
            currencies = {**self.standing.currencies, **market.foreign}
            currencies = {
                id: name
                for id, name in currencies.items()
                if market.panel.currencies.get(id) != market.spec.currency
            }
            self.standing = evolve(self.standing, currencies=currencies)
        self.dividends = previous.dividends
        self.changes: list[Event | Reweighting] = []
        self.warnings: list[Caution] = []

    def most_recent(self, id: str) -> Decimal:
        """A component's previous Trading Price, adjusted for today's actions."""
        return self.ex_prices[id] if id in self.ex_prices else self.previous.prices[id]

    def all_prices(self) -> dict[str, Decimal]:
        """Today's closes and Trading Prices, in the index currency."""
        prices = {**self.market.sheet.closes(self.day), **self.overrides}
        prices = {id: prices[id] for id in self.shares}
        return level.in_index_currency(prices, self.standing.currencies, self.rates)

    def reweight(self, kind: str, clause: str, shares: Mapping[str, Decimal]) -> None:
        """Replace the whole basket by one whose shares are already rounded."""
        before, self.shares = self.shares, Basket.of(shares, self.market.panel)
        self.changes.append(
            Reweighting(
                date=self.day, kind=kind, clause=PREFIX + clause, before=before, after=self.shares
            )
        )

    def rescale(self, kind: str, clause: str, shares: Mapping[str, Decimal]) -> None:
        """Replace the whole basket, rounding its shares."""
        spec = self.market.spec
        self.reweight(kind, clause, {id: level.rounded_shares(x, spec) for id, x in shares.items()})

    def note(
        self,
        kind: str,
        clause: str,
        id: str,
        detail: str,
        row: Record | None = None,
        *,
        quantity: str = "shares",
        before: Decimal | None = None,
        after: Decimal | None = None,
    ) -> None:
        """Record an event."""
        self.changes.append(
            Event(
                date=self.day,
                id=id,
                kind=kind,
                clause=PREFIX + clause,
                quantity=quantity,
                before=before,
                after=after,
                detail=detail,
                source=row.source if row else None,
            )
        )

    def warn(self, code: str, message: str, id: str = "", row: Record | None = None) -> None:
        """Record a warning."""
        source = row.source if row else None
        self.warnings.append(
            Caution(code=code, message=message, date=self.day, id=id, source=source)
        )

    def unused(self, decision: Decision, id: str, why: str) -> None:
        """Warn of a decision that changes nothing."""
        message = f"the {decision.tag} decision on {id} has no effect: {why}"
        self.warn("decision-unused", message, id, decision)

    def closed(self, value: Decimal | None) -> Step[DillonState]:
        """The day's outcome, given its published level if it has one."""
        for id, decision in self.determined.items():
            events = (change for change in self.changes if isinstance(change, Event))
            if not any((event.id, event.kind) == (id, decision.tag) for event in events):
                self.unused(decision, id, "it is not a component")
        day = self.day
        return Step(
            state=DillonState(
                date=day,
                shares=self.shares,
                prices=self.prices,
                rates=self.rates,
                standing=self.standing,
                dividends=self.dividends,
            ),
            level=Level(
                date=day,
                value=value,
                status="not_calculated" if value is None else "official",
                backtested=self.market.spec.is_backtested(day),
            ),
            rebalanced=self.rebalanced,
            changes=tuple(self.changes),
            reviews=self.reviews,
            warnings=tuple(self.warnings),
        )
