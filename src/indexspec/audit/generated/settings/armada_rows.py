"""The snapshots of `armada-reit`, and the past behind their scores."""

import datetime
from collections.abc import Iterable, Iterator

from indexspec.audit.generated.dice import Dice
from indexspec.audit.generated.market import Market
from indexspec.audit.generated.settings.base import Entry
from indexspec.audit.generated.settings.snapshots import listed
from indexspec.audit.generated.story import ONE_DAY, Episode, Row, Snapshot
from indexspec.audit.generated.terms import figure
from indexspec.methods.calendars import find_calendar

_JAPANESE, _TWO_CLASSES = ("C01", "C03", "C05"), ("C05", "C06")
_LIQUID = {
    f"{name}{quarter}": 10**7
    for name in ("adtv", "monthly_shares")
    for quarter in ("", "_1q", "_2q")
}


def review_entries(market: Market) -> Iterator[Entry]:
    """The rows of the composition or the universe, and of the fundamentals."""
    last_paid = _last_paid(market)
    for snapshot in market.story.snapshots:
        for id, dice in listed(market, snapshot):
            yield _snapshot_row(market, snapshot, id, dice, id in last_paid)
    yield from _annual_filings(market)


def _snapshot_row(market: Market, snapshot: Snapshot, id: str, dice: Dice, has_past: bool) -> Entry:
    share = market.shares[snapshot.day][id]
    row: Row = {
        "date": snapshot.day,
        "id": id,
        "shares": figure(share.outstanding),
        "free_float": figure(dice.number(0.4, 1)),
        "country": "JP" if id in _JAPANESE else "US",
    }
    if snapshot.given:
        return "composition", row
    paid = share.price * dice.number(0.03, 0.05, 5)
    figures = {
        "reit_type": "mortgage" if dice.chance(0.03) else "equity",
        "exchange": "NYSE",
        "net_debt": dice.whole(1000, 9000) * 10**6,
        "ebitda": -(10**8) if dice.chance(0.05) else 10**9,
        "ffo_per_share": figure(share.price * 0.07),
        **dict.fromkeys(("dps", "dps_1y", "dps_2y"), figure(paid)),
        "dps_3y": figure(paid * dice.number(0.7, 1.1, 5)),
    }
    if has_past:
        figures = {name: figures[name] for name in ("reit_type", "exchange")}
    if id in _TWO_CLASSES and market.story.seed % 3 == 0:
        figures["company"] = "TWINS"
    if dice.chance(0.2) and snapshot.day in market.closes.get(id, ()):
        figures["market_cap"] = figure(share.outstanding * market.dollars(id, snapshot.day))
    return "universe", {**row, **figures, **_LIQUID}


def drawn_past(dice: Dice, ids: Iterable[str], start: datetime.date) -> Iterator[Episode]:
    """Five yearly dividends behind each score, and something that renumbers the shares."""
    for id in ids:
        days = [
            find_calendar("nyse").following(start - (100 + 365 * n) * ONE_DAY) for n in range(5)
        ]
        for day in days:
            yield Episode(day=day, id=id, kind="dividend", size=dice.number(0.03, 0.05, 5))
        kind = dice.pick(("split", "stock_dividend", "capital_reduction"))
        cells = {"new": 3 if kind == "split" else 1, "held": 2}
        yield Episode(day=dice.pick(days), id=id, kind=kind, cells=cells)


def _last_paid(market: Market) -> dict[str, datetime.date]:
    """The companies whose scores rest on their past, each with its last ex-date."""
    paid = (one.episode for one in market.of_kind("dividend"))
    return {one.id: one.day for one in paid if one.day < market.story.opening}


def _annual_filings(market: Market) -> Iterator[Entry]:
    for id, day in _last_paid(market).items():
        filed, dice = day + 10 * ONE_DAY, Dice(market.story.seed, id)
        figures = {
            "net_debt": dice.whole(1000, 9000) * 10**6,
            "ebitda": 10**9,
            "ffo_per_share": figure(market.shares[day][id].price * 0.07),
        }
        period = {"period": "annual", "period_end": day - 30 * ONE_DAY, "filed": filed}
        yield "fundamentals", {"id": id, **period, **figures}
        amendment = {"filed": market.story.days[-1], "net_debt": dice.whole(1000, 9000) * 10**6}
        yield "fundamentals", {"id": id, **period, **figures, **amendment}
