import runpy
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

import indexspec as ix
from indexspec.audit.explain import explain
from indexspec.audit.plaintext import short
from indexspec.files.folder import data_from_texts

START, NEXT = date(2020, 1, 2), date(2020, 1, 3)
SPEC = ix.load_spec("motif-defense", start=START)
# Half in each: 0.5 A at 100 and 1 B at 50. A pays 20, so 0.5 x 100 / 80 = 0.625 shares at 88.
FILES = {
    "prices.csv": "date,A,B,C\n2020-01-02,100,50,7\n2020-01-03,88,49,7\n2020-01-06,88,49,7\n",
    "weights.csv": "date,id,weight\n2020-01-02,A,0.5\n2020-01-02,B,0.5\n",
    "actions.csv": "date,id,type,amount\n2020-01-03,A,special_dividend,20\n",
    "decisions.csv": 'date,type,id,reason\n2020-01-06,removal,B,"Fraud\nLevel 1"\n',
}
DATA = data_from_texts(SPEC, FILES)


def test_a_clause_shows_its_inputs_intermediates_parameters_and_result():
    workings = explain(SPEC, DATA, NEXT).workings
    (call,) = (x for x in workings if x.function == "shares_after_dividend")
    assert call.clauses == ("motif-defense/actions.dividend",)
    assert call.inputs == {
        "shares": Decimal("0.5"),
        "dividend": 20,
        "previous_close": 100,
        "ex_date_close": None,
    }
    assert call.parameters == {"readings": {"reinvestment_price": "previous_close"}}
    assert (call.intermediates, call.result) == ({"price": 80}, Decimal("0.625"))


def test_contributions_come_largest_first_and_count_a_reinvested_dividend():
    explanation = explain(SPEC, DATA, NEXT)
    assert explanation.level.value == 55 + 49
    assert [(x.id, x.basket_bp) for x in explanation.contributions] == [("A", 500), ("B", -100)]


def test_contributions_that_miss_part_of_the_move_say_so():
    files = FILES | {"decisions.csv": "date,type,id,reason,price\n2020-01-06,removal,B,Fraud,9\n"}
    explanation = explain(SPEC, data_from_texts(SPEC, files), date(2020, 1, 6))
    assert explanation.level.value == 55 + 9
    assert not explanation.contributions_complete
    assert "the rest is due to the events" in " ".join(str(explanation).split())


def test_a_reading_that_changes_the_day_comes_first_with_the_level_it_would_give():
    first, *others = explain(SPEC, DATA, NEXT).readings
    assert first.changed_by == {"ex_date_close": Decimal("0.5") * (88 + 20) + 49}
    assert others
    assert not any(x.changed_by for x in others)


def test_a_decision_is_listed_with_its_row_and_its_reason_cannot_forge_a_line():
    explanation = explain(SPEC, DATA, date(2020, 1, 6), id="B")
    (decision,) = explanation.decisions
    assert (decision.kind, str(decision.source)) == ("removal", "decisions.csv, row 2")
    assert explanation.security.position is None
    assert "It left on 2020-01-06: removal" in explanation.security.reason
    assert "\nLevel 1" not in str(explanation)


def test_a_security_that_was_never_a_candidate_says_so():
    assert "not among the candidates" in explain(SPEC, DATA, NEXT, id="C").security.reason


def test_a_rejected_security_names_the_screen_that_dropped_it(example):
    spec, _, data = example("motif-defense")
    security = explain(spec, data, date(2016, 7, 1), id="SECTOR").security
    assert (security.position, security.reviewed_on) == (None, date(2016, 6, 17))
    assert security.verdict.clause == "motif-defense/selection.gics"
    assert "Restaurants" in security.reason


def test_an_unknown_id_gets_a_suggestion():
    with pytest.raises(ix.InputError, match=r"no security 'a'\. Did you mean 'A'"):
        explain(SPEC, DATA, NEXT, id="a")


@pytest.mark.parametrize(
    ("day", "message"),
    [
        (date(2020, 1, 4), "it is a Saturday. Try 2020-01-03 or 2020-01-06"),
        (date(2019, 12, 31), "the index starts on 2020-01-02. Try 2020-01-02"),
        (date(2020, 1, 7), "the prices end on 2020-01-06. Try 2020-01-06"),
    ],
)
def test_a_day_without_a_calculation_says_why_and_offers_the_nearest(day, message):
    with pytest.raises(ix.CalendarError, match=message):
        explain(SPEC, DATA, day)


def test_a_guideline_of_ones_own_is_explained_without_a_register():
    examples = Path(__file__).parents[3] / "examples"
    guideline = runpy.run_path(examples / "top_three.py")["TopThree"]
    spec = ix.load_spec(examples / "top_three.toml", guideline=guideline)
    days = (date(2019, 12, 31), date(2020, 1, 1), START)
    closes = {"A": (4, 4, 6), "B": (3, 3, 3), "C": (2, 2, 1)}
    series = {id: dict(zip(days, row, strict=True)) for id, row in closes.items()}
    data = ix.MarketData(prices=ix.PricePanel.from_series(series))
    explanation = explain(spec, data, START, id="A", guideline=guideline)
    assert [(x.id, x.basket_bp) for x in explanation.contributions[:2]] == [
        ("A", 2500),
        ("C", -1250),
    ]
    assert "Level 112.50" in str(explanation)


def test_a_holiday_is_named_as_one(example):
    spec, _, data = example("motif-defense")
    with pytest.raises(ix.CalendarError, match="closed in the nyse calendar"):
        explain(spec, data, date(2016, 7, 4))


def test_five_hundred_stocks_are_abridged_in_the_text_and_whole_in_the_value():
    ids = [f"S{number:03}" for number in range(500)]
    closes = {id: {START: 10, NEXT: 12 if id == "S321" else 10} for id in ids}
    weights = [ix.TargetWeight(date=START, id=id, weight="0.002") for id in ids]
    data = ix.MarketData(prices=ix.PricePanel.from_series(closes), weights=weights)
    explanation = explain(SPEC, data, NEXT)
    (call,) = (x for x in explanation.workings if x.function == "basket_value")
    assert len(call.inputs["closes"]) == len(explanation.contributions) == 500
    assert "closes = {S321: 12" in explanation.workings_text()
    assert len(str(explanation).splitlines()) <= 40
    assert len(str(explain(SPEC, data, START)).splitlines()) <= 40


@pytest.mark.parametrize(
    ("number", "text"),
    [
        ("54.290", "54.290"),
        ("0.6666666666666666666666667", "0.666666666666..."),
        ("123456789012345.678901234567", "123456789012345.67..."),
        ("0.1234567890123456", "0.1234567890123456"),
        ("2.5000000000000000000000", "2.5"),
        ("0E-48", "0"),
        ("1E+3", "1000"),
    ],
)
def test_only_a_long_number_is_cut_and_it_says_so(number, text):
    assert short(Decimal(number)) == text
