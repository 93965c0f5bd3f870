"""Real prices and companies, against answers calculated by others."""

import csv
import datetime
import gzip
from collections import Counter
from decimal import Decimal

import pytest
from attrs import evolve

from indexspec import MarketData, TargetWeight, load_data, load_spec, review, run
from indexspec.guidelines.dillon_valuation import Candidate


def rows(path):
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_482_large_caps_agree_to_the_cent_with_a_separate_calculation(shared):
    spec = load_spec("dillon-valuation")
    result = run(spec, load_data(spec, shared / "large-caps"))
    levels = {str(level.date): str(level.value) for level in result.levels}
    expected = {row["date"]: row["level"] for row in rows(shared / "expected/dillon-valuation.csv")}
    assert len(expected) == 91
    assert {day: levels[day] for day in expected} == expected


def test_five_stocks_stay_within_a_basis_point_of_yahoos_adjusted_closes(shared):
    folder, start = shared / "yahoo-total-return", datetime.date(2013, 1, 3)
    spec = load_spec("dillon-valuation", start=start, base_level=Decimal(10**6))
    data, adjusted = load_data(spec, folder), {}
    for row in rows(folder / "adjusted-close.csv"):
        adjusted.setdefault(row["id"], {})[row["date"]] = float(row["adjusted_close"])
    assert len(adjusted) == 5
    for id, closes in adjusted.items():
        weights = [TargetWeight(date=day, id=id, weight=1) for day in data.prices.dates[::20]]
        levels = run(spec, evolve(data, weights=weights)).levels
        assert len(levels) == len(closes)
        scale = 10**6 / closes[str(start)]
        expected = [closes[str(level.date)] * scale for level in levels]
        assert [float(level.value) for level in levels] == pytest.approx(expected, rel=1e-4)


def test_each_of_thousands_of_listed_companies_gets_its_reason(shared):
    listed, day = rows(shared / "fundamentals/screener.csv.gz"), datetime.date(2024, 3, 5)
    listed = {row["symbol"].strip(): row for row in listed}
    universe = [
        Candidate(
            date=day,
            id=id,
            market_cap=row["marketCap"] or 0,
            domicile=row["country"] or None,
            structure="common" if "Common Stock" in row["name"] else "preferred",
            diluted_shares=None,
        )
        for id, row in listed.items()
    ]
    verdicts = review(load_spec("dillon-valuation"), MarketData(records=universe), day).verdicts
    assert len(verdicts) == len(listed) > 2400
    assert all(verdict.reason for verdict in verdicts)
    clauses = Counter(verdict.clause.partition("/")[2] for verdict in verdicts)
    assert (clauses["2.7"], clauses["2.4.components"]) == (500, 25)
    assert {"2.1.structure", "2.1.domicile", "2.1.market-cap", "2.1.pool"} < clauses.keys()
