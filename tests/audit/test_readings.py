from datetime import date
from decimal import Decimal

import pytest

import indexspec as ix
from indexspec.audit.alternatives import other_readings
from indexspec.audit.readings import measure_readings

DAYS = (date(2020, 1, 2), date(2020, 1, 3), date(2020, 1, 6))


def effects(closes, actions, **readings):
    spec = ix.load_spec("motif-defense", start=DAYS[0], readings=readings)
    series = {id: dict(zip(DAYS, row, strict=True)) for id, row in closes.items()}
    weights = [ix.TargetWeight(date=DAYS[0], id=id, weight="0.5") for id in closes]
    data = ix.MarketData(prices=ix.PricePanel.from_series(series), weights=weights, actions=actions)
    return {f"{x.switch}={x.value}": x for x in measure_readings(spec, data)}


def test_an_effect_is_measured_on_the_last_day_and_at_its_largest():
    # A's 0.5 shares become 0.5 x 100 / 80 = 0.625 by default, or 0.5 x 120 / 100 = 0.6.
    paid = [ix.SpecialDividend(date=DAYS[1], id="A", amount=20)]
    found = effects({"A": (100, 100, 80), "B": (50, 37.5, 50)}, paid)
    effect = found["reinvestment_price=ex_date_close"]
    assert (effect.largest_bp, effect.largest_on) == (-250, DAYS[1])  # 97.5 against 100
    assert (effect.last_bp, effect.days_changed) == (-200, 2)  # 98 against 100
    none = found["rounding=half_even"]
    assert (none.last_bp, none.largest_on, none.days_changed) == (Decimal(0), None, 0)


def test_an_alternative_that_cannot_run_says_why_and_has_no_figures():
    # 150 per new share is fine after a 1-for-2 split of 100, and too much before it.
    actions = [
        ix.Split(date=DAYS[1], id="A", new=1, held=2),
        ix.SpecialDividend(date=DAYS[1], id="A", amount=150),
    ]
    effect = effects({"A": (100, 50, 50), "B": (50, 50, 50)}, actions)["action_order=cash_first"]
    assert "not below its previous close" in effect.problem
    assert (effect.last_bp, effect.days_changed) == (None, None)


def test_a_spec_that_takes_an_alternative_is_measured_against_the_default():
    found = effects({"A": (1, 1, 1), "B": (1, 1, 1)}, [], rounding="half_even")
    assert [name for name in found if name.startswith("rounding")] == ["rounding=half_up"]


@pytest.mark.parametrize("index", ix.index_names())
def test_the_alternatives_measured_are_those_of_the_register(index):
    listed = {
        (x.switch, value) for x in ix.load_register(index).readings for value in x.alternatives
    }
    assert {(x.switch, x.value) for x in other_readings(ix.load_spec(index))} == listed
