"""From a played story to the rows of a data folder."""

import datetime
from collections.abc import Iterable, Iterator

from indexspec.audit.generated import terms
from indexspec.audit.generated.folder import Folder, day_of
from indexspec.audit.generated.market import Happening, Market
from indexspec.audit.generated.settings import SETTINGS
from indexspec.audit.generated.settings.base import Entry, drawn_decision
from indexspec.audit.generated.story import CHANGED, USD, Row


def folder_of(market: Market) -> Folder:
    """The spec and tables of a story."""
    setting = SETTINGS[market.story.index]
    entries = [
        *(("prices", row) for row in _prices(market)),
        *(("prices", row) for row in _currencies_in_advance(market)),
        *setting.entries(market),
        *_episodes(market),
        *_exchange_rates(market),
    ]
    tables: dict[str, list[Row]] = {"prices": []}
    for table, row in _with_id_changes(market, entries):
        tables.setdefault(table, []).append(row)
    if "decisions" in tables:
        tables["decisions"] = _distinct(tables["decisions"])
    return Folder(market.story.spec, tables)


def _distinct(decisions: Iterable[Row]) -> list[Row]:
    """The first of its kind stands, so a setting can complete a drawn decision."""
    distinct: dict[object, Row] = {}
    for row in decisions:
        distinct.setdefault((day_of(row), row["type"], row.get("id")), row)
    return list(distinct.values())


def _with_id_changes(market: Market, entries: list[Entry]) -> list[Entry]:
    """From the day of its first change, a stock goes by its new id in every table."""
    since: dict[object, datetime.date] = {}
    for one in market.of_kind("id_change"):
        since.setdefault(one.episode.id, one.episode.day)
    if not since:
        return entries

    def current(row: Row) -> Row:
        named = (name for name in ("id", "other") if row.get(name) in since)
        return {**row, **{x: f"{row[x]}{CHANGED}" for x in named if day_of(row) >= since[row[x]]}}

    changes: list[Entry] = [
        ("actions", {"date": day, "id": id, "type": "id_change", "other": f"{id}{CHANGED}"})
        for id, day in since.items()
    ]
    return [*((table, current(row)) for table, row in entries), *changes]


def _prices(market: Market) -> Iterator[Row]:
    story = market.story
    has_foreign = any(stock.currency != USD for stock in story.stocks)
    has_volumes = not all(snapshot.given for snapshot in story.snapshots)
    for id, closes in market.closes.items():
        stock = market.stocks[id]
        currency = {"currency": stock.currency} if has_foreign else {}
        for day, close in closes.items():
            row = {"date": day, "id": id, "close": float(f"{close:.14g}"), **currency}
            if has_volumes:  # the same value is traded each day, whatever the price
                row["volume"] = float(f"{stock.price * stock.shares / 50 / close:.14g}")
            yield row


def _currencies_in_advance(market: Market) -> Iterator[Row]:
    """Until a foreign spun-off company trades, only a row without a close tells its currency."""
    priced = sorted({day for closes in market.closes.values() for day in closes})
    for one in market.of_kind("spinoff"):
        id, born = one.episode.other, one.episode.day
        first_close = min(market.closes.get(id, ()), default=datetime.date.max)
        if (currency := market.stocks[id].currency) != USD:
            days = (day for day in priced if born <= day < first_close)
            yield from ({"date": day, "id": id, "currency": currency} for day in days)


def _exchange_rates(market: Market) -> Iterator[Entry]:
    for currency in sorted({stock.currency for stock in market.story.stocks} - {USD}):
        for day in market.story.days:
            if not market.has_gap(currency, day):
                rate = terms.figure(market.rate(currency, day))
                yield "fx", {"date": day, "currency": currency, "rate": rate}


def _episodes(market: Market) -> Iterator[Entry]:
    for happening in market.happenings:
        kind = happening.episode.kind
        if kind in terms.ACTIONS:
            yield "actions", _action(market, happening)
        elif kind == "disruption":
            yield "disruptions", _disruption(happening)
        elif kind != "id_change" and (kind != "missed_event" or _was_missed(market, happening)):
            yield drawn_decision(market, SETTINGS[market.story.index], happening)


def _action(market: Market, happening: Happening) -> Row:
    episode, cells = happening.episode, dict(happening.cells)
    if episode.other:
        cells["other"] = episode.other
    if "currency" in episode.cells:  # declared in dollars, at the last rate before the ex-date
        own = market.stocks[episode.id].currency
        eve = max(x for x in market.story.days if x < episode.day and not market.has_gap(own, x))
        for name in cells.keys() & ("amount", "disadvantage"):
            cells[name] = terms.figure(float(str(cells[name])) * market.rate(own, eve))
    return {"date": episode.day, "id": episode.id, "type": episode.kind, **cells, **episode.cells}


def _disruption(happening: Happening) -> Row:
    episode = happening.episode
    row = {"id": episode.id or None, "start": episode.day, "end": episode.until, **episode.cells}
    limit = {"limit_price": terms.figure(happening.after * episode.size)} if episode.size else {}
    return row | limit


def _was_missed(market: Market, happening: Happening) -> bool:
    wanted = happening.episode.id, happening.episode.cells["missed_on"]
    return any((x.episode.id, x.episode.day) == wanted for x in market.of_kind(*terms.ACTIONS))
