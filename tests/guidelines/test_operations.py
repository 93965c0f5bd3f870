"""The operations on components give what a run gives."""

from decimal import Decimal

import pytest
from attrs import evolve

import indexspec as ix
from indexspec.audit.scenarios import market_data
from indexspec.guidelines import (
    alt_funds_vt,
    armada_reit,
    defense_7_er,
    dillon_valuation,
    motif_defense,
)
from indexspec.guidelines.armada_reit import level

EVE, DAY = "2019-04-01", "2019-04-02"
HELD = [
    ix.Component(id=id, shares=shares, price=price)
    for id, shares, price in [("A", 4000, 10), ("B", 2000, 20), ("C", 1000, 20)]
]
FACTORED = [evolve(one, free_float="0.5", cap_factor="0.8") for one in HELD]
TARGETS = {"A": "0.2", "B": "0.3", "C": "0.5"}
ON_A = {"date": DAY, "id": "A"}
ACTIONS = [
    ix.Dividend(**ON_A, amount="0.7", withholding="0.3"),
    ix.SpecialDividend(**ON_A, amount=3, withholding="0.3"),
    ix.Split(**ON_A, new=3, held=2),
    ix.StockDividend(**ON_A, new=1, held=7),
    ix.Rights(**ON_A, new=1, held=4, amount=6, disadvantage=0),
    ix.Spinoff(**ON_A, other="C", new=1, held=10, amount=20),
    ix.Merger(**ON_A, other="B", new=1, held=2),
    ix.CashAcquisition(**ON_A),
]


def shares(components):
    return {one.id: one.index_shares for one in components}


def run_from(spec, components, day, tables, **more):
    basket = ix.PublishedBasket(date=day, components=components, **more.pop("figures", {}))
    return ix.run(spec, evolve(market_data(spec, tables), basket=basket, **more))


def dated(weights, day):
    return ["date,id,weight", *(f"{day},{id},{weight}" for id, weight in weights.items())]


def outcome(call):
    try:
        return call()
    except ix.DecisionRequiredError as error:
        return error.cause


@pytest.mark.parametrize("action", ACTIONS, ids=lambda action: action.tag)
@pytest.mark.parametrize("package", [motif_defense, dillon_valuation, armada_reit])
def test_an_action_leaves_the_shares_and_prices_of_a_run(package, action):
    spec = ix.load_spec(package.__name__.rpartition(".")[2].replace("_", "-"))
    held, figures = HELD, {}
    if package is armada_reit:
        spec = evolve(spec, maintenance=evolve(spec.maintenance, min_components=1))
        held, figures = FACTORED, {"divisor": 40}
    tables = {"prices": ["date,A,B,C", f"{EVE},10,20,20", f"{DAY},,20,20"]}

    def of_run():
        last = run_from(spec, held, EVE, tables, actions=[action], figures=figures).holdings[-1]
        return [(x.id, x.shares, round(x.price, 4)) for x in last.components]

    def of_operation():
        after = package.apply_action(spec, held, action)
        return [(x.id, x.index_shares, round(x.price, 4)) for x in after]

    assert outcome(of_operation) == outcome(of_run)


@pytest.mark.parametrize("halt", [{"minutes": 30, "minutes_before_close": 200}, {}])
@pytest.mark.parametrize("package", [motif_defense, defense_7_er])
def test_a_period_under_disruption_is_that_of_a_run(package, halt):
    spec = ix.load_spec("motif-defense" if package is motif_defense else "defense-7-er")
    days = ["2021-06-23", "2021-06-24", "2021-06-25", "2021-06-28", "2021-06-29"]
    period = ix.RebalancePeriod(selection_day="2021-06-18", days=days)
    halts = [ix.MarketDisruption(id="B", start=days[2], end=days[2], **halt)]
    tables = {
        "prices": ["date,A,B,C", "2021-05-03..2021-06-29,10,20,20"],
        "weights": dated(TARGETS, "2021-06-18"),
    } | ({"rates": ["date,rate", "2021-03-30,2"]} if package is defense_7_er else {})
    figures = {"level": 100_000, "past_levels": {"2021-04-05": 100_000}}
    result = run_from(spec, HELD, "2021-06-22", tables, disruptions=halts, figures=figures)
    by_day = package.rebalance(spec, HELD, TARGETS, period, halts)
    assert by_day == {held.date: held.components for held in result.holdings[1:]}
    if package is defense_7_er:
        layers, rate = result.levels[-1].layers, ix.NotionalRate(date="2021-03-30", percent=2)
        assert package.accrue(spec, 100, rate, "2021-04-05", days[-1]) == layers["money_market"]
        assert package.value_of(by_day[period.days[-1]]) == layers["base_index"]


def test_an_adjustment_day_is_that_of_a_run():
    spec, day = ix.load_spec("dillon-valuation"), "2019-06-14"
    tables = {
        "prices": ["date,A,B,C", f"2019-06-13..{day},10,20,20"],
        "weights": dated(TARGETS, "2019-06-11"),
    }
    result = run_from(spec, HELD, "2019-06-13", tables)
    period = ix.RebalancePeriod(selection_day="2019-06-11", days=[day])
    after = dillon_valuation.rebalance(spec, HELD, TARGETS, period)
    assert after == result.holdings[-1].components
    assert dillon_valuation.value_of(after) == result.levels[-1].value


def test_cap_factors_are_those_of_a_review(example):
    spec, _, data = example("armada-reit")
    result = ix.run(spec, data, end=spec.start)
    state = result.state.content
    held = [
        ix.Component(id=id, shares=x.shares, price=state.prices[id], free_float=x.free_float)
        for id, x in state.positions.items()
    ]
    after = armada_reit.rebalance(spec, held)
    assert shares(after) == result.holdings[0].shares
    assert level.base_divisor(armada_reit.value_of(after), spec) == state.divisor


def test_funds_are_restated_rebalanced_and_financed_as_in_a_run(example):
    spec, _, data = example("alt-funds-vt")
    action = next(x for x in data.actions if x.date > spec.start)
    eve = ix.run(spec, data, end=action.date.fromordinal(action.date.toordinal() - 1))
    result = ix.step(spec, data, eve.state)
    closed, today = result.holdings[-1], result.levels[-1]
    opened = alt_funds_vt.apply_action(spec, eve.holdings[-1].components, action)
    moved = [evolve(one, price=closed.prices[one.id]) for one in opened]
    near = {"abs": Decimal("1e-20")}
    assert alt_funds_vt.value_of(moved) == pytest.approx(today.layers["basket"], **near)
    assert shares(alt_funds_vt.rebalance(spec, moved)) == pytest.approx(dict(closed.shares), **near)
    before, rate = eve.state.content, ix.NotionalRate(date=EVE, percent=today.layers["rate"] * 100)
    cash = alt_funds_vt.accrue(spec, 1, rate, before.date, today.date)
    fee = Decimal("0.01") * (today.date - before.date).days / 360
    growth = 1 + before.exposure * (today.layers["basket"] / before.basket - cash) - fee
    assert before.level * growth == pytest.approx(result.state.content.level, **near)


def test_an_assumption_is_a_warning():
    action = ix.SpecialDividend(**ON_A, amount=1)
    with pytest.warns(ix.IndexSpecWarning, match="no withholding tax rate"):
        armada_reit.apply_action(ix.load_spec("armada-reit"), FACTORED, action)


def test_a_repeated_component_is_refused():
    with pytest.raises(ix.InputError, match="A is among the components twice"):
        motif_defense.value_of([*HELD, HELD[0]])


@pytest.mark.parametrize(
    "package", [alt_funds_vt, armada_reit, defense_7_er, dillon_valuation, motif_defense]
)
def test_the_spec_of_another_guideline_is_refused(package):
    other = "armada-reit" if package is motif_defense else "motif-defense"
    with pytest.raises(ix.SpecError, match=f"not the spec of {other}"):
        package.apply_action(ix.load_spec(other), HELD, ACTIONS[0])


def test_components_that_can_be_read_only_once_are_refused():
    with pytest.raises(ix.InputError, match="a list or a tuple"):
        dillon_valuation.apply_action(ix.load_spec("dillon-valuation"), iter(HELD), ACTIONS[0])


def test_an_event_of_no_component_is_a_warning():
    spec, period = ix.load_spec("motif-defense"), ix.RebalancePeriod(selection_day=EVE, days=[DAY])
    with pytest.warns(ix.IndexSpecWarning, match="a is not among the components"):
        motif_defense.apply_action(spec, HELD, evolve(ACTIONS[1], id="a"))
    with pytest.warns(ix.IndexSpecWarning, match="b is not among the components"):
        halt = ix.MarketDisruption(id="b", start=DAY)
        motif_defense.rebalance(spec, HELD, TARGETS, period, [halt])


@pytest.mark.parametrize(
    ("function", "arguments", "needed"),
    [
        (defense_7_er.apply_action, (HELD, ACTIONS), "one corporate action"),
        (defense_7_er.apply_action, (shares(HELD), ACTIONS[0]), "a Component"),
        (defense_7_er.rebalance, (HELD, TARGETS, [DAY]), "a RebalancePeriod"),
        (defense_7_er.accrue, (100, "4.31", EVE, DAY), "a NotionalRate"),
    ],
)
def test_an_argument_of_the_wrong_type_is_refused(function, arguments, needed):
    with pytest.raises(ix.InputError, match=f"needs {needed}"):
        function(ix.load_spec("defense-7-er"), *arguments)
