"""A synthetic data folder that meets every screen, most actions and a disrupted rebalance."""

import datetime
from collections.abc import Iterator, Mapping
from random import Random

from indexspec.methods.calendars import find_calendar
from indexspec.methods.synthetic import csv_text, random_walk

_REVIEWS = ("2016-06-01", "2016-06-17", "2017-06-16", "2018-06-15")
_MEMBERS = tuple(f"DEF{number:02}" for number in range(1, 25))
# Each of these is dropped by the screen that it is named after.
_REJECTS = ("SECTOR", "NOWORD", "THIN", "SMALL", "PENNY", "NOSALES", "CIVIL")
_ACTIONS = (
    ("2016-09-15", "DEF02", "dividend", "0.40"),
    ("2016-11-10", "DEF03", "special_dividend", "3.00"),
    ("2017-02-15", "DEF04", "split", None, 2, 1),
    ("2017-04-12", "DEF05", "stock_dividend", None, 1, 20),
    ("2017-09-20", "DEF06", "spinoff", None, 1, 4, "SPUN"),
    ("2018-01-17", "DEF23", "merger", None, 1, 1, "DEF22"),
    ("2018-03-14", "DEF24", "cash_acquisition", None, None, None, None, "2018-03-14"),
)
_PRICE_EFFECTS = {"DEF03": 0.95, "DEF04": 1 / 2, "DEF05": 20 / 21, "DEF06": 0.9}
_TRADING = {
    "SPUN": ("2017-09-20", "2018-12-31"),
    "DEF23": ("2016-01-01", "2018-01-16"),
    "DEF24": ("2016-01-01", "2018-03-13"),
}


def example_files() -> Mapping[str, str]:
    """The text of each file."""
    return {
        "prices.csv": csv_text("date,id,close,volume", sorted(_prices())),
        "actions.csv": csv_text("date,id,type,amount,new,held,other,announced", _ACTIONS),
        "universe.csv": csv_text(
            "date,id,sub_industry,shares,total_revenue,keyword_match", _universe()
        ),
        "revenue.csv": csv_text("date,id,amount,customers", _revenue()),
        "disruptions.csv": csv_text(
            "id,start,end,kind", [("DEF07", "2017-06-22", "2017-06-23", "trading_suspension")]
        ),
    }


def _prices() -> Iterator[tuple[str, str, str, int]]:
    random = Random(2016)
    dates = find_calendar("nyse").between(datetime.date(2016, 2, 1), datetime.date(2018, 12, 31))
    days = [str(day) for day in dates]
    walks = {
        id: random_walk(random, 40 + 40 * random.random(), len(days), 0.012)
        for id in (*_MEMBERS, *_REJECTS)
    }
    walks["PENNY"] = [close / 250 for close in walks["PENNY"]]
    walks["DEF23"] = [close * 0.99 for close in walks["DEF22"]]
    walks["SPUN"] = [close * 0.4 for close in walks["DEF06"]]
    walks["SHV"] = [110 + number / 2000 for number in range(len(days))]
    ex_dates = {action[1]: action[0] for action in _ACTIONS}
    for number, (id, closes) in enumerate(walks.items()):
        first, last = _TRADING.get(id, (days[0], days[-1]))
        usual = {"THIN": 4_000, "PENNY": 20_000_000}.get(id, 1_500_000 // (1 + number // 3))
        for day, close in zip(days, closes, strict=True):
            effect = _PRICE_EFFECTS[id] if id in _PRICE_EFFECTS and day >= ex_dates[id] else 1
            if first <= day <= last:
                yield day, id, f"{close * effect:.2f}", int(usual * (0.5 + random.random()))


def _candidates() -> Iterator[tuple[str, int, str]]:
    for day in _REVIEWS:
        for number, id in enumerate((*_MEMBERS, *_REJECTS)):
            if id not in _TRADING or day <= _TRADING[id][1]:
                yield day, number, id


def _universe() -> Iterator[tuple[object, ...]]:
    for day, number, id in _candidates():
        shares = {"SMALL": 2_000_000, "PENNY": 9_000_000_000}.get(id, 900_000_000 // (1 + number))
        if id == "DEF04" and day > "2017-02-15":
            shares *= 2
        industry = "Restaurants" if id == "SECTOR" else "Aerospace & Defense"
        revenue = 20_000_000 if id == "NOSALES" else 1_000_000_000
        yield day, id, industry, shares, revenue, "false" if id == "NOWORD" else "true"


def _revenue() -> Iterator[tuple[object, ...]]:
    for day, number, id in _candidates():
        theme = 50_000_000 if id == "CIVIL" else 900_000_000 - 25_000_000 * number
        if id != "NOSALES":
            yield day, id, theme, ("defense", "mixed_defense", "government")[number % 3]
            yield day, id, 1_000_000_000 - theme, "other"
