import datetime
import inspect
from decimal import Decimal
from xml.etree import ElementTree

import pytest
from click.shell_completion import ShellComplete

import indexspec as ix
from indexspec.cli import main

DAY = datetime.date(2020, 1, 2)
ID = "<b>A&"


@pytest.fixture(scope="module")
def job():
    data = ix.MarketData(
        prices=ix.PricePanel.from_series({ID: {"2020-01-02": 100, "2020-01-03": "51"}}),
        weights=[ix.TargetWeight(date="2020-01-02", id=ID, weight=1)],
        actions=[ix.Split(date="2020-01-03", id=ID, new=2, held="1")],
    )
    return ix.load_spec("dillon-valuation", start="2020-01-02", base_level=100), data


def test_plain_values_become_the_fields_own_types():
    period = ix.RebalancePeriod(selection_day="2020-01-02", days=["2020-01-02"])
    assert (period.selection_day, period.days) == (DAY, (DAY,))
    assert ix.Dividend(date=DAY, id="A", amount="0.10").amount == Decimal("0.10")
    with pytest.raises(ix.InputError, match="new must be above zero"):
        ix.Split(date=DAY, id="A", new=0, held=1)


@pytest.mark.parametrize("text", ["02/01/2020", "20200102", "2020-W01-4", "2020-01-02T00:00", 5])
def test_only_an_iso_date_passes_for_a_date(text):
    with pytest.raises(ix.InputError, match="date must be a date such as"):
        ix.Delisting(date=text, id="A")


def test_help_shows_what_a_constructor_takes():
    taken = inspect.signature(ix.Dividend).parameters
    assert taken["amount"].annotation == Decimal | int | str | None
    assert taken["date"].annotation == datetime.date | str


def test_a_level_is_found_by_its_iso_date(job):
    result = ix.run(*job)
    assert result.level_on("2020-01-03").value == 102
    with pytest.raises(ix.InputError, match="which has 2 days from 2020-01-02"):
        result.level_on("2020-01-04")


def test_values_print_a_true_summary(job):
    assert list(map(repr, (job[1], ix.run(*job), ix.review(*job, "2020-01-02")))) == [
        "<MarketData with closes of 1 id on 2 days from 2020-01-02 to 2020-01-03; "
        "actions: 1; weights: 1>",
        "<Result of dillon-valuation: 2 days from 2020-01-02 to 2020-01-03, last level 102.00, "
        "1 review, 0 warnings>",
        "<Review of 2020-01-02: 1 weight given, 0 warnings>",
    ]


def test_a_notebook_gets_a_chart_and_tables_in_which_text_stays_text(job):
    result = ix.run(*job)
    assert ElementTree.fromstring(result._repr_html_()).find(".//polyline") is not None
    assert ID in ElementTree.fromstring(result.reviews[0]._repr_html_()).itertext()
    assert "actions" in ElementTree.fromstring(job[1]._repr_html_()).itertext()


def test_a_shell_completes_index_names_and_paths():
    complete = ShellComplete(main, {}, "indexspec", "").get_completions
    assert [x.value for x in complete(["run"], "d")] == ["defense-7-er", "dillon-valuation"]
    assert [x.type for x in complete(["run"], "./")] == ["file"]
    assert [x.type for x in complete(["run", "armada-reit"], "")] == ["file"]
