import csv
import datetime
from decimal import Decimal

import pytest

from indexspec import IndexSpecError, load_data, load_register, load_spec, review, run

ACTIONS = "date,id,type,amount,new,held,other,retained,from_merger,stake,relisted"
DECISIONS = "date,type,id,eligible,reason"
FEBRUARY = datetime.date(2019, 2, 28)


def table(header, *rows):
    width = header.count(",")
    return [header, *(row + "," * (width - row.count(",")) for row in rows)]


def outcome(small, actions=(), decisions=(), **changes):
    tables = {"actions": table(ACTIONS, *(f"2019-02-21,{row}" for row in actions))}
    if decisions:
        tables["decisions"] = [DECISIONS, *(f"2019-02-21,{row},decided" for row in decisions)]
    tables = {name: rows for name, rows in tables.items() if rows[1:]}
    return run(small.spec(**changes), small.data(**tables))


def codes(result):
    return {warning.code for warning in result.warnings}


def shares(result, id):
    return result.state.content.positions[id].shares


@pytest.mark.parametrize("variant", ["price", "gross"])
def test_real_reits_agree_with_a_separate_calculation_to_the_cent(shared, variant):
    spec = load_spec("armada-reit", variant=variant)
    levels = {
        str(x.date): str(x.value) for x in run(spec, load_data(spec, shared / "reits")).levels
    }
    with (shared / "expected" / f"armada-reit-{variant}.csv").open() as file:
        expected = {row["date"]: row["level"] for row in csv.DictReader(file)}
    assert len(expected) == 25
    assert {day: levels[day] for day in expected} == expected


def test_the_example_selects_through_five_reviews_and_cites_only_registered_clauses(example):
    spec, _, data = example("armada-reit")
    result = run(spec, data)
    assert result.warnings == ()
    assert [len(one.weights) for one in result.reviews] == [40] * 5
    assert len({frozenset(one.weights) for one in result.reviews}) > 2
    verdicts = [verdict for one in result.reviews for verdict in one.verdicts]
    registered = {clause.id for clause in load_register("armada-reit").clauses}
    assert {one.clause for one in (*result.events, *verdicts)} <= registered
    assert review(spec, data, result.reviews[2].date) == result.reviews[2]


def test_splits_leave_exact_share_counts(small):
    rows = ["2019-02-21,A,split,,7,1", "2019-02-21,B,split,,1,3", "2019-02-22,B,split,,3,1"]
    result = run(small.spec(), small.data(actions=table(ACTIONS, *rows)))
    assert shares(result, "A") == 7 * 97_100_000
    assert abs(shares(result, "B") - 84_100_000) < Decimal("1e-30")
    assert "split-without-move" in codes(result)


def test_a_stock_that_enters_at_the_close_of_its_ex_date_gets_no_dividend(small):
    universe = [*small.universe(small.start), *small.universe(FEBRUARY, order="GABCDEF")[1:]]
    actions = table(ACTIONS, "2019-03-15,G,dividend,5")
    data = small.data("2019-03-18", universe=universe, actions=actions)
    result = run(small.spec(variant="gross"), data)
    assert "G" in result.holdings[-1].shares
    assert {level.value for level in result.levels} == {1000}


def test_a_replacement_enters_at_its_price_after_that_days_dividend(small):
    prices = [*small.flat(small.start), "2019-02-21,50,50,50,,45,50,50"]
    actions = table(ACTIONS, "2019-02-21,E,dividend,5", "2019-02-21,D,delisting")
    result = run(small.spec(variant="net"), small.data(prices=prices, actions=actions))
    assert (result.levels[-1].value, result.warnings) == (1000, ())
    assert "E" in result.holdings[-1].shares


def test_a_missing_close_of_a_stock_that_is_not_held_has_no_effect(small):
    result = run(
        small.spec(), small.data(prices=[*small.flat(small.start), "2019-02-21,50,50,50,50,,,"])
    )
    assert (result.levels[-1].value, result.warnings) == (1000, ())


def test_weights_drift_between_reviews(small):
    spec = small.spec(weighting={"cap": 1, "ladder": [], "others": 1})
    data = small.data(
        prices=["date,A,B", "2019-02-20,100,100", "2019-02-21,200,100", "2019-02-22,100,100"],
        composition=["date,id,shares,free_float", "2019-02-20,A,1000,1", "2019-02-20,B,1000,1"],
    )
    assert [level.value for level in run(spec, data).levels] == [1000, 1500, 1000]


def test_a_reserve_that_is_gone_is_passed_over(small):
    rows = ["2019-02-21,E,merger,,1,1,A", "2019-02-21,F,insolvency", "2019-02-22,D,delisting"]
    result = run(small.spec(), small.data(actions=table(ACTIONS, *rows)))
    assert sorted(result.holdings[-1].shares) == [*"ABCG"]


def test_a_decision_keeps_an_insolvent_reserve_on_the_list(small):
    result = outcome(small, ["E,insolvency", "D,delisting"], ["no_adjustment,E,"])
    assert (sorted(result.holdings[-1].shares), result.warnings) == ([*"ABCE"], ())


@pytest.mark.parametrize(
    ("action", "decision", "held"),
    [
        ("D,merger,,1,1,F", None, "ABCF"),
        ("D,merger,,1,1,F", "eligibility,F,false", "ABCE"),
        ("D,delisting", "replacement,G,", "ABCG"),
        ("D,delisting", "no_replacement,,", "ABC"),
        ("D,insolvency", "no_adjustment,D,", "ABCD"),
        ("D,insolvency", "removal,D,", "ABCE"),
    ],
)
def test_a_review_keeps_to_what_followed_a_late_departure(small, action, decision, held):
    tables = {"actions": table(ACTIONS, f"2019-03-11,{action}")}
    tables |= {"decisions": [DECISIONS, f"2019-03-11,{decision},decided"]} if decision else {}
    data = small.data("2019-03-18", universe=small.universe(small.start, FEBRUARY), **tables)
    result = run(small.spec(), data)
    assert sorted(result.holdings[-1].shares) == [*held]
    assert codes(result) == ({"below-minimum"} if len(held) < 4 else set())


def test_a_mergers_shares_count_once_where_a_share_change_gives_them_too(small):
    result = outcome(small, ["D,merger,,1,1,A", "A,share_change,150000000,,,,,true"])
    assert shares(result, "A") == 150_000_000


def test_a_component_that_buys_a_reserve_issues_shares_at_once(small):
    assert shares(outcome(small, ["G,merger,,1,10,A"]), "A") == 97_100_000 + 1_910_000


def test_a_survivor_grows_by_the_part_that_its_holders_retain(small):
    assert shares(outcome(small, ["A,merger,,,,X,0.5"]), "A") == 2 * 97_100_000


def test_buying_an_unknown_company_for_shares_is_a_warning(small):
    assert "merger-shares-unknown" in codes(outcome(small, ["X,merger,,1,1,A"]))


def test_a_decision_can_bar_a_survivor_that_is_on_the_list(small):
    result = outcome(small, ["D,merger,,1,1,E"], ["eligibility,E,false"])
    assert sorted(result.holdings[-1].shares) == [*"ABCF"]


def test_a_decision_can_waive_a_replacement(small):
    result = outcome(small, ["D,delisting"], ["no_replacement,,"])
    assert (sorted(result.holdings[-1].shares), result.warnings) == ([*"ABC"], ())


def test_a_relisting_or_a_decision_leaves_a_component_in_place(small):
    rows = ["C,delisting,,,,,,,,true", "D,takeover_bid,,,,,,,0.6"]
    result = outcome(small, rows, ["no_adjustment,D,"])
    assert (sorted(result.holdings[-1].shares), result.warnings) == ([*"ABCD"], ())


@pytest.mark.parametrize(
    "row",
    [
        *("removal,X,", "addition,A,", "replacement,F,", "no_replacement,,"),
        *("eligibility,F,true", "no_adjustment,A,"),
    ],
)
def test_a_decision_without_effect_is_a_warning(small, row):
    assert codes(outcome(small, decisions=[row])) == {"decision-unused"}


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("D,merger,,,,A", "has no terms"),
        ("X,merger,,,,A,0.5", "no row of its own"),
        ("A,stock_distribution,,1,2,X", "has no close"),
        ("A,stock_distribution,,1,1,B", "not below the previous close"),
        ("A,dividend,50", "not below its previous close"),
        ("A,nationalization", "no rule for the nationalization"),
    ],
)
def test_an_action_that_cannot_be_applied_names_its_row(small, row, message):
    with pytest.raises(IndexSpecError, match=f"actions.csv, row 2: .*{message}"):
        outcome(small, [row])


def test_a_dividend_cannot_be_paid_before_its_ex_date(small):
    with pytest.raises(IndexSpecError, match=r"row 2: .*before its ex-date"):
        small.data(actions=["date,id,type,amount,paid", "2019-02-21,A,dividend,1,2019-02-20"])


def test_a_review_without_a_snapshot_names_the_dates(small):
    with pytest.raises(IndexSpecError, match="dated from 2019-02-21 to 2019-03-15"):
        run(small.spec(), small.data("2019-03-15"))
