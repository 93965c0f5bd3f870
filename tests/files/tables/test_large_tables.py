import pickle
from decimal import Decimal

import pytest
from attrs import evolve, frozen
from files.tables.reading import problems, texts

from indexspec.files.tables.containers import column_builder
from indexspec.files.tables.records import from_table
from indexspec.model.compact import compact
from indexspec.model.fields import checked

ROWS = "".join(f"2024-01-02, S{n},{n % 250 + 1}.50,0.5\n" for n in range(1200))
UNIVERSE = "date,id,market_cap,free_float\n" + ROWS


@pytest.fixture
def small_parts(monkeypatch):
    monkeypatch.setattr(column_builder, "MOST_DISTINCT", 100)
    monkeypatch.setattr(from_table, "_ROWS_AT_ONCE", 70)


def test_a_table_read_in_parts_has_every_value_in_its_row(small_parts):
    rows = texts(universe=UNIVERSE).records
    expected = [(f"S{n}", f"{n % 250 + 1}.50", n + 2) for n in range(1200)]
    assert [(row.id, str(row.market_cap), row.source.row) for row in rows] == expected
    assert rows[0].free_float is rows[-1].free_float


def test_a_fault_in_a_later_part_names_its_row(small_parts):
    (problem,) = problems(texts, universe=UNIVERSE + "2024-01-02,Z,much,0.5\n")
    assert "row 1202: market_cap must be a number, not 'much'" in problem


@compact("size")
@frozen(field_transformer=checked)
class Sized:
    size: Decimal | None


@pytest.mark.parametrize(
    "size", [Decimal("12"), Decimal("12.0"), Decimal("1E+3"), Decimal(0), None]
)
def test_a_compact_field_reads_as_it_was_given(size):
    for row in (Sized(size), evolve(Sized(1), size=size), pickle.loads(pickle.dumps(Sized(size)))):
        assert repr(row.size) == repr(size)
