"""What a user is told about input that is missing, wrong or without effect."""

from datetime import date

import pytest
from attrs import evolve

import indexspec as ix

FLAT = {
    "prices": ["date,A,B", "2020-05-21..2020-07-06,100,50"],
    "weights": ["date,id,weight", "2020-05-21,A,1", "2020-06-19,A,1"],
    "rates": ["date,rate", "2020-03-31,1.45", "2020-06-30,0.3"],
    "terminating": ["date,level", "2020-06-23,150"],
}
SELECTION = date(2020, 6, 19)


def codes(outcome):
    return [warning.code for warning in outcome.warnings]


@pytest.mark.parametrize(
    ("tables", "changes", "message"),
    [
        ({"prices": ["date,A", "2020-05-22..2020-06-23,1"]}, {}, "base index from 2020-05-21"),
        ({"weights": ["date,id,weight"]}, {}, "weights.csv or universe.csv"),
        ({"rates": ["date,rate", "2020-04-01,1"]}, {}, "dated on or before 2020-03-31"),
        ({}, {"start": "2020-06-24"}, "--base-level"),
        ({}, {"history": {"money_market": "2020-07-02"}}, "money market begins on 2020-07-02"),
        ({}, {"readings": {"first_reset": "literal"}}, "total return index on 2020-04-02"),
        ({}, {"volatility": {"to_lag": 21}}, "from_lag must exceed"),
        ({}, {"theme": {"lowest_score": "3"}}, "must not exceed highest_score"),
        (
            {
                "weights": [*FLAT["weights"][::2], "2020-05-21,A,0.5", "2020-05-21,B,0.5"],
                "disruptions": ["id,start,end,kind", "A,2020-06-01,2020-06-01,price_limit"],
            },
            {},
            "Give it as limit_price",
        ),
    ],
)
def test_an_error_says_what_is_needed(built, tables, changes, message):
    with pytest.raises(ix.InputError, match=message):
        ix.run(*built(FLAT | tables, **changes))


@pytest.mark.parametrize(
    "row",
    [
        "2020-06-25,volatility_price,A,99,,Synthetic",
        "2020-06-29,rate_correction,,,0.4,Synthetic",
        "2020-06-29,manifest_rate_error,,,,Synthetic",
    ],
)
def test_a_decision_without_effect_is_reported(built, row):
    result = ix.run(*built(FLAT | {"decisions": ["date,type,id,price,rate,reason", row]}))
    assert codes(result).count("decision-unused") == 1
    assert result.levels == ix.run(*built(FLAT)).levels


@pytest.mark.parametrize(
    ("halt", "count"), [("2020-06-22", 0), ("2020-06-23", 1), ("2020-07-02", 0)]
)
def test_a_disruption_of_the_last_given_level_is_reported(built, halt, count):
    tables = {
        "prices": ["date,A", "2020-05-20..2020-07-06,100"],
        "weights": ["date,id,weight", "2020-05-20,A,1", "2020-06-19,A,1"],
        "terminating": ["date,level", "2020-06-22,149", "2020-06-23,150"],
        "disruptions": ["id,start,end", f"A,{halt},{halt}"],
    }
    result = ix.run(*built(FLAT | tables, start="2020-06-22"))
    assert codes(result).count("disrupted-start") == count


def test_an_old_exchange_rate_is_reported_once(built):
    euros = {
        "prices": ["date,id,close,currency", "2020-05-21..2020-07-06,A,100,EUR"],
        "fx": ["date,currency,rate", "2020-05-21..2020-06-22,EUR,1.1"],
    }
    warnings = ix.run(*built(FLAT | euros)).warnings
    assert [one.date for one in warnings if one.code == "stale-fx"] == [date(2020, 6, 23)]


def test_the_example_runs_without_a_warning_and_its_start_shows_the_latest_selection(example):
    spec, _, data = example("defense-7-er")
    assert ix.run(spec, data).warnings == ()
    assert ix.review(spec, data, spec.start) == ix.review(spec, data, SELECTION)
    with pytest.raises(ix.CalendarError, match="that of 2020 is 2020-06-19"):
        ix.review(spec, data, date(2020, 6, 22))


def test_a_keyword_that_was_never_counted_is_not_scored_as_zero(example):
    spec, _, data = example("defense-7-er")
    with pytest.raises(ix.InputError, match="has not been counted for 'Radar'"):
        ix.review(evolve(spec, keywords=(*spec.keywords, "Radar")), data, SELECTION)


@pytest.mark.parametrize("revision", ["rate_correction,1.54", "manifest_rate_error,"])
def test_a_saved_state_refuses_a_later_revision_of_its_rate(built, revision):
    spec, data = built(FLAT)
    decisions = ["date,type,rate,reason", f"2020-03-31,{revision},Synthetic"]
    _, revised = built(FLAT | {"decisions": decisions})
    with pytest.raises(ix.InputError, match="Run again from a day before 2020-04-02"):
        ix.run(spec, revised, resume=ix.run(spec, data, end=spec.start).state)
    aware = ix.run(spec, revised, end=spec.start).state
    assert ix.run(spec, revised, resume=aware).levels == ix.run(spec, revised).levels[1:]


def test_a_weight_of_zero_holds_nothing_that_an_action_could_adjust(built):
    idle = {
        "weights": [*FLAT["weights"], "2020-05-21,B,0"],
        "actions": ["date,id,type", "2020-06-01,B,delisting"],
    }
    assert ix.run(*built(FLAT | idle)).levels == ix.run(*built(FLAT)).levels


def test_every_unreadable_filing_is_listed(example):
    spec, _, data = example("defense-7-er")
    broken = [
        evolve(x, counts={}, problem="cut short") if x.id in ("THIN", "UNLISTED") else x
        for x in data.filings
    ]
    with pytest.raises(ix.InputErrorGroup) as error:
        ix.review(spec, evolve(data, filings=broken), SELECTION)
    assert [one.cause.split()[3] for one in error.value.problems] == ["THIN", "UNLISTED"]


def test_a_filing_that_was_never_counted_is_not_scored_as_zero(example):
    spec, _, data = example("defense-7-er")
    listed = ix.Filing(id="NEW", form="10-K", filed=date(2020, 3, 2), file="new.txt")
    with pytest.raises(ix.InputError, match="has not been counted"):
        ix.review(spec, evolve(data, filings=[*data.filings, listed]), SELECTION)


def test_a_verdict_names_the_filing_behind_its_score(built):
    tables = {
        "prices": ["date,id,close,volume", "2019-03-21..2019-06-21,A,10,1"],
        "universe": ["date,id,industry_group,shares,total_revenue", "2019-06-21,A,Banks,,"],
        "keyword_counts": [
            "id,form,filed,keyword,count",
            "A,10-K,2018-08-01,Aircraft,9",
            "A,20-F,2019-02-01,Aircraft,2",
            "A,20-F,2019-02-01,Satellite,5",
        ],
    }
    verdicts = ix.review(*built(tables), date(2019, 6, 21)).verdicts
    assert verdicts[-1].reason.endswith("its 20-F of 2019-02-01 has Aircraft 2, Satellite 5")
