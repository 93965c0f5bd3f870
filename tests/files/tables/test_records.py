from decimal import Decimal

import pytest
from attrs import field, frozen
from files.tables.reading import SPEC, Company, Everything, codes, day, problems, texts

from indexspec.files.folder import data_from_texts
from indexspec.model.actions import Dividend, Merger, SpecialDividend, Split
from indexspec.model.errors import InputError
from indexspec.model.records import Record

DAY = day("2024-01-02")


def test_columns_are_parsed_by_the_annotations_of_the_row_class():
    data = texts(
        universe="date,id,Free Float,years,listed,customers,sectors\n"
        "2024-01-02,A,5%,3.0,NEIN,Mixed Defense,x | y\n2024-01-02,B,,#N/A,,,\n"
    )
    assert data.records == (
        Company(
            date=DAY,
            id="A",
            free_float=Decimal("0.05"),
            years=3,
            listed=False,
            customers="mixed_defense",
            sectors=("x", "y"),
        ),
        Company(date=DAY, id="B"),
    )


def test_the_type_column_chooses_the_class():
    data = texts(
        actions="Ex-Date,Symbol,Type,amount,new,held,other\n2024-01-02,A,Split,NA,2,1,NA\n"
        "2024-01-02,A,SPECIAL DIVIDEND,0.50\n2024-01-02,B,dividend,,,,\n2024-01-02,C,merger,,,,NA\n"
    )
    assert data.actions == (
        Split(date=DAY, id="A", new=2, held=1),
        SpecialDividend(date=DAY, id="A", amount=Decimal("0.5")),
        Dividend(date=DAY, id="B", amount=None),
        Merger(date=DAY, id="C", other="NA"),
    )


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("type\n2024-01-02,A,dividend", "row 1: there is no column 'amount'"),
        ("amount\n2024-01-02,A,1", "row 1: there is no column 'type'"),
        ("type,amout\n2024-01-02,A,dividend,1", "'amout' is unknown. Did you mean 'amount'?"),
        ("tpye,amount\n2024-01-02,A,dividend,1", "'tpye' is unknown. Did you mean 'type'?"),
        ("type,amount\n2024-01-02,A,divident,1", "'divident'. Did you mean 'dividend'?"),
        ("type,amount\n2024-01-02,A,,1", "row 2: type is empty"),
        ("type,amount,new,held\n2024-01-02,A,split,5,2,1", "type split takes no amount"),
        ("type,new,held\n2024-01-02,A,split,2,", "row 2: held is empty"),
        ("type,amount\n2024-01-02,A,dividend,-1", "row 2: amount must be zero or more"),
        ("type,amount\n2024-01-02,A,dividend,5%", "row 2: amount must be a plain number"),
        ("type,ad_hoc\n2024-01-02,A,delisting,maybe", "row 2: ad_hoc must be true or false"),
    ],
)
def test_a_bad_action_is_refused_with_its_cause(rows, message):
    (problem,) = problems(texts, actions="date,id," + rows)
    assert message in problem


def test_a_row_class_keeps_its_own_validators_and_factories():
    def even(_row, _field, size):
        if size % 2:
            raise InputError("size must be even")

    @frozen(kw_only=True)
    class Lot(Record):
        id: str
        size: int = field(factory=lambda: 100, validator=even)

    class Lots(Everything):
        tables = {"lots": Lot}  # noqa: RUF012

    def read(rows):
        return data_from_texts(SPEC, {"lots.csv": "id,size\n" + rows}, guideline=Lots).records

    assert read("A,\nB,2") == (Lot(id="A", size=100), Lot(id="B", size=2))
    assert problems(read, "A,3") == ["lots.csv, row 2: size must be even"]


def test_a_fraction_of_a_count_is_refused():
    assert "whole number" in problems(texts, universe="date,id,years\n2024-01-02,A,1.5")[0]


def test_an_unknown_column_is_ignored_with_a_warning():
    data = texts(weights="date,id,weight,analyst\n2024-01-02,A,1,Kim\n")
    assert (len(data.weights), codes(data)) == (1, ["unknown-column"])


def test_the_ex_date_wins_over_another_date():
    data = texts(actions="date,ex_date,id,type,amount\n2024-01-20,2024-01-02,A,dividend,1\n")
    assert (data.actions[0].date, codes(data)) == (DAY, ["unknown-column"])


@pytest.mark.parametrize(("given", "priced"), [("aapl", "AAPL"), ("5", "0005")])
def test_an_id_is_spelt_as_in_the_prices_with_a_warning(given, priced):
    data = texts(
        prices=f"date,{priced}\n2024-01-02,1\n",
        actions=f"date,id,type,amount\n2024-01-02,{given},dividend,1\n2024-01-02,X,dividend,1\n",
    )
    assert ([row.id for row in data.actions], codes(data)) == ([priced, "X"], ["respelt-id"])


def test_a_holiday_in_exchange_rates_is_left_out():
    (rate,) = texts(fx="date,currency,rate\n1/5/2024,eur,.\n2024-01-02,eur,1.0956\n").fx
    assert (rate.date, rate.currency, rate.rate) == (DAY, "EUR", Decimal("1.0956"))


def test_rates_are_percent_with_or_without_the_sign():
    rates = texts(rates="DATE,SOFR\n2023-09-01,5.31%\n2023-09-04,.\n2023-09-05,-0.5\n").rates
    assert [rate.percent for rate in rates] == [Decimal("5.31"), Decimal("-0.5")]


@pytest.mark.parametrize(
    ("rows", "warned"),
    [
        ("2023-01-03,0.043\n2023-12-29,0.053", True),
        ("2022-12-30,4.3\n2023-12-29,0.053", True),
        ("2020-06-01,0.0006\n2021-06-01,0.0001", True),
        ("2020-06-01,0.06\n2021-06-01,0.01", False),
        ("2023-01-03,4.3\n2023-12-29,5.3", False),
        ("2023-01-03,0", False),
    ],
)
def test_rates_that_look_like_fractions_give_a_warning(rows, warned):
    warnings = texts(rates="date,rate\n" + rows).warnings
    assert ["read as percent" in caution.message for caution in warnings] == [True] * warned
