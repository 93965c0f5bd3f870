"""A guideline that calculates on lasting ids and converted amounts, and shows each day's ids."""

import datetime
import functools
from collections.abc import Callable, Collection, Iterator, Sequence
from decimal import Decimal
from itertools import repeat
from typing import Any, ClassVar

from attrs import evolve

from indexspec.engine.normalising.amounts import Converter, currency_of
from indexspec.engine.normalising.ids import IdHistory
from indexspec.engine.normalising.showing import Shown
from indexspec.guidelines.base import Guideline, Step
from indexspec.model.actions import CorporateAction, IdChange
from indexspec.model.calendar import ScheduledDay
from indexspec.model.codec import Json, to_plain
from indexspec.model.data import MarketData
from indexspec.model.errors import InputError
from indexspec.model.memory import Memory
from indexspec.model.records import Quote
from indexspec.model.results import Caution, Event, Holdings, Review
from indexspec.model.spec import Spec

_NO_MEMORY = Memory()


def with_recalled_currencies(data: MarketData, memory: Memory) -> MarketData:
    """A folder of the new days may lack a security, or its currency: the earlier one holds."""
    if data.prices is None or memory.currencies.keys() <= data.prices.currencies.keys():
        return data
    currencies = {**memory.currencies, **data.prices.currencies}
    return evolve(data, prices=evolve(data.prices, currencies=currencies))


class Normalised(Guideline[Spec, Any]):
    """Stands for a guideline of class `kind`. `memory` and `held` come from a state to resume.

    `given` is the data as it came, `data` has its amounts converted, and `inner` is the guideline
    itself, bound to that data under lasting ids.
    """

    kind: ClassVar[type[Guideline[Any, Any]]]

    def __init__(
        self, spec: Spec, data: MarketData, memory: Memory = _NO_MEMORY, held: Collection[str] = ()
    ) -> None:
        changes = [*memory.id_changes, *(x for x in data.actions if isinstance(x, IdChange))]
        self.ids = IdHistory(changes, (held, set(_words(to_plain(spec))), memory.series))
        stated = data.prices.currencies if data.prices else {}
        currencies = {**memory.currencies, **{self.ids.lasting(x): c for x, c in stated.items()}}
        converter = Converter((*memory.rates, *data.fx), spec.currency)
        quoted = [(x, currencies.get(self.ids.lasting(x.id), spec.currency)) for x in data.actions]
        actions = tuple(converter.converted(*pair) for pair in quoted)
        stale = (x for x, currency in quoted if converter.is_stale(x, currency))
        self._stale = sorted(stale, key=_position)
        super().__init__(spec, evolve(data, actions=actions))
        joined = with_recalled_currencies(self.ids.joined(self.data), memory)
        self.given, self.inner = data, self.kind(spec, joined)
        unconverted = filter(currency_of, self.inner.data.actions)
        self._unconverted = sorted(unconverted, key=_position)
        self._reasons = {decision.reason for decision in data.decisions}

    def shown(self, day: datetime.date) -> Shown:
        """What puts the ids of a day into values."""
        return Shown(self.ids, day, self._reasons)

    def first_day(self) -> datetime.date:
        with self.shown(self.spec.start).errors():
            return self.inner.first_day()

    def days_after(self, day: datetime.date) -> Sequence[datetime.date]:
        with self.shown(day).errors():
            return self.inner.days_after(day)

    def first_step(self, day: datetime.date) -> Step[Any]:
        with self.shown(day).errors():
            return self._shown_step(self.inner.first_step(day), day)

    def step(self, state: Any, day: datetime.date) -> Step[Any]:
        return self._next(self.inner.step, state, day)

    def intraday_step(self, state: Any, day: datetime.date) -> Step[Any]:
        return self._next(self.inner.intraday_step, state, day)

    def holdings(self, state: Any) -> Holdings:
        holdings = self.inner.holdings(state)
        return self.shown(holdings.date).holdings(holdings)

    def review(self, day: datetime.date, previous: Callable[[], Any]) -> Review:
        with self.shown(day).errors():
            return self._shown_review(self.inner.review(day, previous))

    def schedule(self, year: int) -> Sequence[ScheduledDay]:
        return self.inner.schedule(year)

    def keywords(self) -> Sequence[str]:
        return self.inner.keywords()

    def intraday_price(self, quote: Quote) -> Decimal:
        return self.inner.intraday_price(quote)

    def _next(
        self, step: Callable[[Any, datetime.date], Step[Any]], state: Any, day: datetime.date
    ) -> Step[Any]:
        before = self.inner.holdings(state)
        due = [x for x in self._unconverted if before.date < x.date <= day]
        with self.shown(day).errors():
            for action in due:
                if before.shares.get(action.id):
                    remedy = "Add the rates to fx.csv, or give the amount as the prices are quoted"
                    raise InputError(_lacks_rate(action), action.source, remedy)
            outcome = step(state, day)
        stale = (x for x in self._stale if before.date < x.date <= day)
        warnings = (
            *outcome.warnings,
            *(_unconverted(action, day) for action in due),
            *(_at_old_rate(x, day) for x in stale if before.shares.get(self.ids.lasting(x.id))),
        )
        shown = self._shown_step(evolve(outcome, warnings=warnings), day)
        renamed = (
            Event(
                date=day,
                id=x.other,
                kind=x.tag,
                clause="",
                quantity="",
                detail=f"formerly {x.id}",
                source=x.source,
            )
            for x in self.ids.changes
            if before.date < x.date <= day and before.shares.get(self.ids.lasting(x.id))
        )
        return evolve(shown, changes=(*renamed, *shown.changes))

    def _shown_step(self, step: Step[Any], day: datetime.date) -> Step[Any]:
        shown = self.shown(day)
        return evolve(
            step,
            changes=tuple(map(shown.change, step.changes)),
            reviews=tuple(map(self._shown_review, step.reviews)),
            warnings=tuple(map(shown.caution, step.warnings)),
        )

    def _shown_review(self, review: Review) -> Review:
        candidates = {verdict.id for verdict in review.calculated}
        past = {x.id: x for x in self._unconverted if x.id in candidates and x.date <= review.date}
        warnings = (*review.warnings, *(_unconverted(x, review.date) for x in past.values()))
        return self.shown(review.date).review(evolve(review, warnings=warnings))


@functools.cache
def normalised(kind: type[Guideline[Any, Any]]) -> type[Normalised]:
    """The class that stands for `kind`, and that is built from a spec and data as `kind` is."""
    if issubclass(kind, Normalised):
        return kind
    shared = ("spec_type", "state_type", "tables", "rate_columns")
    return type(
        kind.__name__, (Normalised,), {"kind": kind, **{x: getattr(kind, x) for x in shared}}
    )


def needs_normalising(data: MarketData) -> bool:
    """Whether any action changes an id or names a currency."""
    currencies = map(getattr, data.actions, repeat("currency"), repeat(None))
    return any(currencies) or IdChange in set(map(type, data.actions))


def _words(plain: Json) -> Iterator[str]:
    """All the text in a spec, among which are the ids that it names."""
    if isinstance(plain, str):
        yield plain
    elif isinstance(plain, dict | list):
        for item in plain.values() if isinstance(plain, dict) else plain:
            yield from _words(item)


def _position(action: CorporateAction) -> tuple[datetime.date, str, str]:
    return action.date, action.id, action.tag


def _at_old_rate(action: CorporateAction, day: datetime.date) -> Caution:
    message = (
        f"the {action.tag} of {action.id} is converted from {currency_of(action)} at a rate that "
        "is more than a week old"
    )
    return Caution(code="stale-fx", message=message, date=day, id=action.id, source=action.source)


def _lacks_rate(action: CorporateAction) -> str:
    return (
        f"the {action.tag} of {action.id} on {action.date} is in {currency_of(action)}, and "
        "there is no exchange rate by then to convert it to the currency of its prices"
    )


def _unconverted(action: CorporateAction, day: datetime.date) -> Caution:
    message = f"{_lacks_rate(action)}, so the amount is taken as it stands"
    return Caution(
        code="unconverted-amount", message=message, date=day, id=action.id, source=action.source
    )
