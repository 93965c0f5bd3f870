"""All the input of a calculation, as one value."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from operator import attrgetter
from typing import TypeVar

from attrs import field, frozen

from indexspec.model import lists
from indexspec.model.actions import CashDividend, CorporateAction
from indexspec.model.baskets import PublishedBasket
from indexspec.model.calendar import Calendar
from indexspec.model.clause import exact
from indexspec.model.display import html_chart, html_summary, html_table
from indexspec.model.errors import InputError, raise_all
from indexspec.model.fields import checked
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.prices import PricePanel
from indexspec.model.records import (
    Decision,
    ExchangeRate,
    Filing,
    MarketDisruption,
    NotionalRate,
    Record,
    TargetWeight,
)
from indexspec.model.results import Caution, warnings_table

R = TypeVar("R", bound=Record)

# Vendors round one dividend differently (0.092 and 0.0916667); two real ones differ by more.
_SAME_DIVIDEND = Decimal("0.05")


@frozen(kw_only=True, field_transformer=checked)
class MarketData:
    """Prices and every other table. The order of rows never matters.

    `records` holds the rows of a guideline's own tables, such as its universe. `calendars` replace
    the built-in ones of the same name. `digests` has the SHA-256 of each file read, and `warnings`
    what reading them brought up. With a `basket`, a run begins on its day and not at the start.
    """

    prices: PricePanel | None = None
    actions: tuple[CorporateAction, ...] = field(converter=lists.as_actions, default=(), repr=False)
    rates: tuple[NotionalRate, ...] = field(converter=lists.as_rates, default=(), repr=False)
    fx: tuple[ExchangeRate, ...] = field(converter=lists.as_fx, default=(), repr=False)
    disruptions: tuple[MarketDisruption, ...] = field(
        converter=lists.as_disruptions, default=(), repr=False
    )
    weights: tuple[TargetWeight, ...] = field(converter=lists.as_weights, default=(), repr=False)
    filings: tuple[Filing, ...] = field(converter=lists.as_filings, default=(), repr=False)
    decisions: tuple[Decision, ...] = field(converter=lists.as_decisions, default=(), repr=False)
    records: tuple[Record, ...] = field(converter=lists.as_records, default=(), repr=False)
    calendars: tuple[Calendar, ...] = field(converter=lists.as_calendars, default=())
    digests: Mapping[str, str] = field(default=FrozenMap(), eq=False, repr=False)
    warnings: tuple[Caution, ...] = field(default=(), eq=False, repr=False)
    basket: PublishedBasket | None = field(default=None, repr=False)

    def __attrs_post_init__(self) -> None:
        keyed = (self.rates, self.fx, self.weights, self.filings, self.decisions, self.records)
        repeated = [problem for rows in keyed for problem in _repeated_rows(rows)]
        raise_all([*repeated, *_repeated_actions(self.actions)])

    def rows(self, kind: type[R]) -> tuple[R, ...]:
        """The decisions or records of one class."""
        return tuple(row for row in (*self.decisions, *self.records) if isinstance(row, kind))

    def require_prices(self) -> PricePanel:
        """The prices, which only a review from given figures can do without."""
        if self.prices is None:
            raise InputError("there are no prices", remedy="Add prices.csv with date,id,close")
        return self.prices

    def _sizes(self) -> dict[str, int]:
        names = ("actions", "rates", "fx", "disruptions", "weights", "filings", "decisions")
        sizes = {name: len(getattr(self, name)) for name in (*names, "calendars", "warnings")}
        own = Counter(f"{type(row).__name__} rows" for row in self.records)
        return {name: size for name, size in (sizes | own).items() if size}

    def __repr__(self) -> str:
        prices = self.prices.summary if self.prices else "no prices"
        tables = "".join(f"; {name}: {size:,}" for name, size in self._sizes().items())
        basket = f"; a basket of {self.basket.date}" if self.basket else ""
        return f"<MarketData with {prices}{tables}{basket}>"

    def _repr_html_(self) -> str:
        sizes = html_table("Other tables", ("table", "rows"), self._sizes().items())
        closes = _closes_html(self.prices) if self.prices else ""
        return html_summary(repr(self), closes, sizes, warnings_table(self.warnings))


def _closes_html(prices: PricePanel) -> str:
    """A chart of the first id, and the last close of each."""
    first, end = prices.ids[0], prices.dates[-1]
    points = list(prices.history(first, prices.dates[0], end).items())
    rows = ((id, *(prices.last_close(id, end) or (None, None))) for id in prices.ids)
    table = html_table("Last closes", ("id", "date", "close"), rows)
    return html_chart(f"Close of {first}", points) + table


def _also(earlier: Record) -> str:
    return f" (see {earlier.source})" if earlier.source else ""


def _are_distinct(rows: Sequence[Record], names: Sequence[str]) -> bool:
    """The usual case, told without a step in Python for each row."""
    return len(set(map(attrgetter(*names), rows))) == len(rows)


def _repeated_rows(table: Sequence[Record]) -> Iterator[InputError]:
    for kind in dict.fromkeys(type(row) for row in table):
        rows = [row for row in table if type(row) is kind]
        if not kind.unique or _are_distinct(rows, kind.unique):
            continue
        seen: dict[object, Record] = {}
        for key, row in zip(map(attrgetter(*kind.unique), rows), rows, strict=True):
            if key in seen:
                values = ", ".join(f"{name} {getattr(row, name)}" for name in kind.unique)
                cause = f"a second row for {values}{_also(seen[key])}"
                yield InputError(cause, row.source, "Keep one of them")
            seen[key] = row


@exact
def _repeated_actions(actions: Sequence[CorporateAction]) -> list[InputError]:
    if _are_distinct(actions, ("tag", "id", "date")):
        return []
    seen: dict[object, list[CorporateAction]] = {}
    problems = []
    for action in actions:
        alike = seen.setdefault((action.tag, action.id, action.date), [])
        for earlier in alike:
            if _is_repeat(action, earlier):
                cause = (
                    f"a second {action.tag} of {action.id} on {action.date} is likely a duplicate"
                )
                remedy = "Keep one, or enter their combined effect as one row"
                problems.append(InputError(cause + _also(earlier), action.source, remedy))
                break
        else:
            alike.append(action)
    return problems


def is_same_amount(one: Decimal, other: Decimal) -> bool:
    """Whether two dividends differ by no more than vendors' rounding."""
    return abs(one - other) <= _SAME_DIVIDEND * max(one, other)


def _is_repeat(action: CorporateAction, earlier: CorporateAction) -> bool:
    if isinstance(action, CashDividend) and isinstance(earlier, CashDividend):
        if action.amount is None or earlier.amount is None:
            return True
        return is_same_amount(action.amount, earlier.amount)
    spun_off = action.tag in ("spinoff", "stock_distribution")
    return not spun_off or getattr(action, "other", None) == getattr(earlier, "other", None)
