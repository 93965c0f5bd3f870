"""Typical mistakes. Type checkers must reject each marked line, and no other."""

import datetime
from decimal import Decimal

import indexspec as ix
from indexspec.guidelines.defense.actions import shares_after_split
from indexspec.methods.accrual import simple_interest

day, one = datetime.date(2020, 1, 2), Decimal(1)
spec, data = ix.load_spec("motif-defense"), ix.MarketData()
split = ix.Split(date="2020-01-02", id="A", new=2, held="1")

prices = ix.PricePanel.from_series({"A": {"2020-01-02": 10}})
listed = ix.MarketData(prices=prices, actions=[split], weights=[])
cap: Decimal = ix.load_spec("armada-reit", start="2020-01-02", base_level=10).weighting.cap
doubled_ratio: Decimal = split.new * 2

ix.Split(date=20200102, id="A", new=one, held=one)  # wrong: a number for a date
ix.MarketData(weights=[split])  # wrong: a row of another table
rules = ix.load_spec("armada-reit").volatility  # wrong: another guideline's parameter
ix.Split(date=day, id="A", new=2.0, held=one)  # wrong: a float
ix.Split(date=day, id="A", new=one)  # wrong: half a ratio
ix.Dividend(date=day, id="A", amount=one, new=one)  # wrong: another action's field
ix.NotionalRate(date=day, rate=one)  # wrong: a rate without its unit
ix.MarketDisruption(start=day, kind="halt")  # wrong: an unknown kind
simple_interest(Decimal("5.3"), day, day, 360)  # wrong: a bare number for a rate
shares_after_split(100.0, one, one)  # wrong: a float through the clause decorator
split.new = one  # wrong: values are frozen
ix.run("motif-defense", data)  # wrong: a name for a spec
ix.run(spec, "folder")  # wrong: a path for data
doubled = ix.run(spec, data).levels[0].value * 2  # wrong: a level may be absent
ix.run(spec, data).levels[0].layers["basket"] = one  # wrong: mappings are read-only
ix.reconsile(spec, data, {})  # wrong: a misspelt name
