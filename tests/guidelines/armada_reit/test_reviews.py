import datetime
from decimal import Decimal

import pytest

from indexspec import IndexSpecError, review, run
from indexspec.audit.scenarios import market_data

DAY = datetime.date(2019, 2, 28)


def with_columns(rows, header, cells):
    return [f"{rows[0]},{header}", *(f"{row},{cells(row.split(',')[1])}" for row in rows[1:])]


def lone(small, header, cells, spec=None, rows=None, **tables):
    """A review from one snapshot, with no prices unless they are given."""
    spec = spec or small.spec()
    universe = with_columns(rows or small.universe(DAY), header, cells)
    return review(spec, market_data(spec, {"universe": universe, **tables}), DAY)


def test_a_member_column_stands_in_for_the_history(small):
    assert list(lone(small, "price,member", lambda id: f"50,{id in 'EG'}").weights) == [*"ABCE"]


def test_starting_on_the_day_makes_it_a_first_selection(small):
    outcome = lone(small, "price", lambda _: 50, small.spec(start=DAY))
    assert (list(outcome.weights), outcome.warnings) == ([*"ABCD"], ())


def test_membership_is_never_guessed(small):
    with pytest.raises(IndexSpecError, match=r"member column.*--start 2019-02-28"):
        lone(small, "price", lambda _: 50)
    with pytest.raises(IndexSpecError, match="row 3: member is empty for B"):
        lone(small, "price,member", lambda id: "50,true" if id == "A" else "50,")


def test_market_caps_alone_give_the_weights_that_shares_and_prices_give(small):
    shares = {row.split(",")[1]: row.split(",")[4] for row in small.universe(DAY)[1:]}
    rows = [row.replace(f",{shares.get(row.split(',')[1])},", ",,") for row in small.universe(DAY)]
    by_cap = lone(
        small, "market_cap,member", lambda id: f"{Decimal(shares[id]) * 50},no", rows=rows
    )
    assert by_cap.weights == lone(small, "price,member", lambda _: "50,no").weights


def test_in_a_run_the_components_outrank_the_member_column(small):
    later = with_columns(small.universe(DAY), "member", lambda id: id == "E")
    first = with_columns(small.universe(small.start), "member", lambda _: "")
    result = run(small.spec(), small.data("2019-03-15", universe=[*first, *later[1:]]))
    assert list(result.reviews[-1].weights) == [*"ABCD"]
    assert [warning.code for warning in result.warnings] == ["member-differs"]


def test_the_owner_can_choose_the_smaller_share_class(small):
    def cells(id):
        return f"50,no,{'Co' if id in 'AB' else ''}"

    decisions = [
        "date,type,id,reason",
        f"{DAY},share_class,B,more liquid",
        f"{DAY},share_class,X,?",
    ]
    decided = lone(small, "price,member,company", cells, decisions=decisions)
    assert list(lone(small, "price,member,company", cells).weights) == [*"ACDE"]
    assert list(decided.weights) == [*"BCDE"]
    assert [one.source.row for one in decided.warnings if one.code == "decision-unused"] == [3]


def test_a_company_bought_before_the_weighting_day_adds_to_its_buyer_and_is_not_ranked(small):
    actions = ["date,id,type,new,held,other", "2019-03-04,B,merger,1,10,A"]
    outcome = lone(small, "price,member", lambda _: "50,no", actions=actions)
    assert list(outcome.weights) == [*"ACDE"]
    assert outcome.verdicts[0].figures["shares"] == 97_100_000 + 8_410_000


def test_a_chain_of_mergers_adds_to_the_last_buyer(small):
    rows = ["2019-03-01,C,merger,1,1,B", "2019-03-04,B,merger,1,10,A"]
    actions = ["date,id,type,new,held,other", *rows]
    outcome = lone(small, "price,member", lambda _: "50,no", actions=actions)
    assert outcome.verdicts[0].figures["shares"] == 97_100_000 + 8_410_000 + 7_110_000


def test_too_little_history_says_how_much_is_needed(small):
    rows = ["date,id,reit_type,exchange,shares,free_float", f"{DAY},A,equity,NYSE,1e7,1"]
    prices = ["date,id,close,volume", f"2018-06-01..{DAY},A,50,30000"]
    with pytest.raises(IndexSpecError, match="needs closes and volumes from 2018-03-01"):
        lone(small, "member", lambda _: "no", rows=rows, prices=prices)


def test_dividends_that_begin_too_late_are_a_warning(small):
    rows = [row.replace(",1,1,1,1,1e6", ",,,,,1e6") for row in small.universe(DAY)]
    actions = ["date,id,type,amount", "2018-06-01,A,dividend,1"]
    outcome = lone(small, "price,member", lambda _: "50,no", rows=rows, actions=actions)
    assert {"short-dividend-history", "no-fundamentals"} <= {one.code for one in outcome.warnings}


def test_another_day_is_refused_with_the_selection_days(small):
    with pytest.raises(IndexSpecError, match="2019-02-28, 2019-05-31, 2019-08-30, 2019-11-29"):
        review(small.spec(), small.data(), datetime.date(2019, 3, 15))
