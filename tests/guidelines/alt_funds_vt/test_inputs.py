from datetime import date
from decimal import Decimal
from typing import get_args

import pytest

from indexspec import (
    CalendarError,
    DecisionRequiredError,
    InputError,
    InsufficientHistoryError,
    SpecError,
    StateError,
    load_register,
    run,
    step,
)
from indexspec.files.specs import changed_spec
from indexspec.guidelines.alt_funds_vt.decisions import FundEventKind

ACTIONS = "date,id,type,amount,new,held"
DECISIONS = "date,type,id,other,nav_places,price,factor,volatility,until,disruption,reason"
SUBSTITUTION = "2024-01-08,substitution,A,C,2,,,,,,Synthetic"
FLAT = "2024-01-01..2024-01-04,100,100"


def warned(result):
    return [(warning.code, warning.date and warning.date.day) for warning in result.warnings]


def baskets(result):
    return {level.layers["basket"] for level in result.levels}


def test_constant_navs_give_the_maximum_exposure_and_a_negative_rate_is_earned(spec, tables):
    result = run(spec, tables(rates=["date,rate", "2024-01-01..2024-01-12,-7.2"]))
    assert {level.layers["exposure"] for level in result.levels} == {Decimal("1.5")}
    # 100 x (1 + 1.5 x 0.0002 - 0.01/360)
    assert result.levels[1].value == Decimal("100.03")


def test_a_dividend_on_the_baskets_first_day_is_not_received(spec, tables):
    assert baskets(run(spec, tables(actions=[ACTIONS, "2024-01-01,A,dividend,5,,"]))) == {100}


def test_a_regular_and_a_special_dividend_both_count(spec, tables):
    actions = [ACTIONS, "2024-01-05,A,dividend,2,,", "2024-01-05,A,special_dividend,2,,"]
    data = tables(prices=["date,A,B", FLAT, "2024-01-05,96,100"], actions=actions)
    assert baskets(run(spec, data)) == {100}


def test_actions_of_two_ex_dates_in_one_gap_apply_in_order_of_date(spec, tables):
    # 100 x 0.8 - 10 = 70, then a 2-for-1 split
    data = tables(
        prices=["date,A,B", FLAT, "2024-01-09,35,100"],
        actions=[ACTIONS, "2024-01-09,A,split,,2,1", "2024-01-08,A,dividend,10,,"],
        decisions=[DECISIONS, "2024-01-05,nav_adjustment,A,,,,0.8,,,,Synthetic"],
    )
    assert baskets(run(spec, data)) == {100}


@pytest.mark.parametrize(
    ("lines", "error", "message"),
    [
        (
            {"actions": [ACTIONS, "2024-01-05,A,split,,2,1", "2024-01-05,A,dividend,50,,"]},
            InputError,
            "actions.csv, row 3.*not below",
        ),
        (
            {
                "actions": [
                    ACTIONS,
                    "2024-01-05,A,dividend,0.092,,",
                    "2024-01-05,A,dividend,0.0917,,",
                ]
            },
            InputError,
            "likely a duplicate",
        ),
        ({"actions": [ACTIONS, "2024-01-05,B,delisting,,,"]}, DecisionRequiredError, "row 2"),
        ({"prices": ["date,A", "2024-01-01..2024-01-12,100"]}, InputError, "no NAVs for B"),
        (
            {"prices": ["date,A,B", "2024-01-03..2024-01-12,100,100"]},
            InsufficientHistoryError,
            "3 calculation days.*there are 1.*Add NAVs.*--start 2024-01-08",
        ),
        (
            {"prices": ["date,A,B", "2024-01-01..2024-01-03,100,100"]},
            CalendarError,
            "The last one is 2024-01-03",
        ),
        (
            {"prices": ["date,A,B", FLAT, "2024-01-05,0.004,100"]},
            InputError,
            "prices.csv, row 6.*is zero",
        ),
        (
            {
                "prices": [
                    "date,id,close,currency",
                    "2024-01-01..2024-01-05,A,100,EUR",
                    "2024-01-01..2024-01-05,B,100,USD",
                ]
            },
            InputError,
            "NAVs of A are in EUR",
        ),
        (
            {"decisions": [DECISIONS, "2024-01-02,termination,,,,,,,,,Synthetic"]},
            InputError,
            "decisions.csv, row 2.*before its start",
        ),
        (
            {"decisions": [DECISIONS, "2024-01-04,index_holiday,,,,,,,,,Synthetic"]},
            CalendarError,
            "index_holiday.*The next one is 2024-01-05",
        ),
        ({"rates": ["date,rate", "2024-02-01,5"]}, InsufficientHistoryError, "rates.csv"),
        (
            {"assets": ["date,id,amount,currency", "2024-01-05,A,1,EUR"]},
            InputError,
            "assets.csv, row 2.*no exchange rate for EUR",
        ),
        (
            {
                "prices": ["date,A,B,C", f"{FLAT},", "2024-01-08,100,100,5"],
                "decisions": [DECISIONS, SUBSTITUTION],
            },
            InputError,
            "decisions.csv, row 2.*C has no NAV for 2024-01-04",
        ),
        (
            {
                "decisions": [
                    DECISIONS,
                    "2024-01-05,determined_volatility,,,,,,0.1,2024-01-08,,Synthetic",
                    "2024-01-08,determined_volatility,,,,,,0.2,,,Synthetic",
                ]
            },
            InputError,
            "two volatilities",
        ),
        (
            {"decisions": [DECISIONS, "2024-01-05,determined_volatility,,,,,,8,,,Synthetic"]},
            InputError,
            "fraction",
        ),
        (
            {"decisions": [DECISIONS, "2024-01-05,index_holiday,,,,,,,2024-01-04,,Synthetic"]},
            InputError,
            "before the date",
        ),
        (
            {"decisions": ["date,type,reason", "2024-01-05..2024-01-08,termination,Synthetic"]},
            InputError,
            "a second row",
        ),
        (
            {
                "decisions": [
                    "date,type,id,disruption,occurred,reason",
                    "2024-01-05,fund_disruption,A,change_in_law,2024-01-08,Synthetic",
                ]
            },
            InputError,
            "cannot be determined on",
        ),
    ],
)
def test_bad_input_is_an_error_that_says_what_is_wrong(spec, tables, lines, error, message):
    with pytest.raises(error, match=message):
        run(spec, tables(**lines))


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ({"prices": ["date,A,B", FLAT, "2024-01-12,100,100"]}, []),
        (
            {"prices": ["date,A,B", FLAT, "2024-01-15..2024-01-19,100,100"]},
            [("navs-stop", 4), ("navs-resume", 15)],
        ),
        ({"prices": ["date,A,B", FLAT, "2024-01-05,100,"]}, [("navs-stop", 4)]),
        ({"prices": ["date,A,B", FLAT, "2024-01-05,50,100"]}, [("unexplained-move", 5)]),
        ({"actions": [ACTIONS, "2024-01-05,A,split,,1,2"]}, [("split-without-move", 5)]),
        (
            {
                "prices": ["date,A,B", FLAT, "2024-01-08,90,100"],
                "actions": [ACTIONS, "2024-01-08,A,dividend,5,,"],
                "decisions": [DECISIONS, "2024-01-05,nav_adjustment,A,,,,0.95,,,,Synthetic"],
            },
            [("adjusted-twice", 8)],
        ),
        (
            {
                "actions": [ACTIONS, "2024-01-08,A,dividend,5,,", "2024-01-08,B,dividend,5,,"],
                "decisions": [DECISIONS, "2024-01-08,nav_adjustment,A,,,,0.95,,,,Synthetic"],
            },
            [],
        ),
        (
            {
                "prices": ["date,A,B,C", "2024-01-01..2024-01-12,100,100,20"],
                "disruptions": ["id,start,end", "C,2024-01-02,", "A,2024-01-08,"],
                "decisions": [DECISIONS, SUBSTITUTION],
            },
            [("amendment-without-event", 8), ("market-disruption", 8)],
        ),
        (
            {
                "decisions": [
                    DECISIONS,
                    "2024-01-08,termination,,,,,,,,,Synthetic",
                    "2024-01-10,determined_nav,A,,,5,,,,,Synthetic",
                ]
            },
            [("terminated", 8), ("decision-unused", 8)],
        ),
        (
            {"decisions": [DECISIONS, "2023-12-01,determined_volatility,,,,,,0.1,2024-01-09,,Why"]},
            [("amendment-without-event", 1)],
        ),
        (
            {
                "assets": [
                    "date,id,amount",
                    "2024-01-05..2024-01-08,A,149999999",
                    "2024-01-09,A,150000000",
                    "2024-01-10..2024-01-12,A,1",
                ]
            },
            [("fund-nav-event", 5), ("fund-nav-event", 10)],
        ),
        ({"assets": ["date,id,amount", "2023-11-30,A,1", "2023-12-29,A,2e8"]}, []),
        ({"assets": ["date,id,amount", "2023-12-29,A,1"]}, [("fund-nav-event", 1)]),
        ({"assets": ["date,id,amount", "2024-01-05..2024-01-09,X,1"]}, [("unknown-ids", 5)]),
        (
            {
                "assets": ["date,id,amount", "2024-01-02,A,2e8"],
                "decisions": [DECISIONS, "2024-01-05,fund_disruption,A,,,,,,,fund_nav_event,Why"],
            },
            [("fund-nav-event-unfounded", 5)],
        ),
        ({"disruptions": ["id,start,end", "A,2024-01-06,"]}, [("market-disruption", 8)]),
        (
            {"decisions": [DECISIONS, "2024-01-05,index_holiday,,,,,,,2024-01-31,,Synthetic"]},
            [("index-holiday", 4)],
        ),
    ],
)
def test_doubtful_input_warns_once_per_episode(spec, tables, lines, expected):
    assert warned(run(spec, tables(**lines))) == expected


def test_rates_given_as_fractions_are_noticed(spec, tables):
    result = run(spec, tables(rates=["date,rate", "2023-01-02..2024-01-12,0.053"]))
    assert "read as percent" in str(result.warnings[0])


def test_a_run_that_ends_inside_a_long_gap_names_the_fund(spec, tables):
    prices = ["date,A,B", FLAT, "2024-01-05..2024-01-30,100,", "2024-01-31,100,100"]
    (warning,) = run(spec, tables(prices=prices), end=date(2024, 1, 19)).warnings
    assert "B has no NAV for 18 days from 2024-01-05 to 2024-01-30" in warning.message


@pytest.mark.parametrize(
    "row",
    [
        "2024-01-08,nav_adjustment,X,,,,0.5,,,,Synthetic",
        "2024-01-08,determined_nav,X,,,5,,,,,Synthetic",
        "2024-01-06,determined_nav,A,,,5,,,,,Synthetic",
        "2024-01-06,determined_volatility,,,,,,0.5,2024-01-07,,Synthetic",
        "2024-01-06,index_holiday,,,,,,,2024-01-07,,Synthetic",
        "2024-01-08,fund_disruption,X,,,,,,,change_in_law,Synthetic",
    ],
)
def test_a_decision_without_effect_is_reported(spec, tables, row):
    result = run(spec, tables(decisions=[DECISIONS, row]))
    assert warned(result) == [("decision-unused", 8)]
    assert result.levels == run(spec, tables()).levels


@pytest.mark.parametrize("kind", get_args(FundEventKind))
def test_each_disruption_event_is_recorded_under_its_own_clause(spec, tables, kind):
    row = f"2024-01-08,fund_disruption,A,,,,,,,{kind},Synthetic"
    result = run(spec, tables(decisions=[DECISIONS, row]))
    (event,) = (event for event in result.events if event.kind == "fund_disruption")
    assert f"`{kind}`" in load_register("alt-funds-vt").clause(event.clause).note
    assert event.source.row == 2
    assert result.levels == run(spec, tables()).levels


@pytest.mark.parametrize("calculate", [lambda *both, resume: step(*both, resume), run])
@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (
            {"prices": ["date,A,B", FLAT, "2024-01-05..2024-01-09,100,"]},
            "B has no NAV for 3 days from 2024-01-05 to 2024-01-09.*substitution",
        ),
        ({"prices": ["date,A", "2024-01-05,100"]}, "B has no NAV for 2024-01-05"),
        ({"decisions": [DECISIONS, "2024-01-04,termination,,,,,,,,,Why"]}, "terminated as of"),
        ({"decisions": [DECISIONS, "2024-01-05,index_holiday,,,,,,,2024-01-31,,Why"]}, "holiday"),
        ({"prices": ["date,A,B", FLAT]}, "Add prices for later days"),
    ],
)
def test_resuming_with_no_day_to_follow_says_why(spec, tables, calculate, lines, message):
    state = run(spec, tables(), end=date(2024, 1, 4)).state
    with pytest.raises(InputError, match=f"no day to calculate after 2024-01-04.*{message}"):
        calculate(spec, tables(**lines), resume=state)


def test_more_navs_are_not_asked_for_if_the_basket_starts_too_late(spec, tables):
    with pytest.raises(InsufficientHistoryError, match=r"basket earlier.*--start 2024-01-04"):
        run(changed_spec(spec, {"start": "2024-01-03"}), tables())


def test_resuming_without_an_earlier_substitution_is_refused(spec, tables):
    prices = ["date,A,B,C", "2024-01-01..2024-01-12,100,100,20"]
    head = run(
        spec, tables(prices=prices, decisions=[DECISIONS, SUBSTITUTION]), end=date(2024, 1, 9)
    )
    with pytest.raises(StateError, match="Keep every substitution"):
        run(spec, tables(prices=prices), resume=head.state)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"basket": {"funds": [{"id": "A", "weight": "0.99", "nav_places": 2}]}}, "sum to 0.99"),
        ({"basket": {"funds": [{"id": "A", "weight": "0.5", "nav_places": 2}] * 2}}, "twice"),
        ({"volatility": {"windows": []}}, "at least one window"),
    ],
)
def test_an_impossible_spec_is_refused(spec, changes, message):
    with pytest.raises(SpecError, match=message):
        changed_spec(spec, changes)


def test_a_state_saved_before_a_long_gap_gives_the_full_runs_warnings(spec, tables):
    head = run(spec, tables(prices=["date,A,B", FLAT]))
    data = tables(prices=["date,A,B", FLAT, "2024-01-15,100,100"])
    assert head.warnings + run(spec, data, resume=head.state).warnings == run(spec, data).warnings
