import csv
from datetime import date
from decimal import Decimal

import indexspec as ix


def test_month_ends_agree_with_a_separate_calculation(shared):
    spec = ix.load_spec("motif-defense")
    result = ix.run(spec, ix.load_data(spec, shared / "defense"))
    with (shared / "expected" / "motif-defense.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 55
    for row in rows:
        level = result.level_on(date.fromisoformat(row["date"]))
        assert abs(level.value - Decimal(row["level"])) <= Decimal("0.5e-8"), row
    assert {level.status for level in result.levels} == {"official"}
