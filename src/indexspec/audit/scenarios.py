"""Fixtures that go through the whole engine: their tables in, their outcome as plain values."""

import datetime
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextvars import Context
from decimal import Decimal
from pathlib import Path
from typing import Any

from attrs import evolve

from indexspec.engine.calculation import intraday_of, review_of, schedule
from indexspec.engine.loop import bind, calculate, steps
from indexspec.files.folder import data_from_texts, load_data
from indexspec.methods.calendars import find_calendar
from indexspec.model.baskets import PublishedBasket
from indexspec.model.clause import exact
from indexspec.model.codec import from_plain
from indexspec.model.data import MarketData
from indexspec.model.records import Quote
from indexspec.model.results import Caution
from indexspec.model.spec import Spec

Input = Mapping[str, Any]

_DATE_RANGE = re.compile(r"(\d{4}-\d\d-\d\d)\.\.(\d{4}-\d\d-\d\d)(,.*)")


def expanded(spec: Spec, lines: Sequence[str]) -> Iterator[str]:
    """CSV lines, with one that begins `FIRST..LAST,` repeated for each business day."""
    for line in lines:
        if match := _DATE_RANGE.fullmatch(line):
            first, last = map(datetime.date.fromisoformat, match.group(1, 2))
            days = find_calendar(spec.calendar).between(first, last)
            yield from (f"{day}{match[3]}" for day in days)
        else:
            yield line


def market_data(spec: Spec, tables: Mapping[str, Sequence[str]]) -> MarketData:
    """A fixture's tables, read as a data folder is. A name without a suffix is a CSV table."""
    texts = {
        name if "." in name else f"{name}.csv": "\n".join(expanded(spec, lines)) + "\n"
        for name, lines in tables.items()
    }
    return data_from_texts(spec, texts)


def _codes(cautions: Iterable[Caution]) -> list[str]:
    return sorted({caution.code for caution in cautions})


@exact
def _run(spec: Spec, given: Input) -> object:
    basket = from_plain(given["basket"], PublishedBasket) if "basket" in given else None
    index = bind(spec, evolve(market_data(spec, given["data"]), basket=basket))
    end = from_plain(given["end"], datetime.date) if "end" in given else None
    traced = dict(steps(index, end))
    # An empty context has no trace, so any fast path runs too, and must agree with its clause.
    result = Context().run(calculate, index, end)
    if result.levels != tuple(step.level for step in traced.values() if step.level):
        raise AssertionError("the levels differ with and without a trace")
    holdings = {held.date: held for held in (index.holdings(x.state) for x in traced.values())}
    rebalanced = [day for day, step in traced.items() if step.rebalanced and step.level]
    kept = sorted({result.levels[0].date, *rebalanced, result.levels[-1].date})
    if [*result.holdings] != [holdings[day] for day in kept]:
        raise AssertionError("the holdings differ with and without a trace")
    events: dict[datetime.date, list[str]] = {day: [] for day in holdings}
    for event in result.events:
        events.setdefault(event.date, []).append(f"{event.kind} {event.id}".strip())
    return {
        "days": [level.date for level in result.levels],
        "levels": {level.date: level.value for level in result.levels},
        "status": {level.date: level.status for level in result.levels},
        "backtested": {level.date: level.backtested for level in result.levels},
        "layers": {level.date: level.layers for level in result.levels},
        "shares": {day: held.shares for day, held in holdings.items()},
        "prices": {day: held.prices for day, held in holdings.items()},
        "weights": {
            day: {c.id: c.weight for c in held.components} for day, held in holdings.items()
        },
        "targets": {review.date: review.weights for review in result.reviews},
        "rebalanced": rebalanced,
        "events": events,
        "warnings": _codes(result.warnings),
    }


def folder_levels(spec: Spec, given: Input, folder: Path) -> object:
    """The levels of a data folder, which may span years and so is not traced."""
    index = bind(spec, load_data(spec, folder))
    result = Context().run(calculate, index, from_plain(given["end"], datetime.date))
    return {"levels": {level.date: level.value for level in result.levels}}


def _review(spec: Spec, given: Input) -> object:
    index = bind(spec, market_data(spec, given["data"]))
    review = review_of(index, from_plain(given["date"], datetime.date))
    return {
        "selected": sorted(verdict.id for verdict in review.verdicts if verdict.selected),
        "weights": {verdict.id: verdict.weight for verdict in review.verdicts if verdict.weight},
        "clauses": {verdict.id: verdict.clause.partition("/")[2] for verdict in review.verdicts},
        "figures": {verdict.id: verdict.figures for verdict in review.verdicts},
        "warnings": _codes(review.warnings),
    }


def _schedule(spec: Spec, given: Input) -> object:
    days: dict[str, list[datetime.date]] = {}
    for day in schedule(spec, given["year"]):
        days.setdefault(day.event, []).append(day.date)
    return days


def _intraday(spec: Spec, given: Input) -> object:
    index = bind(spec, market_data(spec, given["data"]))
    prices: dict[str, Decimal | Quote] = {
        id: from_plain(price, Quote) if isinstance(price, Mapping) else from_plain(price, Decimal)
        for id, price in given["prices"].items()
    }
    (level,) = intraday_of(index, calculate(index).state, prices).levels
    return {"date": level.date, "level": level.value, "status": level.status}


SCENARIOS: Mapping[str, Callable[[Spec, Input], object]] = {
    "run": _run,
    "run_from_basket": _run,
    "review": _review,
    "schedule": _schedule,
    "intraday": _intraday,
}
