"""A synthetic data folder: 560 candidates, five reviews, most actions and a disruption."""

import datetime
from collections.abc import Iterator, Mapping
from random import Random

from indexspec.methods.calendars import find_calendar
from indexspec.methods.synthetic import csv_text, random_walk

_REVIEWS = ("2013-06-28", "2013-09-10", "2013-12-10", "2014-03-11", "2014-06-10")
_STOCKS = tuple(f"VAL{number:03}" for number in range(1, 555))
# Each of these is named after the rule of section 2.1 that it meets.
_SPECIAL = ("SMALL", "FOREIGN", "DEEMED", "PARTNER", "ILLIQUID", "NEWLIST")
_ACTION_COLUMNS = "date,id,type,amount,new,held,disadvantage,stake"
_ACTIONS = (
    ("2013-07-24", "VAL002", "special_dividend", "3.00"),
    ("2013-08-21", "VAL003", "split", None, 2, 1),
    ("2013-10-09", "VAL004", "rights", "20.00", 1, 10, "0.25"),
    ("2013-10-23", "VAL005", "stock_dividend", None, 1, 20),
    ("2013-11-13", "VAL006", "capital_reduction", None, 1, 4),
    ("2014-01-15", "VAL007", "cash_acquisition"),
    ("2014-02-05", "VAL008", "takeover_bid", None, None, None, None, "0.3"),
    ("2014-04-09", "VAL009", "insolvency"),
)
_PRICE_EFFECTS = {"VAL002": 0.95, "VAL003": 0.5, "VAL004": 0.94, "VAL005": 20 / 21, "VAL006": 4}
_LAST_TRADE = {"VAL007": "2014-01-15", "VAL009": "2014-04-16"}
_DECISIONS = (
    ("2013-06-28", "etp", "ETP", "Liquidity at rebalances", None, "0.005"),
    ("2013-06-28", "liquidity", "ILLIQUID", "Trades too thinly", "false"),
    ("2013-06-28", "domicile", "DEEMED", "A domicile of convenience", "true"),
    ("2013-12-10", "estimate_error", "VAL010", "Shares were typed in thousands"),
    ("2014-01-22", "removal", "VAL007", "The acquisition has closed"),
)
_UNIVERSE_COLUMNS = (
    "date,id,market_cap,domicile,structure,diluted_shares,ipo,domicile_of_convenience,"
    "intrinsic_value,dividend_1,dividend_2,dividend_3,dividend_4,dividend_5,terminal_value,"
    "discount_rate"
)


def example_files() -> Mapping[str, str]:
    """The text of each file."""
    dates = find_calendar("nyse").between(datetime.date(2013, 6, 28), datetime.date(2014, 6, 30))
    days = [str(day) for day in dates]
    closes = _closes(days)
    dividends = [
        (day, id, "dividend", f"{closes[id][day] / 200:.2f}")
        for number, id in enumerate(_STOCKS[10::4])
        for day in days[1 + number % 60 :: 63]
    ]
    prices = (
        (day, *(f"{series[day]:.2f}" if day in series else None for series in closes.values()))
        for day in days
    )
    return {
        "prices.csv": csv_text(",".join(("date", *closes)), prices),
        "actions.csv": csv_text(_ACTION_COLUMNS, sorted([*_ACTIONS, *dividends])),
        "universe.csv": csv_text(_UNIVERSE_COLUMNS, _universe(closes)),
        "decisions.csv": csv_text("date,type,id,reason,eligible,weight", _DECISIONS),
        "disruptions.csv": csv_text(
            "id,start,end,kind", [("VAL001", "2013-11-20", "2013-11-21", "trading_suspension")]
        ),
    }


def _closes(days: list[str]) -> dict[str, dict[str, float]]:
    random = Random(2013)
    ex_dates = {str(action[1]): str(action[0]) for action in _ACTIONS}
    closes = {}
    for id in (*_STOCKS, *_SPECIAL, "ETP"):
        walk = random_walk(random, 40 + 60 * random.random(), len(days), 0.012)
        effect, ex_date = _PRICE_EFFECTS.get(id, 1), ex_dates.get(id, days[0])
        closes[id] = {
            day: close * effect if day >= ex_date else close
            for day, close in zip(days, walk, strict=True)
            if day <= _LAST_TRADE.get(id, day)
        }
    return closes


def _universe(closes: Mapping[str, Mapping[str, float]]) -> Iterator[tuple[object, ...]]:
    random = Random(525)
    for day in _REVIEWS:
        for number, id in enumerate((*_STOCKS, *_SPECIAL)):
            if day not in closes[id]:
                continue
            size = 6e8 if id == "SMALL" else 3e10 if id in _SPECIAL else 4e12 / (number + 10)
            cap, close = round(size * (0.9 + 0.2 * random.random())), closes[id][day]
            domicile = {"FOREIGN": "CH", "DEEMED": "BM"}.get(id, "US")
            is_new = id == "NEWLIST" and day < "2014"
            worth = close * (0.6 + 0.8 * random.random())
            estimate: tuple[object, ...] = (f"{worth:.2f}",)
            if is_new:
                estimate = ()
            elif number % 97 == 50:
                estimate = (f"{-worth:.2f}",)
            elif number % 5 == 0:
                paid = (f"{worth * 0.02 * 1.04**year:.2f}" for year in range(5))
                estimate = (None, *paid, f"{worth * 1.35:.2f}", "0.08")
            structure = "mlp" if id == "PARTNER" else "common"
            flags = ("true" if flag else None for flag in (is_new, id == "DEEMED"))
            yield day, id, cap, domicile, structure, round(cap / close), *flags, *estimate
