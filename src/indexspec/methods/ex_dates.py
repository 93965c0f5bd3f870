"""Which corporate actions fall due on a day, and in what order."""

import datetime
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import chain
from operator import attrgetter

from indexspec.model.actions import (
    CapitalReduction,
    CashAcquisition,
    CashDividend,
    CorporateAction,
    Delisting,
    Merger,
    Nationalization,
    ParValueConversion,
    Split,
    StockDividend,
)
from indexspec.model.clause import exact
from indexspec.model.errors import InputError
from indexspec.model.spec import ActionOrder

_ZERO = Decimal(0)
_EX_DATE, _ID = attrgetter("date"), attrgetter("id")
_SHARE_COUNT = ("split", "par_value_conversion", "capital_reduction", "stock_dividend")
_CASH = ("dividend", "special_dividend")
# Shares bought through rights are not yet there to receive what the same day hands out.
_REST = ("treasury_dividend", "spinoff", "stock_distribution", "rights", "share_change", "merger")
_ORDERS = {
    "splits_first": (*_SHARE_COUNT, *_CASH, *_REST),
    "cash_first": (*_CASH, *_SHARE_COUNT, *_REST),
}


class ActionBook:
    """Actions by the day they fall `due`, in an order that never depends on that of the rows."""

    def __init__(
        self,
        actions: Iterable[CorporateAction],
        order: ActionOrder,
        due: Callable[[CorporateAction], datetime.date] | None = None,
    ) -> None:
        self._order, due = order, due or _EX_DATE
        self._actions = tuple(_in_order(actions, order, due))
        self._dates = list(map(due, self._actions))

    def of(self, id: str) -> Sequence[CorporateAction]:
        """All actions of one security, by ex-date and in the order of a day."""
        return self._by_id.get(id, ())

    def between(self, after: datetime.date, until: datetime.date) -> tuple[CorporateAction, ...]:
        """The actions with an ex-date after one day, up to and including another.

        Asked from one calculation day to the next, it moves an ex-date on a closed day forward.
        """
        return self._actions[bisect_right(self._dates, after) : bisect_right(self._dates, until)]

    @cached_property
    def _by_id(self) -> Mapping[str, Sequence[CorporateAction]]:
        found: dict[str, list[CorporateAction]] = {}
        actions, is_in_order = self._actions, self._dates == list(map(_EX_DATE, self._actions))
        for action in actions if is_in_order else _in_order(actions, self._order, _EX_DATE):
            found.setdefault(action.id, []).append(action)
        return found


def _in_order(
    actions: Iterable[CorporateAction],
    order: ActionOrder,
    due: Callable[[CorporateAction], datetime.date],
) -> Iterator[CorporateAction]:
    ranks = {tag: rank for rank, tag in enumerate(_ORDERS[order])}
    ranks["special_dividend"] = ranks["dividend"]

    def position(action: CorporateAction) -> tuple[int, str, str, str, Decimal]:
        other = getattr(action, "other", None) or ""
        amount = getattr(action, "amount", None) or _ZERO
        return ranks.get(action.tag, len(ranks)), action.id, action.tag, other, amount

    def of_one_day(same: list[CorporateAction]) -> list[CorporateAction]:
        ids_decide = len(set(map(type, same))) == 1 and len(set(map(_ID, same))) == len(same)
        return sorted(same, key=_ID if ids_decide else position)  # as on most days, and quicker

    days: defaultdict[datetime.date, list[CorporateAction]] = defaultdict(list)
    for action in actions:
        days[due(action)].append(action)
    return chain.from_iterable(of_one_day(days[day]) for day in sorted(days))


def batches(actions: Sequence[CorporateAction]) -> list[tuple[CorporateAction, ...]]:
    """Ordered actions one by one, except that a stock's cash of one ex-date stays together."""
    found: list[tuple[CorporateAction, ...]] = []
    open_cash = None
    for action in actions:
        cash = (action.id, action.date) if action.tag in _CASH else None
        if cash and cash == open_cash:
            found[-1] += (action,)
        else:
            found.append((action,))
        open_cash = cash
    return found


@exact
def total_cash(dividends: Sequence[CashDividend | Merger], price: Decimal) -> Decimal:
    """The sum of one stock's dividends, which must be known and below its previous `price`."""
    total = Decimal(0)
    for dividend in dividends:
        if dividend.amount is None:
            cause = f"the {dividend.tag} of {dividend.id} on {dividend.date} has no amount"
            raise InputError(cause, dividend.source, "Give the amount per share")
        total += dividend.amount
        if total and total >= price:
            raise InputError(
                f"dividends of {total} of {dividend.id} on {dividend.date} are not below its "
                f"previous close of {price:.4f}",
                dividend.source,
                "Check the amount, its currency unit, and that it is per share after any split",
            )
    return total


@exact
def share_ratio(action: CorporateAction) -> tuple[Decimal, Decimal] | None:
    """Shares after and before, for an action that changes nothing but their number."""
    match action:
        case Split() | CapitalReduction():
            return action.new, action.held
        case StockDividend():
            return action.held + action.new, action.held
        case ParValueConversion():
            return action.former_par, action.new_par
    return None


def ends_listing(action: CorporateAction) -> bool:
    """Whether the security itself goes: not if it survives a merger, or only moves exchange."""
    match action:
        case Merger():
            return not action.retained
        case Delisting():
            return not action.relisted
        case Nationalization():
            return action.stake in (None, 1)
    return isinstance(action, CashAcquisition)


def known_on(action: CorporateAction) -> datetime.date:
    """The ex-date, or the announcement if that came later."""
    return max(action.date, action.announced or action.date)
