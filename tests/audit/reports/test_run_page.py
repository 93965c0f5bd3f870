import csv
import datetime
import os
import re
import shutil
import subprocess
import sys
from decimal import ROUND_DOWN, Context, Decimal, localcontext

import pytest
from lxml import html

from indexspec import Event, Holdings, Level, MarketData, Reweighting, index_names, load_spec
from indexspec.audit.export import write_result
from indexspec.audit.reports import listings
from indexspec.audit.reports.charts import LEFT, RIGHT, TOP, chart, value_ticks
from indexspec.audit.reports.running import run_page

SPEC = load_spec("motif-defense")


def day(number):
    return datetime.date(2020, 1, 1) + datetime.timedelta(days=number)


def page_of(result):
    return html.fromstring(run_page(SPEC, MarketData(), result))


def rows(page, kind):
    found = page.xpath(f"//table[@class='{kind}']/tbody/tr")
    return [[cell.text_content() for cell in row] for row in found]


@pytest.mark.parametrize("index", index_names())
def test_the_page_agrees_with_the_files_beside_it(index, example, full, tmp_path):
    spec, _, data = example(index)
    result = full(index)
    write_result(spec, data, result, tmp_path)
    page = html.fromstring((tmp_path / "report.html").read_bytes())
    levels, events, holdings = (
        list(csv.DictReader((tmp_path / f"{name}.csv").read_text().splitlines()))
        for name in ("levels", "events", "holdings")
    )
    assert {x[0]: x[2] for x in rows(page, "levels")} == {x["date"]: x["level"] for x in levels}
    assert sorted(x[:3] for x in rows(page, "events")) == sorted(
        [x["date"], x["id"], x["kind"]] for x in events
    )
    held = {x["id"]: 100 * float(x["weight"]) for x in holdings if x["date"] == levels[-1]["date"]}
    shown = {x[0]: float(x[3].rstrip("%")) for x in rows(page, "positions")}
    assert shown == pytest.approx(held, abs=5.1e-5)
    assert len(page.xpath("//svg")) == 1 + len(levels[0].keys()) - 4  # one for each layer
    judged = [x for x in rows(page, "reviews") if x[3]]  # an absent member has no clause
    assert len(judged) == sum(len(x.verdicts) for x in result.reviews)
    assert len(rows(page, "warnings")) == len(result.warnings)
    assert len(rows(page, "disruptions")) == len(data.disruptions)
    assert len(rows(page, "decisions")) == len(data.decisions)
    assert all(digest in page.text_content() for digest in data.digests.values())
    assert {link[:1] for link in page.xpath("//a/@href | //@src")} == {"#"}


def test_the_same_inputs_give_the_same_bytes_anywhere(example, full, tmp_path):
    spec, folder, data = example("motif-defense")
    result = full("motif-defense")
    with localcontext(Context(prec=3, rounding=ROUND_DOWN)):
        write_result(spec, data, result, tmp_path / "here")
    moved = shutil.copytree(folder, tmp_path / "moved")
    command = [sys.executable, "-m", "indexspec", "run", spec.name, moved, "--out", "there"]
    environment = os.environ | {"PYTHONHASHSEED": "7", "TZ": "Asia/Tokyo", "LC_ALL": "C"}
    subprocess.run(command, cwd=tmp_path, env=environment, check=True, capture_output=True)
    here, there = ((tmp_path / name / "report.html").read_bytes() for name in ("here", "there"))
    assert here == there


def test_users_text_stays_text(hostile, hostile_run):
    page = html.fromstring(run_page(*hostile_run).encode())
    assert (len(page.xpath("//script")), page.xpath("//img | //@onerror")) == (1, [])
    assert rows(page, "positions")[0][0] == rows(page, "disruptions")[0][2] == hostile
    assert rows(page, "warnings")[0][2] == hostile + r"\x00\x1b\u202e\udc80"


def test_a_line_is_placed_by_date_and_value_and_breaks_without_a_level(result_of):
    levels = [
        Level(date=day(0), value=100, backtested=True),
        Level(date=day(1), value=125, backtested=True),
        Level(date=day(2), value=None, status="not_calculated"),
        Level(date=day(4), value=150, status="indicative"),
    ]
    drawn = chart("level", levels, [level.value for level in levels], 134)
    assert (LEFT, RIGHT, TOP, drawn.bottom) == (76, 936, 10, 110)
    assert drawn.path == "M76.0,110.0 291.0,60.0h0M936.0,10.0h0"
    page = page_of(result_of(levels=levels))
    assert [(x.get("class"), x.get("x"), x.get("width")) for x in page.xpath("//svg/rect")] == [
        ("backtested", "75.0", "217.0"),
        ("not_calculated", "505.0", "2.0"),
        ("indicative", "935.0", "2.0"),
    ]
    assert "Level on 2020-01-05 (indicative)" in page.text_content()
    assert "+50.00%" in page.text_content()


@pytest.mark.parametrize(
    ("low", "high", "ticks"),
    [
        ("99.8", "115.6", "95 100 105 110 115 120"),
        ("-0.004", "0.053", "-0.02 0 0.02 0.04 0.06"),
        ("1.5", "1.5", "1.3 1.4 1.5 1.6 1.7"),
        ("0", "0", "-1 -0.5 0 0.5 1"),
        ("1e399", "3e399", "1e399 1.5e399 2e399 2.5e399 3e399"),
    ],
)
def test_an_axis_has_round_numbers_around_the_values(low, high, ticks):
    assert value_ticks(Decimal(low), Decimal(high)) == list(map(Decimal, ticks.split()))


@pytest.mark.parametrize(
    ("number", "text"),
    [
        ("1234567890.123456", "1234567890.123456"),
        ("0.33333333333333333333", "0.3333333333"),
        ("700.00000000000000000000", "700"),
        ("123456789012000.000001", "123456789012000"),
        ("0E-48", "0"),
        ("1E-40", "1.000000000e-40"),
    ],
)
def test_figures_are_shortened_for_reading(number, text):
    assert listings.figure(Decimal(number)) == text


def test_the_exposure_is_the_first_layer_drawn(result_of):
    levels = [Level(date=day(n), value=1, layers={"basket": n, "exposure": 1}) for n in range(400)]
    page = page_of(result_of(levels=levels))
    assert page.xpath("//figcaption/b/text()") == ["Level", "Exposure", "Basket"]
    labels = page.xpath("(//svg)[1]/text[@text-anchor='middle']/text()")
    assert labels == ["2020-01", "2020-03", "2020-05", "2020-07", "2020-09", "2020-11", "2021-01"]


@pytest.mark.parametrize(("value", "status"), [(None, "not_calculated"), (0, "official")])
def test_a_run_of_one_day_without_a_usable_level_still_has_a_page(result_of, value, status):
    text = page_of(
        result_of(levels=[Level(date=day(0), value=value, status=status)])
    ).text_content()
    assert ("No day of this run has a level" in text) is (value is None)
    assert not re.search(r"\bnan\b", text, re.IGNORECASE)


def test_500_stocks_and_27000_events_are_all_listed_and_folded(result_of):
    def shares(n):
        return {f"S{id:03}": Decimal(n + id + 1) / 7 for id in range(500)}

    changes = [
        Reweighting(date=day(90 * n), kind="a", clause="i/c", before=shares(n), after=shares(n + 1))
        for n in range(54)
    ]
    held = Holdings(date=day(0), shares=shares(0), prices=shares(0))
    text = run_page(SPEC, MarketData(), result_of(changes=changes, holdings=[held]))
    page = html.fromstring(text)
    assert len(page.xpath("//table[@class='events']/tbody/tr")) == 27_000
    assert len(rows(page, "positions")) == 500
    assert len(page.xpath("//details[@open]//tbody/tr")) == 25
    assert len(text) < 4_000_000


def test_a_table_beyond_the_limit_says_what_it_leaves_out(result_of, monkeypatch):
    monkeypatch.setattr(listings, "MOST_ROWS", 2)
    events = [Event(date=day(400 * n), kind="split", clause="i/c") for n in range(5)]
    page = page_of(result_of(changes=events))
    assert [row[0][:4] for row in rows(page, "events")] == ["2024", "2023"]
    assert "leaves out 3 rows" in page.text_content()
