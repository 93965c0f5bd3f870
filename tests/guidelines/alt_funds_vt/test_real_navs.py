import csv
import math
from collections import defaultdict
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from itertools import pairwise

import pytest
from attrs import evolve

from indexspec import load_data, load_spec, run
from indexspec.files.single import read_rates

FUNDS = {
    "IE00BG382P13": (0.1078, "0.01"),
    "LU1331973625": (0.2955, "0.01"),
    "LU1272302263": (0.3443, "0.001"),
    "LU1860994273": (0.2524, "0.01"),
}


def rows(path):
    with path.open() as file:
        return [(date.fromisoformat(day), *rest) for day, *rest in list(csv.reader(file))[1:]]


def plain_calculation(folder):
    """Section 4.1 in floats, without the library: the figures of each day after the start."""
    navs = defaultdict(dict)
    for day, id, close in rows(folder / "prices.csv"):
        navs[day][id] = float(Decimal(close).quantize(Decimal(FUNDS[id][1]), ROUND_HALF_UP))
    days = sorted(day for day in navs if len(navs[day]) == 4)
    rates = rows(folder / "rates.csv")
    published = [(later[0], float(earlier[1]) / 100) for earlier, later in pairwise(rates)]
    basket = [100]
    for before, day in pairwise(days):
        growth = sum(w * navs[day][id] / navs[before][id] for id, (w, _) in FUNDS.items())
        basket.append(basket[-1] * growth)

    def volatility(t):
        squares = [math.log(basket[t - i] / basket[t - i - 1]) ** 2 for i in range(60)]
        return max(math.sqrt(252 / n * sum(squares[:n])) for n in (20, 60))

    level = 100
    for t in range(days.index(date(2019, 10, 8)) + 1, len(days)):
        rate = [rate for day, rate in published if day <= days[t - 1]][-1]
        years = (days[t] - days[t - 1]).days / 360
        held, exposure = (min(1.5, 0.04 / volatility(t - lag)) for lag in (4, 3))
        level *= 1 + held * (basket[t] / basket[t - 1] - 1 - rate * years) - 0.01 * years
        layers = {"basket": basket[t], "volatility": volatility(t), "exposure": exposure}
        yield days[t], level, layers | {"rate": rate}


@pytest.fixture(scope="module")
def real(shared):
    spec = load_spec("alt-funds-vt")
    data = load_data(spec, shared / "funds")
    return spec, data, run(spec, data)


def test_month_ends_equal_a_separate_calculation(shared, real):
    expected = {day: Decimal(level) for day, level in rows(shared / "expected/alt-funds-vt.csv")}
    assert len(expected) > 60
    assert {day: real[2].level_on(day).value for day in expected} == expected


def test_the_basket_and_its_volatilities_equal_those_of_gs_quant(shared, real):
    expected = rows(shared / "expected/gs-quant-funds.csv")
    layers = {level.date: level.layers for level in real[2].levels}
    assert len(expected) == 1278
    for day, *figures in expected:
        ours = [float(layers[day][name]) for name in ("basket", "volatility_20", "volatility_60")]
        assert ours == pytest.approx(list(map(float, figures)), rel=1e-12, abs=0)


def test_every_day_and_layer_equals_the_formulas_in_floats(shared, real):
    expected = plain_calculation(shared / "funds")
    for found, (day, level, layers) in zip(real[2].levels[1:], expected, strict=True):
        assert (found.date, str(found.value)) == (day, f"{level:.2f}")
        assert {name: float(found.layers[name]) for name in layers} == pytest.approx(layers, 1e-9)


def test_the_only_warning_is_that_one_fund_lacks_the_last_day(real):
    (warning,) = real[2].warnings
    assert warning.code == "navs-stop"
    assert "LU1272302263 has no NAV for 2024-12-31" in warning.message


def test_levels_are_live_from_the_live_date(real):
    live = [level.date for level in real[2].levels if not level.backtested]
    assert live == [level.date for level in real[2].levels if level.date >= date(2023, 7, 26)]


def test_the_new_york_feds_own_file_gives_the_same_levels(shared, real):
    spec, data, result = real
    rates = read_rates(shared / "layouts" / "nyfed_SOFR_2018_2025.xlsx")
    assert run(spec, evolve(data, rates=rates)).levels == result.levels
