"""Each place where the two National Defense texts differ, on the same data."""

from datetime import date
from decimal import Decimal

import pytest

import indexspec as ix

DAY = "2019-06-21"
STEADY = [f"2019-03-15..{DAY},A,10,20000000"]


@pytest.fixture
def verdicts(built):
    """The verdicts on A of motif-defense and of defense-7-er."""

    def both(prices, shares=100_000_000, second_class=(), keyword="Aircraft", filed="2019-02-01"):
        common = {
            "prices": ["date,id,close,volume", *prices],
            "filings": ["id,form,filed,file", f"A,10-K,{filed},a.txt", "Z,10-K,2019-02-01,a.txt"],
            "a.txt": [f"We know about {keyword}."],
        }
        row = f"{DAY},A,Aerospace & Defense,{shares},30000000"
        motif = {
            "universe": ["date,id,sub_industry,shares,total_revenue", row],
            "revenue": ["date,id,amount,customers", f"{DAY},A,30000000,defense"],
        }
        header = "date,id,industry_group,shares,total_revenue,company,primary"
        seven = {
            "universe": [header, f"{row},A,true", *second_class],
            "decisions": ["date,type,id,relevant,reason", f"{DAY},relevance,A,true,Synthetic"],
        }
        cases = built(common | motif, "motif-defense", start=DAY), built(common | seven)
        reviews = [ix.review(*case, date.fromisoformat(DAY)) for case in cases]
        return [next(x for x in review.verdicts if x.id == "A") for review in reviews]

    return both


@pytest.fixture
def last_days(built):
    """The basket's value and status on the last day, in motif-defense and in defense-7-er."""

    def both(close, **tables):
        tables["prices"] = ["date,A", "2020-07-01..2020-08-05,100", f"2020-08-06,{close}"]
        tables["weights"] = ["date,id,weight", "2020-07-01,A,1"]
        motif = ix.run(*built(tables, "motif-defense", start="2020-07-01")).levels[-1]
        tables["rates"] = ["date,rate", "2020-03-31,1", "2020-06-30,1"]
        seven = ix.run(*built(tables, start="2020-08-05", base_level="100")).levels[-1]
        return (motif.value, motif.status), (round(seven.layers["base_index"], 10), seven.status)

    return both


def outcomes(verdicts):
    return [x.selected or x.clause.partition("/")[2] for x in verdicts]


def test_the_cap_is_five_percent_in_one_and_ten_in_the_other(verdicts):
    assert [x.weight for x in verdicts(STEADY)] == [Decimal("0.05"), Decimal("0.1")]


@pytest.mark.parametrize("heavy", ["2019-05-21", DAY])
def test_only_the_month_of_addv_includes_both_its_ends(verdicts, heavy):
    days = ix.find_calendar("nyse").between(date(2019, 3, 15), date(2019, 6, 21))
    prices = [f"{day},A,10,{24_000_000 if str(day) == heavy else 1_000_000}" for day in days]
    # The month has 23 trading days, and one of them has 230 million more.
    assert [x.figures["addv"] for x in verdicts(prices)] == [10_000_000, 20_000_000]


def test_history_is_days_with_a_return_in_one_and_days_with_trades_in_the_other(verdicts):
    idle = ["2019-03-15..2019-04-15,A,10,0", f"2019-04-16..{DAY},A,10,20000000"]
    assert outcomes(verdicts(idle)) == [True, "selection.history-screen"]
    sixty_closes = [f"2019-03-28..{DAY},A,10,20000000", "2019-03-15,Z,1,1"]
    assert outcomes(verdicts(sixty_closes)) == ["selection.history-screen", True]


def test_only_one_adds_up_share_classes_for_the_size_screen(verdicts):
    second = [f"{DAY},B,Aerospace & Defense,20000000,30000000,A,false"]
    found = verdicts([*STEADY, f"{DAY},B,10,1"], 30_000_000, second)
    assert outcomes(found) == ["selection.market-cap-screen", True]


def test_only_one_searches_for_cyberattacks(verdicts):
    assert outcomes(verdicts(STEADY, keyword="cyberattacks")) == ["selection.keywords", True]


def test_only_one_takes_a_filing_older_than_twelve_months(verdicts):
    assert outcomes(verdicts(STEADY, filed="2018-06-20")) == [True, "search.corpus"]


def test_only_one_reinvests_ordinary_dividends(last_days):
    found = last_days(96, actions=["date,id,type,amount", "2020-08-06,A,dividend,4"])
    assert found == ((96, "official"), (1000, "official"))


@pytest.mark.parametrize("halt", ["5,200,true", "5,0,false"])
def test_a_brief_halt_or_an_immaterial_one_at_the_close_disrupts_only_one(last_days, halt):
    rows = ["id,start,end,minutes,minutes_before_close,material", f"A,2020-08-06,2020-08-06,{halt}"]
    assert last_days(100, disruptions=rows) == ((100, "official"), (1000, "indicative"))
