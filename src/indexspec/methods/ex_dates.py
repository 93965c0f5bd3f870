"""Which corporate actions fall due on a day, and in what order."""

import datetime
from bisect import bisect_right
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from functools import cached_property

import numpy as np

from indexspec.methods.action_arrays import ActionArrays, Positions, ordinals
from indexspec.model.actions import (
    CapitalReduction,
    CashAcquisition,
    CashDividend,
    CorporateAction,
    Delisting,
    Dividend,
    Merger,
    Nationalization,
    ParValueConversion,
    SpecialDividend,
    Split,
    StockDividend,
)
from indexspec.model.clause import exact
from indexspec.model.errors import InputError
from indexspec.model.spec import ActionOrder

_ZERO = Decimal(0)
_SHARE_COUNT = ("split", "par_value_conversion", "capital_reduction", "stock_dividend")
_CASH = ("dividend", "special_dividend")
# Shares bought through rights are not yet there to receive what the same day hands out.
_REST = ("treasury_dividend", "spinoff", "stock_distribution", "rights", "share_change", "merger")
_ORDERS = {
    "splits_first": (*_SHARE_COUNT, *_CASH, *_REST),
    "cash_first": (*_CASH, *_SHARE_COUNT, *_REST),
}
_LAST = len(_ORDERS["cash_first"])
# A stock's dividends of both kinds stay together.
_RANKS = {
    order: {tag: tags.index("dividend" if tag in _CASH else tag) for tag in tags}
    for order, tags in _ORDERS.items()
}


class ActionBook:
    """Actions by the day they fall `due`, in an order that never depends on that of the rows."""

    def __init__(
        self,
        actions: Iterable[CorporateAction],
        order: ActionOrder,
        due: Callable[[CorporateAction], datetime.date] | None = None,
    ) -> None:
        self._given = tuple(actions)
        arrays = ActionArrays.of(self._given, Dividend, SpecialDividend)
        days = ordinals(list(map(due, self._given))) if due else arrays.days
        ordered = _ordered(arrays, days, order)
        self._order, self._arrays = order, arrays.take(ordered)
        self._at, self._days = ordered.tolist(), days[ordered].tolist()

    def between(self, after: datetime.date, until: datetime.date) -> tuple[CorporateAction, ...]:
        """The actions with an ex-date after one day, up to and including another.

        Asked from one calculation day to the next, it moves an ex-date on a closed day forward.
        """
        return tuple(map(self._given.__getitem__, self._at[self._span(after, until)]))

    def arrays(self, after: datetime.date, until: datetime.date) -> ActionArrays:
        """The same, with the amounts of cash dividends."""
        return self._arrays.take(self._span(after, until))

    def of(self, id: str) -> Sequence[CorporateAction]:
        """All actions of one security, by ex-date and in the order of a day."""
        return self._by_id.get(id, ())

    def _span(self, after: datetime.date, until: datetime.date) -> slice:
        days = self._days
        return slice(bisect_right(days, after.toordinal()), bisect_right(days, until.toordinal()))

    @cached_property
    def _by_id(self) -> Mapping[str, Sequence[CorporateAction]]:
        found: dict[str, list[CorporateAction]] = {}
        for action in self._arrays.take(_ordered(self._arrays, self._arrays.days, self._order)):
            found.setdefault(action.id, []).append(action)
        return found


def in_order(actions: Iterable[CorporateAction], order: ActionOrder) -> list[CorporateAction]:
    """A few actions by ex-date, and in the order of a day."""
    ranks = _RANKS[order]
    return sorted(actions, key=lambda x: (x.date, ranks.get(x.tag, _LAST), x.id, *_terms(x)))


def _ordered(arrays: ActionArrays, days: Positions, order: ActionOrder) -> Positions:
    """The positions of many actions in that order, as if they fell on `days`."""
    ranks = _RANKS[order]
    kinds = np.fromiter([ranks.get(x.tag, _LAST) for x in arrays.given], np.int64)[arrays.at]
    keys = (days * (_LAST + 1) + kinds) * len(arrays.ids) + arrays.numbers
    ordered = np.argsort(keys, kind="stable")
    same = np.flatnonzero(np.diff(keys[ordered]) == 0)
    tied = sorted({*same.tolist(), *(same + 1).tolist()})
    ordered[tied] = sorted(ordered[tied], key=lambda n: (keys[n], *_terms(arrays[n])))
    return ordered


def _terms(action: CorporateAction) -> tuple[str, str, Decimal]:
    other, amount = getattr(action, "other", None), getattr(action, "amount", None)
    return action.tag, other or "", amount or _ZERO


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
