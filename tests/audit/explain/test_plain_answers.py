from datetime import date
from decimal import Decimal

import pytest
from attrs import evolve
from lxml import html

import indexspec as ix
from indexspec.audit.explain.arithmetic import Arithmetic
from indexspec.audit.fixtures import load_fixtures
from indexspec.audit.reports.explaining import explanation_page
from indexspec.audit.runner import spec_of
from indexspec.audit.scenarios import market_data
from indexspec.files.folder import data_from_texts
from indexspec.model.clause import clause, exact, tracing

START, NEXT = date(2020, 1, 2), date(2020, 1, 3)
SPEC = ix.load_spec("motif-defense", start=START)
# Half in each: 0.5 A at 100 and 1 B at 50. The next day A closes at 88 and B at 49.
FILES = {
    "prices.csv": "date,A,B,C\n2020-01-02,100,50,\n2020-01-03,88,49,8\n",
    "weights.csv": "date,id,weight\n2020-01-02,A,0.5\n2020-01-02,B,0.5\n",
}


def data_with(*actions):
    rows = "".join(f"2020-01-03,{row}\n" for row in actions)
    return data_from_texts(
        SPEC, FILES | {"actions.csv": f"date,id,type,amount,new,held,other\n{rows}"}
    )


def told(explanation):
    return " ".join(str(explanation).split())


@pytest.mark.parametrize("from_a_file", [True, False])
def test_a_dividend_is_told_with_its_numbers_and_what_it_did_to_the_level(from_a_file):
    data = data_with("A,special_dividend,20,,,")
    if not from_a_file:
        data = evolve(data, actions=[evolve(x, source=None) for x in data.actions])
    text = told(ix.explain(SPEC, data, NEXT))
    assert "up 4 points (+400.00 bp)" in text
    assert 'under "Potential Adjustment Events, Table 1"' in text
    assert "price = previous close - dividend = 100" in text
    assert "x (80" in text
    # Without it, 0.5 x 88 + 49 = 93; with it, 0.625 x 88 + 49 = 104.
    assert "Without it the level would be 11 points lower: 93.0" in text


def test_each_of_two_like_events_gets_its_own_call():
    found = ix.explain(SPEC, data_with("A,split,,2,1,", "B,split,,3,1,"), NEXT).effects
    assert [x.derivations[0].steps[0].split(" = ")[1] for x in found] == [
        "0.5 x 2 / 1",
        "1 x 3 / 1",
    ]
    assert [x.points for x in found] == [Decimal("0.5") * 88, 2 * 49]


def test_only_an_action_that_brought_no_event_is_said_to_be_passed_by():
    text = told(ix.explain(SPEC, data_with("A,spinoff,,1,1,C", "B,dividend,1,,,"), NEXT))
    assert "That day: spinoff (A)." in text
    assert "no adjustment that day for the dividend of B." in text


def test_12_dividends_among_500_stocks_fit_in_40_lines_and_the_one_asked_for_leads():
    spec, ids = ix.load_spec("dillon-valuation", start=START), [f"S{n:03}" for n in range(500)]
    data = ix.MarketData(
        prices=ix.PricePanel.from_series({id: {START: 10, NEXT: 9} for id in ids}),
        weights=[ix.TargetWeight(date=START, id=id, weight="0.002") for id in ids],
        actions=[ix.Dividend(date=NEXT, id=id, amount=1) for id in ids[:12]],
    )
    explanation = ix.explain(spec, data, NEXT, id="S011")
    # 0.02 shares become 0.02 x 10 / 9 = 0.022222, and the 0.002222 more are worth 9 each.
    first = explanation.effects[0]
    assert (first.events[0].id, first.points) == ("S011", Decimal("0.019998"))
    assert len(explanation.effects) == 12
    assert len(str(evolve(explanation, security=None)).splitlines()) <= 40


@clause("own/1")
def rebate(amount, part):
    if part > 1:
        return amount * 2
    kept = amount - (amount * part - 1)
    return kept / (2 * part)


def test_only_the_branch_that_gave_the_recorded_result_is_shown_with_its_brackets():
    with tracing() as trace:
        rebate(Decimal(10), Decimal("0.5"))
    steps = exact(lambda call: Arithmetic(rebate, call, "", {}).steps())
    assert steps(trace[0]) == [
        "kept = amount - (amount x part - 1) = 10 - (10 x 0.5 - 1) = 6.0",
        "kept / (2 x part) = 6.0 / (2 x 0.5) = 6",
    ]
    assert len(steps(evolve(trace[0], result=Decimal(7)))) == 1


def test_a_page_and_a_notebook_show_the_day_and_keep_users_text_as_text():
    files = FILES | {"decisions.csv": "date,type,id,reason\n2020-01-03,removal,B,<img src=x>\n"}
    explanation = ix.explain(SPEC, data_from_texts(SPEC, files), NEXT, id="B")
    # B leaves at 50, which buys 0.5 more A: 1 x 88.
    assert repr(explanation).startswith("<Explanation of motif-defense on 2020-01-03: level 88.0")
    for text in (explanation_page(explanation), explanation._repr_html_()):
        page = html.fromstring(text)
        assert "<img src=x>" in page.text_content()
        assert "Without it the level would be 5 points higher" in page.text_content()
        assert (page.xpath("//img"), len(page.xpath("//svg"))) == ([], 1)


def test_an_explanation_stored_before_it_had_effects_still_tells_its_events():
    explanation = ix.explain(SPEC, data_with("A,split,,2,1,"), NEXT)
    older = evolve(explanation, effects=(), derivations=(), recent=())
    assert "That day: split (A)." in told(older)
    assert "no adjustment" not in told(older)


def test_a_day_that_cannot_do_without_a_decision_says_so():
    (fixture,) = (
        x for x in load_fixtures("alt-funds-vt") if x.id.endswith("disruption/substitution")
    )
    spec = spec_of(fixture)
    explanation = ix.explain(spec, market_data(spec, fixture.input["data"]), date(2024, 1, 5))
    assert "Without it the day could not be calculated." in told(explanation)
