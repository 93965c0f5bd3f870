import csv
from datetime import date
from decimal import Decimal

import pytest

import indexspec as ix


@pytest.fixture(scope="module")
def from_2015(shared):
    spec = ix.load_spec("defense-7-er", start=date(2015, 4, 2), base_level=Decimal(100))
    data = ix.load_data(spec, shared / "defense")
    return data, ix.run(spec, data)


def test_month_ends_agree_with_a_separate_calculation(shared, from_2015):
    levels = {str(level.date): level.value for level in from_2015[1].levels}
    with (shared / "expected" / "defense-7-er.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 69
    assert max(abs(levels[row["date"]] - Decimal(row["level"])) for row in rows) <= Decimal(
        "5.1e-9"
    )


def test_the_layers_do_not_depend_on_the_start(from_2015):
    data, early = from_2015
    late = ix.run(ix.load_spec("defense-7-er", base_level=Decimal(150)), data)
    assert (late.levels[0].date, late.levels[0].value) == (date(2020, 6, 23), 150)
    assert [x.layers for x in late.levels] == [x.layers for x in early.levels[-len(late.levels) :]]
    assert early.levels[0].layers["total_return"] == 1000
