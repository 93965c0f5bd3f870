"""A seeded, synthetic data folder. Only the funds' ids are real."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from random import Random

from indexspec.methods.calendars import find_calendar
from indexspec.methods.synthetic import csv_text, random_walk

_TREND, _EQUITY, _ARBITRAGE = "IE00BG382P13", "LU1331973625", "LU1272302263"
_BONDS, _SUBSTITUTE = "LU1860994273", "SUBSTITUTE"
_DAILY_MOVES = {_TREND: 0.006, _EQUITY: 0.004, _ARBITRAGE: 0.002, _BONDS: 0.003, _SUBSTITUTE: 0.003}
_CLOSED = {
    _TREND: ("2019-08-05", "2019-10-28", "2020-03-17", "2020-06-01"),
    _EQUITY: ("2019-08-15", "2019-11-01", "2020-05-21"),
}
_ALL_CLOSED = ("2019-12-25", "2019-12-26", "2020-01-01", "2020-04-10", "2020-04-13")
_NO_SOFR = ("2019-09-02", "2019-10-14", "2019-11-11", "2019-11-28", "2020-01-20", "2020-05-25")
_DIVIDEND_DAY, _SPLIT_DAY = "2019-12-16", "2020-02-03"
_GATE_DAY, _SUBSTITUTION_DAY = "2020-05-11", "2020-05-18"


def example_files() -> Mapping[str, str]:
    """A year with differing holidays, a turbulent March, two actions and a substitution."""
    span = find_calendar("weekdays").between(datetime.date(2019, 7, 5), datetime.date(2020, 6, 30))
    days = [str(day) for day in span]
    random = Random(20190705)
    prices = sorted(row for id in _DAILY_MOVES for row in _navs(random, id, days))
    rates = [
        (day, f"{(1.9 if day < '2020-03-16' else 0.3) + random.random() / 10:.2f}")
        for day in days
        if day not in _NO_SOFR
    ]
    return {
        "prices.csv": csv_text("date,id,close", prices),
        "rates.csv": csv_text("date,rate", rates),
        "actions.csv": csv_text(
            "date,id,type,amount,new,held",
            [(_DIVIDEND_DAY, _BONDS, "dividend", "1.50"), (_SPLIT_DAY, _EQUITY, "split", "", 2, 1)],
        ),
        "assets.csv": csv_text(
            "date,id,amount",
            [("2019-12-31", _BONDS, 410_000_000), ("2020-03-31", _BONDS, 265_000_000)],
        ),
        "decisions.csv": csv_text(
            "date,type,id,reason,disruption,other,nav_places",
            [
                (_GATE_DAY, "fund_disruption", _BONDS, "Synthetic gate", "fund_limitation_event"),
                (_SUBSTITUTION_DAY, "substitution", _BONDS, "Synthetic gate", "", _SUBSTITUTE, 2),
            ],
        ),
    }


def _navs(random: Random, id: str, days: Sequence[str]) -> Iterator[tuple[str, str, str]]:
    calm = random_walk(random, 100, len(days), _DAILY_MOVES[id])
    shock = 1.0
    for day, walked in zip(days, calm, strict=True):
        if day.startswith("2020-03"):
            shock *= 0.998 + (random.random() - 0.5) * 10 * _DAILY_MOVES[id]
        nav = walked * shock
        if id == _BONDS and day >= _DIVIDEND_DAY:
            nav -= 1.5
        if id == _EQUITY and day >= _SPLIT_DAY:
            nav /= 2
        if day not in (*_ALL_CLOSED, *_CLOSED.get(id, ())):
            yield day, id, f"{nav:.4f}"
