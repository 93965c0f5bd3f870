"""From a played story to the rows of a data folder."""

from collections.abc import Iterator

from indexspec.audit.generated import terms
from indexspec.audit.generated.folder import Folder
from indexspec.audit.generated.market import Happening, Market
from indexspec.audit.generated.settings import SETTINGS
from indexspec.audit.generated.settings.base import Entry, drawn_decision
from indexspec.audit.generated.story import USD, Row


def folder_of(market: Market) -> Folder:
    """The spec and tables of a story."""
    setting = SETTINGS[market.story.index]
    tables: dict[str, list[Row]] = {"prices": list(_prices(market))}
    decided = set()
    for table, row in (*setting.entries(market), *_episodes(market), *_exchange_rates(market)):
        if table == "decisions":  # the first stands, so a setting can complete a drawn one
            if (key := (row.get("missed_on", row["date"]), row["type"], row.get("id"))) in decided:
                continue
            decided.add(key)
            if market.story.still:
                row = {**row, **{column: 0 for column in ("rate", "spread") if column in row}}
        tables.setdefault(table, []).append(row)
    return Folder(market.story.spec, tables)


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


def _exchange_rates(market: Market) -> Iterator[Entry]:
    for currency in sorted({stock.currency for stock in market.story.stocks} - {USD}):
        for day in market.story.days:
            if not market.has_gap(currency, day):
                rate = terms.figure(market.rate(currency, day))
                yield "fx", {"date": day, "currency": currency, "rate": rate}


def _episodes(market: Market) -> Iterator[Entry]:
    for happening in market.happenings:
        episode = happening.episode
        if episode.kind in terms.ACTIONS:
            other = {"other": episode.other} if episode.other else {}
            key = {"date": episode.day, "id": episode.id, "type": episode.kind}
            yield "actions", {**key, **other, **happening.cells, **episode.cells}
        elif episode.kind == "disruption":
            yield "disruptions", _disruption(happening)
        elif episode.kind != "missed_event" or _was_missed(market, happening):
            yield drawn_decision(SETTINGS[market.story.index], happening)


def _disruption(happening: Happening) -> Row:
    episode = happening.episode
    row = {"id": episode.id or None, "start": episode.day, "end": episode.until, **episode.cells}
    limit = {"limit_price": terms.figure(happening.after * episode.size)} if episode.size else {}
    return row | limit


def _was_missed(market: Market, happening: Happening) -> bool:
    wanted = happening.episode.id, happening.episode.cells["missed_on"]
    return any((x.episode.id, x.episode.day) == wanted for x in market.of_kind(*terms.ACTIONS))
