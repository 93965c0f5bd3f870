"""The synthetic job that every library is timed on: given weights, rebalanced each quarter."""

import datetime
from typing import NamedTuple

import numpy as np

import indexspec as ix

BASE_LEVEL = 1_000_000  # large, so that the guideline's rounding of shares hides no disagreement


class Workload(NamedTuple):
    days: list
    ids: list
    closes: np.ndarray
    weights: dict  # by rebalancing day, the first day included
    calendar: str


def workload(stocks=500, days=3000, calendar="nyse"):
    random, business = np.random.default_rng(2013), ix.find_calendar(calendar)
    first = datetime.date(2013, 2, 1)
    dates = list(business.between(first, business.shift(first, days - 1)))
    # Prices revert to their mean, so that a century of them stays in an ordinary range.
    logs, shocks = np.zeros((days, stocks)), random.normal(0, 0.015, (days, stocks))
    for row in range(1, days):
        logs[row] = 0.999 * logs[row - 1] + shocks[row]
    closes = np.round(random.uniform(30, 200, stocks) * np.exp(logs), 2)
    fridays = [
        datetime.date(year, month, day)
        for year in range(first.year, dates[-1].year + 1)
        for month in (3, 6, 9, 12)
        for day in range(8, 15)
        if datetime.date(year, month, day).weekday() == 4
    ]
    weights = {}
    for day in (first, *(business.following(day) for day in fridays if day <= dates[-1])):
        sizes = random.lognormal(0, 1, stocks)
        weights[day] = np.round(sizes / sizes.sum(), 10)
    return Workload(dates, [f"S{n:04}" for n in range(stocks)], closes, weights, calendar)


def dividends(job):
    """One for each stock and quarter."""
    return [
        ix.Dividend(date=job.days[row], id=id, amount=round(job.closes[row - 1, column] / 200, 2))
        for column, id in enumerate(job.ids)
        for row in np.linspace(1 + column % 60, len(job.days) - 60 + column % 60, 48, dtype=int)
    ]


def exchange_rates(job):
    """One for each day."""
    return [
        ix.ExchangeRate(date=day, currency="CAD", rate=(750 + row % 7) / 1000)
        for row, day in enumerate(job.days)
    ]


def write_folder(job, folder):
    with (folder / "prices.csv").open("w") as file:
        file.write("date,id,close\n")
        for day, row in zip(job.days, job.closes.tolist(), strict=True):
            file.writelines(f"{day},{id},{close}\n" for id, close in zip(job.ids, row, strict=True))
    with (folder / "weights.csv").open("w") as file:
        file.write("date,id,weight\n")
        for day, row in job.weights.items():
            file.writelines(f"{day},{id},{w:.10f}\n" for id, w in zip(job.ids, row, strict=True))


def write_universe(folder, companies=10_000):
    """Ten years with 40 reviews of every company, and closes for the 600 largest."""
    job, random = workload(stocks=600, days=2480), np.random.default_rng(40)
    with (folder / "prices.csv").open("w") as file:
        file.write(",".join(("date", *job.ids)) + "\n")
        for day, row in zip(job.days, job.closes.tolist(), strict=True):
            file.write(",".join(map(str, (day, *row))) + "\n")
    first, *adjustments = job.weights
    selections = [ix.find_calendar("nyse").shift(day, -3) for day in adjustments[:39]]
    with (folder / "universe.csv").open("w") as file:
        file.write(
            "date,id,market_cap,domicile,structure,diluted_shares,intrinsic_value,earnings\n"
        )
        for day in (first, *selections):
            for n, (size, price, worth) in enumerate(random.uniform(0.95, 1.05, (companies, 3))):
                cap = 3e12 / (n + 1) * size
                figures = f"{cap / 50 / price:.0f},{50 * worth:.2f},{cap / 20:.0f}"
                file.write(f"{day},S{n:04},{cap:.0f},US,common,{figures}\n")
