import csv
import runpy
from datetime import date, datetime, timedelta
from decimal import Decimal
from pathlib import Path

import pytest

import indexspec as ix

EXAMPLES = Path(__file__).parents[1] / "examples"
TopThree = runpy.run_path(EXAMPLES / "top_three.py")["TopThree"]
SPEC = ix.load_spec(EXAMPLES / "top_three.toml", guideline=TopThree)


def test_it_gives_all_262_levels_that_solactive_published_for_its_exercise(shared):
    folder = shared / "solactive-exercise"
    result = ix.run(SPEC, ix.load_data(SPEC, folder, guideline=TopThree), guideline=TopThree)
    with (folder / "published.csv").open(encoding="utf-8-sig") as file:
        published = {
            datetime.strptime(row["Date"], "%d/%m/%Y").date(): Decimal(row["index_level"])
            for row in csv.DictReader(file)
        }
    assert len(published) == 262
    assert {level.date: level.value for level in result.levels} == published


def test_a_new_index_gets_saved_state_for_free(tmp_path):
    days = (date(2019, 12, 31), date(2020, 1, 1), date(2020, 1, 2))
    closes = {"A": (4, 4, 6), "B": (3, 3, 3), "C": (2, 2, 1), "D": (1, 9, 1)}
    series = {id: dict(zip(days, row, strict=True)) for id, row in closes.items()}
    data = ix.MarketData(prices=ix.PricePanel.from_series(series))
    ix.save_state(ix.run(SPEC, data, end=days[1], guideline=TopThree).state, tmp_path / "state")
    state = ix.load_state(SPEC, tmp_path / "state", guideline=TopThree)
    # 50 x 6/4 + 25 + 25 x 1/2
    assert ix.step(SPEC, data, state, guideline=TopThree).levels[0].value == Decimal("112.50")


def test_the_risk_control_example_gives_sps_published_levels_within_a_cent(shared, cli):
    folder = shared / "risk-control"
    own = ("--guideline", EXAMPLES / "risk_control.py", "--format", "csv")
    ran = cli("run", EXAMPLES / "risk_control.toml", folder, *own)
    ours = {row["date"]: Decimal(row["level"]) for row in csv.DictReader(ran.stdout.splitlines())}
    with (folder / "published.csv").open() as file:
        later = [row for row in csv.DictReader(file) if row["date"] > "2021-12-20"]
    assert len(later) == 1155
    assert max(abs(ours[row["date"]] - Decimal(row["level"])) for row in later) <= Decimal("0.01")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x = 1\n1 / 0\n", "row 2: ZeroDivisionError"),
        ("def (\n", "row 1: Syntax"),
        ("", "defines 0"),
    ],
)
def test_a_faulty_guideline_file_is_named(cli, tmp_path, text, cause):
    (tmp_path / "own.py").write_text(text)
    ran = cli("run", EXAMPLES / "top_three.toml", tmp_path, "--guideline", tmp_path / "own.py")
    assert (ran.exit_code, cause in ran.stderr) == (2, True)


def test_the_interest_on_cash_is_not_explained_by_events(cli, tmp_path):
    days = [date(2021, 10, 1) + timedelta(n) for n in range(82)]
    closes = "".join(f"{day},{100 + day.day % 2 * 3}\n" for day in days if day.weekday() < 5)
    (tmp_path / "prices.csv").write_text("date,SPX\n" + closes)
    (tmp_path / "rates.csv").write_text("date,rate\n2021-12-20,5\n")
    own = ("--guideline", EXAMPLES / "risk_control.py", "--date", "2021-12-21")
    said = " ".join(cli("explain", EXAMPLES / "risk_control.toml", tmp_path, *own).stdout.split())
    assert "No event changed the index" in said
    assert "the rest is due to the index's own formula" in said
