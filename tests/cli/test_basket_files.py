"""A basket or quotes as others write them, and the warnings of reading them."""

import json
from pathlib import Path

import pytest

import indexspec as ix

JOB = ("motif-defense", "data")
DOUBTFUL = "date,id,shares,price,remark\n2019-04-01,A,4,10,x\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("data").mkdir()
    Path("data/prices.csv").write_text("date,A,B\n2019-04-01,10,30\n2019-04-02,11,30\n")
    Path("basket.csv").write_text(DOUBTFUL)


def read(text):
    Path("basket.csv").write_text(text)
    return ix.read_basket("basket.csv", date="2019-04-01")


def test_a_warning_about_the_basket_counts_like_any_other(cli):
    given = (*JOB, "--basket", "basket.csv")
    stopped = cli("run", *given, "--strict")
    assert (stopped.exit_code, stopped.stdout) == (2, "")
    allowed = cli("run", *given, "--strict", "--allow", "unknown-column", "--out", "out")
    assert (allowed.exit_code, allowed.stderr.count("'remark'")) == (0, 1)
    assert "'remark'" in str(json.loads(Path("out/manifest.json").read_text())["warnings"])
    assert cli("check", *given).stderr == "errors: 0, warnings: 1\n"
    assert cli("check", *given, "--strict").exit_code == 2


@pytest.mark.parametrize(
    "words",
    [
        ("explain", *JOB, "--date", "2019-04-02"),
        ("readings", *JOB),
        ("reconcile", *JOB, "levels.csv"),
        ("run", *JOB, "--basket-date", "2019-04-02"),
        ("run", "motif-defense", "no-such-folder"),
    ],
)
def test_it_is_shown_once_whatever_follows(cli, words):
    Path("levels.csv").write_text("date,level\n2019-04-01,40\n2019-04-02,44\n")
    assert cli(*words, "--basket", "basket.csv").stderr.count("'remark'") == 1


def test_a_warning_about_the_quotes_stops_a_strict_value(cli):
    cli("run", *JOB, "--basket", "basket.csv", "--end", "2019-04-01", "--save-state", "state")
    Path("quotes.csv").write_text("id,price,remark\nA,12,x\n")
    words = ("intraday", *JOB, "quotes.csv", "--state", "state")
    assert "2019-04-02,48.0" in cli(*words).stdout
    assert "strict run: unknown-column" in cli(*words, "--strict").stderr


def test_an_administrators_headings_are_understood():
    assert read("Ticker,Index Shares,Closing Price\nA,4,10\n").held["A"].index_shares == 4
    headings = "Ticker,Shares Outstanding,Close,Free Float,Weighting Cap Factor,Index Divisor"
    basket = read(f"{headings}\nA,100,10,0.5,0.8,2\n")
    assert (basket.held["A"].index_shares, basket.divisor) == (40, 2)


@pytest.mark.parametrize(
    "text",
    ["id,Index Shares,price,free_float\nA,4,10,0.5\n", "id,Shares Outstanding,price\nA,4,10\n"],
)
def test_factors_are_neither_applied_twice_nor_left_out(text):
    with pytest.raises(ix.InputError, match="'shares'"):
        read(text)


def test_a_row_with_a_date_of_its_own_is_not_dropped_in_silence():
    with pytest.warns(ix.IndexSpecWarning, match="the rows have 2 dates"):
        read("date,id,shares,price\n2019-04-01,A,4,10\n2019-03-29,B,2,30\n")


@pytest.mark.filterwarnings("error")
def test_a_history_of_baskets_gives_no_warning():
    rows = "2019-03-29,A,4,10\n2019-03-29,B,2,30\n2019-04-01,A,10,10\n"
    assert list(read("date,id,shares,price\n" + rows).held) == ["A"]
