"""One clause in full, and evaluating it on typed values."""

import datetime
import json
import shlex
from collections.abc import Mapping, Sequence
from decimal import Decimal

import pytest

from indexspec import InputError, evaluate_clause, index_names, load_spec
from indexspec.audit.evaluation.arguments import arguments_of
from indexspec.audit.evaluation.examples import example_values
from indexspec.audit.evaluation.notation import parse, spelt
from indexspec.audit.functions import clause_functions
from indexspec.model.actions import CorporateAction, Dividend, Split
from indexspec.model.records import NotionalRate

DAY = datetime.date(2020, 6, 19)
SPLIT = Split(date=DAY, id="A", new=2, held=1)
ROW = "type:split,date:2020-06-19,id:A,new:2,held:1"
PRICES = Mapping[str, Decimal]


def result(index, clause, **values):
    return evaluate_clause(load_spec(index), clause, values).result


def test_every_kind_of_argument_of_every_function_can_be_typed():
    tried = set()
    for index in index_names():
        spec = load_spec(index)
        for name, function in clause_functions(index).items():
            typed = [x for x in arguments_of(function, spec).values() if x.from_spec is None]
            kinds = {argument.description for argument in typed}
            if not kinds <= tried:
                assert evaluate_clause(spec, name, example_values(spec, function)).function == name
                tried |= kinds


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        ("5.5%", Decimal, Decimal("0.055")),
        ("$1,250,000.5", Decimal, Decimal("1250000.5")),
        ("300m", Decimal, 300_000_000),
        ("None", Decimal | None, None),
        ("Yes", bool, True),
        ("Machinery, Tools", str, "Machinery, Tools"),
        ("2020/6/19", datetime.date, DAY),
        ("1, none,3", Sequence[Decimal | None], (1, None, 3)),
        ("", Sequence[str], ()),
        ("A=60%; B=40%", PRICES, {"A": Decimal("0.6"), "B": Decimal("0.4")}),
        ('{"BRK,B": 1, "X:Y": "2"}', PRICES, {"BRK,B": 1, "X:Y": 2}),
        ("2020-06-19:3", Mapping[datetime.date, Decimal], {DAY: 3}),
        ("A:[yes,no]", Mapping[str, Sequence[bool]], {"A": (True, False)}),
        (f"{ROW};{ROW}", Sequence[CorporateAction], (SPLIT, SPLIT)),
        (f"[{{{ROW}}}, {{{ROW}}}]", Sequence[CorporateAction], (SPLIT, SPLIT)),
        ("date:2020-06-19,percent:5%", NotionalRate, NotionalRate(date=DAY, percent=5)),
        (
            "date:2020-06-19,id:A,amount:2,withholding:30%",
            Dividend,
            Dividend(date=DAY, id="A", amount=2, withholding="0.3"),
        ),
    ],
)
def test_what_can_be_typed(text, kind, value):
    assert parse(text, kind) == value
    assert parse(spelt(parse(text, kind), kind), kind) == value


@pytest.mark.parametrize(
    ("text", "kind", "cause"),
    [
        ("1,250", Decimal, "without commas"),
        ("1,000,2,000", Sequence[Decimal], "item 2 must be a number without commas"),
        ("nan", Decimal, "must be a number"),
        ("2.5", int, "whole number"),
        ("06/07/2020", datetime.date, "a date such as"),
        ("maybe", bool, "cannot be 'maybe'"),
        ("A:1,000", PRICES, "'000' is not a name and its value"),
        ("A:1,A:2", PRICES, "A is given twice"),
        ("[A:1", PRICES, "brackets"),
        ("new:2", CorporateAction, "type is missing"),
        ("type:splitt", CorporateAction, "Did you mean 'split'"),
        ("type:split,new:2", CorporateAction, "lacks date, id, held"),
        (f"{ROW},hold:1", CorporateAction, "Did you mean 'held'"),
        ("date:2020-06-19,id:A,amount:2%", Dividend, "amount must be a number"),
    ],
)
def test_what_is_refused(text, kind, cause):
    with pytest.raises(InputError, match=cause):
        parse(text, kind)


def test_calendars_and_the_variant_come_from_the_spec():
    # Easter Monday 2020 closed London, but not New York.
    reset = {"index": "defense-7-er", "clause": "rate.determination-date", "reset": "2020-04-14"}
    assert result(**reset) == datetime.date(2020, 4, 8)
    assert result(**reset, fixing_calendar="nyse") == datetime.date(2020, 4, 9)
    assert result("armada-reit", "takes_dividend", special="no") is False
    assert result("armada-reit", "takes_dividend", special="no", variant="gross") is True


def test_the_names_choose_among_a_clauses_functions():
    assert result("motif-defense", "selection.price-screen", lowest="0.99") is False
    with pytest.raises(InputError, match="lowest_close, passes_price_screen"):
        result("motif-defense", "selection.price-screen")


def test_lists_pairs_and_rows_come_from_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "list").write_text("5\n0\n\n7\n")
    (tmp_path / "pairs").write_text("\ufeffA;2\r\nB;3\r\n", "utf-8")
    (tmp_path / "rows").write_text("date,id,amount,customers\n2020-06-19,A,8,defense\n")
    assert result("defense-7-er", "days_traded", volumes="@list") == 2
    assert result("dillon-valuation", "3.1", shares="@pairs", prices="A:10,B:1") == 23
    assert result("motif-defense", "theme-revenue.total", amounts="@rows") == 8
    with pytest.raises(InputError, match=r"rows: volumes: the line .* has 4 cells"):
        result("defense-7-er", "days_traded", volumes="@rows")


def test_the_command_shows_the_working_and_ends_with_the_result(cli):
    words = ["evaluate", "dillon-valuation/3.4", "shares=3", "price=50", "payment=2"]
    printed = cli(*words).stdout
    assert "ex_price = 48" in printed
    assert printed.endswith("Result\n  shares: 3.125\n  price: 48\n")  # 3 x 50 / 48
    assert json.loads(cli(*words, "--format", "json").stdout)["value"]["result"]["price"] == "48"
    tie = ["evaluate", "dillon-valuation", "3.2.level", "value=100.125"]
    assert cli(*tie).stdout.endswith("Result: 100.13\n")
    assert cli(*tie, "--reading", "rounding=half_even").stdout.endswith("Result: 100.12\n")


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("3.4 share=1", "Did you mean 'shares'"),
        ("3.4 shares=1", "price is missing (number)"),
        ("3.4", "For example: indexspec evaluate dillon-valuation after_distribution shares="),
        ("3.4 shares=1 price=2 payment=2", "divide by zero"),
        ("3.1 shares=A:1 prices=B:1", "needs a value for 'A'"),
        ("3.2.level value=1 spec=x", "comes from the spec"),
        ("3.4 shares = 1", "not NAME=VALUE"),
        ("3.4 shares=1 shares=2", "given twice"),
        ("shares=1", "CLAUSE is missing"),
        ("1.9", "has nothing to calculate"),
        ("after_splitt", "Did you mean 'after_split'"),
    ],
)
def test_errors_say_what_to_do(words, said, cli):
    ended = cli("evaluate", "dillon-valuation", *words.split())
    assert ended.exit_code == 2
    assert said in ended.stderr


def test_a_clause_in_full_has_an_example_to_paste(cli):
    printed = cli("clauses", "dillon-valuation", "3.5.2").stdout
    assert printed == cli("clauses", "dillon-valuation/3.5.2").stdout
    for part in ("section 3.5.2", "Reading ", "Function after_capital_increase", "Fixture "):
        assert part in printed
    (example,) = (line for line in printed.splitlines() if "indexspec evaluate" in line)
    assert "Result" in cli(*shlex.split(example)[1:]).stdout
    as_json = json.loads(cli("clauses", "dillon-valuation/3.5.2", "--format", "json").stdout)
    assert as_json["value"]["functions"][0]["arguments"]["held"] == "number"
