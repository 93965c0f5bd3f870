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


def test_the_example_selects_through_five_reviews_and_cites_only_registered_clauses(example, full):
    spec, _, data = example("armada-reit")
    result = full("armada-reit")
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
