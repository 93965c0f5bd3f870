"""Small synthetic markets for the Dillon index, with room to plant a fault."""

from datetime import date

import numpy as np
from attrs import evolve

import indexspec as ix

# Sixty days of history across a quarter's end, then twenty that are calculated.
DAYS = ix.find_calendar("nyse").between(date(2024, 7, 15), date(2024, 11, 15))[:80]
START, DAY = 60, 66
SPEC = ix.load_spec("dillon-valuation", start=DAYS[START], base_level=10_000)
IDS = ("A", "B", "C", "D", "E", "N")


def market(*actions, volatility=0.01, held="ABCDE", **tables):
    """Random walks that stand at 100 on the eve of DAY, and on DAY itself move by 0.1%."""
    steps = np.random.default_rng(7).normal(0, volatility, (len(DAYS), len(IDS)))
    steps[DAY] = 0.001
    logs = steps.cumsum(axis=0)
    closes = np.round(100 * np.exp(logs - logs[DAY - 1]), 4)
    weights = [ix.TargetWeight(date=DAYS[START], id=id, weight=1 / len(held)) for id in held]
    prices = ix.PricePanel(dates=DAYS, ids=IDS, closes=closes)
    return ix.MarketData(prices=prices, actions=actions, weights=weights, **tables)


def scaled(data, factor, ids="A", rows=slice(DAY, None)):
    closes = data.prices.closes.copy()
    closes[rows, [data.prices.columns[id] for id in ids]] *= factor
    return with_prices(data, closes=closes)


def with_prices(data, **changes):
    return evolve(data, prices=evolve(data.prices, **changes))


def cut(data, rows):
    prices = data.prices
    volumes = None if prices.volumes is None else prices.volumes[rows]
    changes = {"closes": prices.closes[rows], "volumes": volumes, "file_rows": None}
    return with_prices(data, dates=prices.dates[rows], **changes)


def rates(currency, values):
    pairs = zip(DAYS, np.broadcast_to(values, len(DAYS)).tolist(), strict=True)
    return [ix.ExchangeRate(date=day, currency=currency, rate=rate) for day, rate in pairs]


def abroad(values, currency="EUR", ids="A"):
    data = market(fx=rates(currency, values))
    return with_prices(data, currencies=dict.fromkeys(ids, currency))


def on_day(kind, id="A", row=DAY, **terms):
    return kind(date=DAYS[row], id=id, **terms)


def stepped(before, after, row=DAY):
    return [before] * row + [after] * (len(DAYS) - row)


def stored(state):
    return ix.from_json(ix.to_json(state), ix.State)
