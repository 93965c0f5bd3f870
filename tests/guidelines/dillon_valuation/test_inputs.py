"""Awkward and wrong input: the right level, a warning or a clear error."""

import datetime
from collections import Counter

import pytest
from attrs import evolve

from indexspec import (
    CalendarError,
    DecisionRequiredError,
    InfeasibleWeightsError,
    InputError,
    SpecError,
    load_spec,
    review,
    run,
)

DAY = "2013-07-01"
FLAT = {
    "prices": ["date,A,B,C", "2013-06-28..2013-07-02,50,50,50"],
    "weights": ["date,id,weight", "2013-06-28,A,0.5", "2013-06-28,B,0.5"],
}
UNIVERSE = "date,id,market_cap,domicile,structure,intrinsic_value,diluted_shares"


def alone(*closes):
    days = ("2013-06-28", DAY, "2013-07-02")
    return {
        "prices": ["date,A", *map("{},{}".format, days, closes)],
        "weights": ["date,id,weight", "2013-06-28,A,1"],
    }


def codes(result):
    return [warning.code for warning in result.warnings]


def test_100_shares_through_a_7_for_1_split_are_exactly_700(scenario):
    actions = ["date,id,type,new,held", f"{DAY},A,split,7,1"]
    result = run(*scenario({**alone(700, 100), "actions": actions}, base_level=70_000))
    assert result.holdings[-1].shares == {"A": 700}


def test_a_dividend_on_the_day_of_mourning_in_2025_is_paid_the_day_after(scenario):
    tables = {
        "prices": ["date,A", "2025-01-08,100", "2025-01-10,95"],
        "weights": ["date,id,weight", "2025-01-08,A,1"],
        "actions": ["date,id,type,amount", "2025-01-09,A,dividend,5"],
    }
    result = run(*scenario(tables, start="2025-01-08"))
    assert [level.value for level in result.levels] == [100, 100]
    assert codes(result) == ["ex-date-moved"]


def test_a_dividend_is_compared_with_the_close_after_that_days_split(scenario):
    actions = ["date,id,type,amount,new,held", f"{DAY},A,split,,2,1", f"{DAY},A,dividend,25,,"]
    with pytest.raises(InputError, match=r"actions\.csv, row 3"):
        run(*scenario({**FLAT, "actions": actions}))


def test_closes_that_stop_are_warned_about_once(scenario):
    prices = ["date,A,B", "2013-06-28,50,50", f"{DAY}..2013-07-31,,51"]
    result = run(*scenario({**FLAT, "prices": prices}))
    assert (result.levels[-1].value, codes(result)) == (101, ["stale-price"])


def test_each_gap_in_closes_or_rates_has_its_own_warning(scenario):
    days = ("2013-06-28", "2013-07-02..2013-07-03", "2013-07-08")
    tables = {
        **FLAT,
        "prices": [
            "date,id,close,currency",
            "2013-06-28..2013-07-08,B,50,EUR",
            *(f"{day},A,50," for day in ("2013-06-28..2013-07-01", "2013-07-03..2013-07-05")),
        ],
        "fx": ["date,currency,rate", *(f"{day},EUR,1.25" for day in days)],
    }
    warnings = run(*scenario(tables)).warnings
    assert [(x.code, x.date.day) for x in warnings] == [
        ("stale-fx", 1),
        ("stale-price", 2),
        ("stale-fx", 5),
        ("stale-price", 8),
    ]


def test_several_days_without_any_close_are_one_warning(scenario):
    result = run(
        *scenario({**FLAT, "prices": ["date,A,B", "2013-06-28,50,50", "2013-07-05,51,50"]})
    )
    assert codes(result) == ["no-closes"]


def test_a_rate_is_not_carried_across_a_time_without_its_currency(scenario):
    tables = {
        "prices": [
            "date,id,close,currency",
            *(f"2013-09-09..2013-09-13,{x}" for x in ("A,50,", "B,50,EUR")),
        ],
        "weights": ["date,id,weight", "2013-09-09,A,0.5", "2013-09-09,B,0.5", "2013-09-10,B,1"],
        "fx": ["date,currency,rate", "2013-09-09,EUR,1", "2013-09-12,EUR,2"],
        "decisions": ["date,type,id,reason", "2013-09-10,removal,B,suspended"],
    }
    assert run(*scenario(tables, start="2013-09-09")).holdings[-1].shares == {"B": 1}


@pytest.mark.parametrize(
    "row",
    ["spinoff,1,2,C", "stock_distribution,1,2,C", "treasury_dividend,1,2,", "share_change,3,2,"],
)
def test_an_action_without_a_formula_needs_a_decision_only_on_a_component(scenario, row):
    header = "date,id,type,new,held,other"
    with pytest.raises(DecisionRequiredError, match=r"actions\.csv, row 2"):
        run(*scenario({**FLAT, "actions": [header, f"{DAY},A,{row}"]}))
    unheld = {**FLAT, "weights": alone()["weights"], "actions": [header, f"{DAY},B,{row}"]}
    assert run(*scenario(unheld)).levels[-1].value == 100


@pytest.mark.parametrize(
    "row",
    [
        f"{DAY},removal,C,,,,",
        f"{DAY},trading_price,C,5,,,",
        f"{DAY},share_adjustment,C,,2,,",
        "2013-06-28,removal,A,,,,",
        "2013-06-28,estimate_error,A,,,,",
        "2013-06-28,liquidity,A,,,false,",
        "2013-06-28,etp,C,,,,0.01",
    ],
)
def test_a_decision_without_effect_is_reported_with_its_row(scenario, row):
    decisions = ["date,type,id,price,factor,eligible,weight,reason", f"{row},why"]
    (warning,) = run(*scenario({**FLAT, "decisions": decisions})).warnings
    assert (warning.code, warning.source.row) == ("decision-unused", 2)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"weights": ["date,id,weight", "2013-06-28,X,1"]}, "X enters the index"),
        (alone("0.00004"), "Trading Price of zero"),
        ({"prices": ["date,A,B", "2013-06-28..2013-09-13,5,5"]}, "2013-06-29 to 2013-09-13"),
        (
            {"prices": ["date,id,close,currency", "2013-06-28,A,5,EUR", "2013-06-28,B,5,"]},
            "no exchange rate for EUR",
        ),
        (
            {
                "decisions": [
                    "date,type,id,factor,action,reason",
                    f"{DAY},share_adjustment,A,2,split,x",
                ]
            },
            "A has no split due",
        ),
    ],
)
def test_what_cannot_be_calculated_is_an_error(scenario, tables, message):
    with pytest.raises(InputError, match=message):
        run(*scenario({**FLAT, **tables}))


def test_a_spec_without_any_adjustment_month_is_refused():
    with pytest.raises(SpecError, match="months is empty"):
        evolve(load_spec("dillon-valuation").schedule, months=[])


def test_market_caps_in_millions_leave_nobody_and_say_so(scenario):
    spec, data = scenario({**FLAT, "universe": [UNIVERSE, f"{DAY},A,2000,US,common,5,5"]})
    with pytest.raises(InfeasibleWeightsError, match="whole currency units"):
        review(spec, data, datetime.date(2013, 9, 10))


def test_a_review_on_another_day_names_the_next_selection_day(scenario):
    with pytest.raises(CalendarError, match="2013-09-10"):
        review(*scenario(FLAT), datetime.date(2013, 8, 1))


def test_the_example_goes_through_selection_and_its_events_without_surprises(example):
    spec, _, data = example("dillon-valuation")
    result = run(spec, data)
    assert [len(one.weights) for one in result.reviews] == [501] * 5
    assert {"rights", "removal", "insolvency", "disruption"} < {e.kind for e in result.events}
    assert codes(result) == ["fixed-price-rebought", "zero-price"]


def test_each_of_6000_candidates_gets_the_clause_that_decided_it(scenario):
    kinds = ("US,common", "US,common", "JP,common", "US,adr")
    rows = [f"{DAY},S{n},{n + 1}e6,{kinds[n % 4]},{6000 - n},1e6" for n in range(6000)]
    spec, data = scenario({"prices": FLAT["prices"], "universe": [UNIVERSE, *rows]})
    verdicts = review(spec, data, datetime.date(2013, 9, 10)).verdicts
    assert Counter(verdict.clause.partition("/")[2] for verdict in verdicts) == {
        "2.1.structure": 1500,
        "2.1.domicile": 1500,
        "2.1.market-cap": 500,
        "2.1.pool": 2500 - 525,
        "2.4.components": 25,
        "2.4.weights": 500,
    }
