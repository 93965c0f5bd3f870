"""What the operations share: components as the engine's figures, and a day of one action."""

import datetime
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import TYPE_CHECKING, TypeAlias, TypeVar, cast

from indexspec.methods.calendars import find_calendar
from indexspec.methods.snapshots import given_weights
from indexspec.model.actions import AnyAction, CorporateAction, IdChange
from indexspec.model.baskets import require_basket
from indexspec.model.calendar import Calendar
from indexspec.model.converters import Day, Number
from indexspec.model.data import MarketData
from indexspec.model.errors import IndexSpecWarning, InputError, SpecError
from indexspec.model.records import TargetWeight
from indexspec.model.results import Component, Holdings
from indexspec.model.spec import Spec
from .journal import Journal
from .market import Market

# Callers may give digits, ISO dates and any action. Fixtures and `evaluate` parse by a plain type.
if TYPE_CHECKING:
    Figure: TypeAlias = Number
    Date: TypeAlias = Day
    Action: TypeAlias = AnyAction
else:
    Figure, Date, Action = Decimal, datetime.date, CorporateAction

M = TypeVar("M", bound=Market[Spec])
T = TypeVar("T", bound=Journal)
SpecT = TypeVar("SpecT", bound=Spec)
Figures: TypeAlias = Mapping[str, Decimal]


def require_spec(spec: Spec, kind: type[Spec]) -> None:
    """Refuse the spec of another guideline, which a type checker may not have seen."""
    if not isinstance(spec, kind):
        given = f"the spec of {spec.guideline}" if isinstance(spec, Spec) else repr(spec)
        raise SpecError(f"this operation needs a {kind.__name__}, not {given}")


def require(value: object, kind: type, name: str) -> None:
    """Refuse any other argument of the wrong type."""
    if not isinstance(value, kind):
        raise InputError(f"this operation needs {name}, not a {type(value).__name__}")


def action_on(ids: Collection[str], given: Action) -> CorporateAction:
    """An action that the components of these ids alone can take."""
    require(given, AnyAction, "one corporate action")
    if isinstance(given, IdChange) or getattr(given, "currency", None):
        cause = "only a run can change an id, or convert an action's currency"
        raise InputError(cause, given.source, "Give ids and amounts as the components have them")
    if getattr(given, "other", None) not in ids:
        warn_of_outsiders([given.id], ids)
    return cast(CorporateAction, given)


def warn_of_outsiders(named: Iterable[str | None], ids: Collection[str]) -> None:
    """An event of another security changes nothing, so its id may be misspelt."""
    for id in sorted(set(filter(None, named)).difference(ids)):
        warnings.warn(f"{id} is not among the components", IndexSpecWarning, stacklevel=2)


def figures_of(components: Sequence[Component]) -> tuple[Figures, Figures]:
    """The shares of those that have any, and every price."""
    # A generator would be spent after one reading.
    require(components, Collection, "the components as a list or a tuple")
    for one in components:
        require(one, Component, "a Component for each of the components")
    require_basket(components)
    shares = {x.id: x.index_shares for x in components if x.index_shares}
    return shares, {x.id: x.price for x in components}


def components_of(shares: Figures, prices: Figures) -> tuple[Component, ...]:
    """Components with their weights, in order of id."""
    return Holdings(date=datetime.date.min, shares=shares, prices=prices).components


def target_weights(targets: Mapping[str, Figure], prices: Figures, day: Date) -> Figures:
    """Targets as a run takes them from weights.csv, each of which needs a price."""
    require(targets, Mapping, "the targets as a dict from id to weight")
    rows = [TargetWeight(date=day, id=id, weight=weight) for id, weight in targets.items()]
    if not rows:
        raise InputError("there are no target weights")
    for id in (row.id for row in rows if row.weight and not prices.get(row.id)):
        remedy = "Give it as a component with shares=0 and its price"
        raise InputError(f"{id} has a target weight, but no price", remedy=remedy)
    return given_weights(rows)


@contextmanager
def ex_date(
    day: Callable[[M, datetime.date], T],
    kind: Callable[[SpecT, MarketData, Calendar], M],
    spec: SpecT,
    action: CorporateAction,
) -> Iterator[T]:
    """A day on which nothing else happens, for the engine's own steps. Its warnings are issued."""
    today = day(kind(spec, MarketData(actions=[action]), find_calendar(spec.calendar)), action.date)
    yield today
    for caution in today.warnings:
        warnings.warn(str(caution), IndexSpecWarning, stacklevel=2)
