import decimal
from datetime import date, datetime
from decimal import Decimal

import pandas as pd
import pytest
from attrs import evolve

import indexspec as ix
from indexspec.audit.reconcile import reconcile
from indexspec.guidelines.defense.decisions import Removal, WrongPrice

START = date(2020, 1, 2)
SPEC = ix.load_spec("motif-defense", start=START)
DAYS = ix.find_calendar("nyse").between(START, date(2020, 5, 29))
# One share at 100, which gains 0.123 a day: the level is the close.
CLOSES = {day: 100 + Decimal("0.123") * number for number, day in enumerate(DAYS)}
PRINTED = {day: close.quantize(Decimal("0.01")) for day, close in CLOSES.items()}
DATA = ix.MarketData(
    prices=ix.PricePanel.from_series({"A": CLOSES}),
    weights=[ix.TargetWeight(date=START, id="A", weight=1)],
)


def without(*days):
    return {day: level for day, level in PRINTED.items() if day not in days}


def test_levels_match_within_their_printed_decimals_whichever_way_a_tie_went():
    found = reconcile(SPEC, DATA, PRINTED)
    assert (found.passed, found.places, found.tolerance) == (True, 2, Decimal("0.005"))
    assert reconcile(SPEC, DATA, PRINTED | {DAYS[5]: Decimal("100.61")}).passed  # 100.615
    assert not reconcile(SPEC, DATA, PRINTED | {DAYS[5]: Decimal("100.60")}).passed


def test_a_level_without_its_trailing_zeros_is_held_to_the_decimals_of_the_others():
    found = reconcile(SPEC, DATA, PRINTED | {DAYS[1]: Decimal(100)})  # 100.123
    assert (found.first_break.date, found.first_break.healed_on) == (DAYS[1], DAYS[2])
    assert "repeats the one before" in found.first_break.note


def test_levels_with_more_decimals_than_the_guideline_are_held_to_the_guidelines():
    assert reconcile(evolve(SPEC, level_places=2), DATA, CLOSES).passed


@pytest.mark.parametrize(("tolerance", "passed"), [("0.05", True), ("0.049", False)])
def test_a_tolerance_is_in_points_and_inclusive(tolerance, passed):
    theirs = CLOSES | {DAYS[9]: CLOSES[DAYS[9]] + Decimal("0.05")}
    assert reconcile(SPEC, DATA, theirs, tolerance=Decimal(tolerance)).passed is passed


def test_a_difference_below_the_last_digit_that_comes_and_goes_is_one_break():
    theirs = {day: round(x + Decimal("0.003"), 2) for day, x in CLOSES.items()}
    found = reconcile(SPEC, DATA, theirs)
    assert len(found.differences) > 20
    assert [x.healed_on for x in found.breaks] == [None]


def test_last_digits_that_differ_months_apart_are_one_faint_difference():
    theirs = PRINTED | {day: PRINTED[day] + Decimal("0.01") for day in (DAYS[10], DAYS[90])}
    found = reconcile(SPEC, DATA, theirs)
    assert [x.date for x in found.differences] == [DAYS[10], DAYS[90]]
    assert [(x.date, x.healed_on) for x in found.breaks] == [(DAYS[10], None)]


def test_a_difference_carried_in_points_is_one_break():
    theirs = CLOSES | {day: CLOSES[day] + 1 for day in DAYS[30:]}
    assert [x.date for x in reconcile(SPEC, DATA, theirs).breaks] == [DAYS[30]]


def test_days_missing_on_either_side_fail_without_being_breaks():
    holiday, later = date(2020, 1, 20), date(2020, 6, 1)
    theirs = without(DAYS[3]) | {DAYS[7]: None, holiday: Decimal(101), later: Decimal(120)}
    found = reconcile(SPEC, DATA, theirs)
    assert (found.not_published, found.not_calculated) == ((DAYS[3], DAYS[7]), (holiday, later))
    assert "the levels match on the days compared; days are missing" in str(found)
    assert (found.passed, found.breaks) == (False, ())


def test_an_empty_level_on_a_holiday_and_levels_after_the_end_are_not_missing():
    theirs = PRINTED | {date(2020, 1, 20): None, date(2020, 6, 1): Decimal(120)}
    assert reconcile(SPEC, DATA, theirs, end=DAYS[-1]).passed


def test_the_end_may_be_text_and_a_notebook_shows_the_outcome():
    found = reconcile(SPEC, DATA, PRINTED, end="2020-01-10")
    assert repr(found) == "<Reconciliation of motif-defense: the levels match>"
    assert (found.compared, "the levels match" in found._repr_html_()) == (7, True)


def test_a_part_of_the_run_passes_and_says_so():
    found = reconcile(SPEC, DATA, without(*DAYS[:10], *DAYS[-5:]))
    assert (found.passed, found.outside) == (True, 15)
    assert "part of the run" in str(found)


def test_month_ends_pass_and_say_so_unless_a_month_is_missing():
    ends = [START, *{day.month: day for day in DAYS}.values()]
    found = reconcile(SPEC, DATA, {day: PRINTED[day] for day in ends})
    assert (found.passed, found.frequency) == (True, "monthly")
    assert "month-ends only" in str(found)
    found = reconcile(SPEC, DATA, {day: PRINTED[day] for day in ends if day.month != 3})
    assert (found.passed, found.not_published) == (False, (date(2020, 3, 31),))


def test_another_base_level_is_named():
    (only,) = reconcile(SPEC, DATA, {day: x * 10 for day, x in CLOSES.items()}).breaks
    assert (only.remedies[0].kind, only.remedies[0].holds_until) == ("base_level", DAYS[-1])


def test_levels_stamped_a_day_late_are_pointed_out():
    theirs = dict(zip(DAYS[1:], PRINTED.values(), strict=False))
    assert "calculated for the day before" in reconcile(SPEC, DATA, theirs).first_break.note


def test_a_level_that_the_guideline_withholds_is_a_break_and_the_decision_is_named():
    withheld = WrongPrice(date=DAYS[4], id="A", reason="Stale")
    (only,) = reconcile(SPEC, evolve(DATA, decisions=[withheld]), PRINTED).breaks
    assert (only.date, only.calculated) == (DAYS[4], None)
    assert only.remedies[0].description == (
        "the manifest error decision of A on 2020-01-08 is left out"
    )


def test_a_small_fault_after_a_large_one_is_found_once_the_first_is_mended():
    paid = [
        ix.SpecialDividend(date=DAYS[10], id="A", amount=20),
        ix.SpecialDividend(date=DAYS[11], id="A", amount="0.1"),
    ]
    found = reconcile(SPEC, evolve(DATA, actions=paid), PRINTED)
    assert [(x.date, x.remedies[0].holds_until) for x in found.breaks] == [
        (DAYS[10], DAYS[10]),
        (DAYS[11], DAYS[-1]),
    ]


def test_a_fault_that_hid_in_the_rounding_for_days_is_found():
    # It adds 0.0015, which 100.738 and 100.861 absorb and 100.984 does not.
    paid = ix.SpecialDividend(date=DAYS[6], id="A", amount="0.0015")
    theirs = {day: x.quantize(Decimal("0.01"), decimal.ROUND_HALF_UP) for day, x in CLOSES.items()}
    (only,) = reconcile(SPEC, evolve(DATA, actions=[paid]), theirs).breaks
    assert only.date > DAYS[7]
    assert only.remedies[0].description == "the special dividend of A on 2020-01-10 is left out"


def test_a_missed_disruption_and_a_late_decision_are_named(example):
    spec, _, data = example("motif-defense")
    ours = evolve(data, decisions=[Removal(date=date(2017, 8, 1), id="DEF01", reason="Fraud")])
    late = evolve(ours.decisions[0], date=date(2017, 8, 2))
    run = ix.run(spec, evolve(data, disruptions=[], decisions=[late]), end=date(2017, 9, 1))
    found = reconcile(spec, ours, {x.date: x.value for x in run.levels})
    assert [x.remedies[0].description for x in found.breaks] == [
        "the disruption of DEF07 from 2017-06-22 (trading_suspension) is left out",
        "the removal decision of DEF01 on 2017-08-01 is applied a day later, on 2017-08-02",
    ]


def test_shares_are_compared_within_their_decimals_and_an_inherited_difference_is_marked():
    data = evolve(DATA, actions=[ix.Split(date=DAYS[2], id="A", new=1, held=3)])
    shares = {DAYS[2]: "0.3333", DAYS[3]: "0.3335", DAYS[4]: "0.3335", DAYS[5]: "0.5"}
    holdings = {day: {"A": Decimal(count)} for day, count in shares.items()}
    found = reconcile(SPEC, data, {START: 100}, holdings=holdings).holding_differences
    assert [(x.date, x.inherited) for x in found] == [
        (DAYS[3], False),
        (DAYS[4], True),
        (DAYS[5], False),
    ]


@pytest.mark.parametrize(
    ("published", "options", "message"),
    [
        ({}, {}, "are empty"),
        ({date(2019, 1, 2): 1}, {}, "run from 2019-01-02 to 2019-01-02"),
        ({datetime(2020, 1, 2): 100}, {}, "must be a date, not a datetime"),
        ({START: float("nan")}, {}, "level of 2020-01-02 must be a finite number"),
        (PRINTED, {"tolerance": Decimal(-1)}, "zero or more"),
    ],
)
def test_what_cannot_be_compared_is_an_error(published, options, message):
    with pytest.raises(ix.InputError, match=message):
        reconcile(SPEC, DATA, published, **options)


@pytest.mark.parametrize("level", [0, -5])
def test_a_published_level_of_zero_or_less_is_a_break_like_any_other(level):
    theirs = PRINTED | dict.fromkeys(DAYS[50:], Decimal(level))
    assert str(DAYS[50]) in str(reconcile(SPEC, DATA, theirs))


def test_the_callers_decimal_context_changes_nothing():
    theirs = PRINTED | {DAYS[9]: Decimal(90)}
    with decimal.localcontext(prec=3, traps=[decimal.Inexact]):
        text = str(reconcile(SPEC, DATA, theirs))
    assert text == str(reconcile(SPEC, DATA, theirs))


def test_published_levels_may_be_a_pandas_series_keyed_by_date():
    assert reconcile(SPEC, DATA, pd.Series(PRINTED)).compared == len(PRINTED)


def test_negative_published_shares_of_a_stock_not_held_are_reported():
    holdings = {START: {"A": Decimal(1), "SHORT": Decimal(-2)}}
    found = reconcile(SPEC, DATA, PRINTED, holdings=holdings)
    assert [(x.id, x.published, x.calculated) for x in found.holding_differences] == [
        ("SHORT", -2, 0)
    ]
    assert "SHORT" in str(found)
