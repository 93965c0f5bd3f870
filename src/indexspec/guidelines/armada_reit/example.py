"""A synthetic data folder: 60 REITs and some rejects, selected from scratch in four reviews."""

import datetime
from collections.abc import Iterator, Mapping
from random import Random

from indexspec.methods.calendars import find_calendar
from indexspec.methods.synthetic import csv_text, random_walk

_SNAPSHOTS = ("2018-12-31", "2019-02-28", "2019-05-31", "2019-08-30", "2019-11-29")
_REITS = tuple(f"REIT{number:02}" for number in range(1, 61))
# Each but IPO is dropped by the screen that it is named after.
_OTHERS = ("IPO", "MORTGAGE", "PREFERRED", "SMALL", "CLOSE", "THIN", "CLASSB")
_ACTIONS = (
    ("2019-01-24", "REIT03", "special_dividend", "2.00", None, None, None, "0.3"),
    ("2019-04-10", "REIT04", "split", None, 2, 1),
    ("2019-04-17", "REIT05", "share_change", None, 6, 5),
    ("2019-05-08", "REIT06", "rights", "15.00", 1, 10),
    ("2019-07-10", "REIT07", "spinoff", None, 1, 4, "SPUN"),
    ("2019-07-24", "REIT15", "merger", None, 1, 1, "REIT14"),
    ("2019-10-09", "REIT10", "cash_acquisition"),
    ("2019-10-23", "REIT11", "stock_dividend", None, 1, 20),
)
_EX_DATES = {action[1]: action[0] for action in _ACTIONS}
_PRICE_EFFECTS = {"REIT03": 0.96, "REIT04": 0.5, "REIT06": 0.94, "REIT07": 0.9, "REIT11": 20 / 21}
_SHARE_EFFECTS = {"REIT04": 2, "REIT05": 1.2, "REIT06": 1.1, "REIT11": 1.05}
_TRADING = {
    "IPO": ("2019-04-15", "2020"),
    "SPUN": ("2019-07-10", "2020"),
    "REIT15": ("2018", "2019-07-23"),
    "REIT10": ("2018", "2019-10-08"),
}
_DECISIONS = (("2019-11-06", "removal", "REIT12", "Synthetic: trading stopped indefinitely"),)


def example_files() -> Mapping[str, str]:
    """The text of each file."""
    actions = sorted([*_ACTIONS, *_dividends()], key=lambda row: str(row[:3]))
    return {
        "prices.csv": csv_text("date,id,close,volume", sorted(_prices())),
        "actions.csv": csv_text("date,id,type,amount,new,held,other,withholding", actions),
        "universe.csv": csv_text(
            "date,id,reit_type,exchange,security_type,company,listed,shares,free_float,blocks",
            _universe(),
        ),
        "fundamentals.csv": csv_text(
            "id,period,period_end,filed,net_debt,ebitda,ffo_per_share", _fundamentals()
        ),
        "decisions.csv": csv_text("date,type,id,reason", _DECISIONS),
    }


def _trades(id: str, day: str) -> bool:
    first, last = _TRADING.get(id, (day, day))
    return first <= day <= last


def _effect(effects: Mapping[str, float], id: str, day: str) -> float:
    return effects[id] if id in effects and day >= _EX_DATES[id] else 1


def _prices() -> Iterator[tuple[str, str, str, int]]:
    random = Random(2018)
    dates = find_calendar("nyse").between(datetime.date(2018, 1, 2), datetime.date(2019, 12, 31))
    days = [str(day) for day in dates]
    walks = {
        id: random_walk(random, 40 + 20 * random.random(), len(days), 0.009)
        for id in (*_REITS, *_OTHERS)
    }
    walks["REIT15"] = [close * 0.99 for close in walks["REIT14"]]
    walks["SPUN"] = [close * 0.4 for close in walks["REIT07"]]
    for id, closes in walks.items():
        usual = 2_000 if id == "THIN" else 400_000
        for day, close in zip(days, closes, strict=True):
            if _trades(id, day):
                price = close * _effect(_PRICE_EFFECTS, id, day)
                yield day, id, f"{price:.2f}", int(usual * (0.5 + random.random()))


def _dividends() -> Iterator[tuple[object, ...]]:
    random, calendar = Random(2015), find_calendar("nyse")
    for number, id in enumerate(_REITS):
        amount = 0.25 + number / 400
        for quarter in range(20):
            amount *= 1.02 - number / 3000 + 0.02 * (random.random() - 0.5)
            paid = datetime.date(2015 + quarter // 4, 1 + quarter % 4 * 3, 2 + number % 20)
            day = str(calendar.following(paid))
            if (day < "2018" or _trades(id, day)) and not (id == "REIT30" and day[:4] == "2017"):
                cash = amount * (_effect(_PRICE_EFFECTS, id, day) if id == "REIT04" else 1)
                yield day, id, "dividend", f"{cash:.4f}", None, None, None, "0.3"


def _shares(number: int, id: str, day: str) -> int:
    if id == "REIT14" and day >= _EX_DATES["REIT15"]:
        return _shares(number, id, _SNAPSHOTS[0]) + _shares(number + 1, "REIT15", day)
    usual = 2_000_000 if id == "SMALL" else 1_800_000_000 // (2 + number)
    return round(usual * _effect(_SHARE_EFFECTS, id, day))


def _universe() -> Iterator[tuple[object, ...]]:
    for day in _SNAPSHOTS:
        for number, id in enumerate((*_REITS, *_OTHERS)):
            if _trades(id, day) and not (id == "REIT12" and day > _DECISIONS[0][0]):
                blocks = {"CLOSE": "0.6|0.35", "REIT02": "0.12|0.04"}.get(id)
                yield (
                    day,
                    id,
                    "mortgage" if id == "MORTGAGE" else "equity",
                    "NYSE" if number % 4 else "Nasdaq",
                    "preferred" if id == "PREFERRED" else "common",
                    "REIT01" if id == "CLASSB" else None,
                    _TRADING[id][0] if id == "IPO" else None,
                    _shares(number, id, day),
                    None if blocks else f"{0.99 - number % 7 * 0.03:.2f}",
                    blocks,
                )


def _fundamentals() -> Iterator[tuple[object, ...]]:
    random = Random(2017)
    ends = [
        f"{year}-{end}"
        for year in (2017, 2018, 2019)
        for end in ("03-31", "06-30", "09-30", "12-31")
    ]
    for number, id in enumerate(_REITS):
        for end in ends[2:-1]:
            filed = str(datetime.date.fromisoformat(end) + datetime.timedelta(days=40))
            ebitda = 400_000_000 // (2 + number) * (-1 if id == "REIT25" else 1)
            debt = round(abs(ebitda) * 4 * (3 + number / 25 + 2 * random.random()))
            ffo = (0.7 + 0.3 * random.random()) / _effect(_SHARE_EFFECTS, id, filed)
            if id != "REIT20":
                yield id, "quarterly", end, filed, debt, ebitda, f"{ffo:.2f}"
            elif end.endswith("12-31"):
                yield id, "annual", end, filed, debt, 4 * ebitda, f"{4 * ffo:.2f}"
