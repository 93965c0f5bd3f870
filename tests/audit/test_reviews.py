import sys
from datetime import date
from decimal import Decimal
from operator import attrgetter

import pytest
from attrs import evolve
from lxml import html

import indexspec as ix
from indexspec.audit.fixtures import load_fixtures
from indexspec.audit.reports.running import run_page
from indexspec.audit.reviews.figures import Figures, entry_name, load_glossary
from indexspec.audit.reviews.turnover import turnover
from indexspec.audit.runner import spec_of
from indexspec.audit.scenarios import market_data
from indexspec.cli import main
from indexspec.engine.calculation import review_of
from indexspec.engine.loop import bind
from indexspec.files.specs import load_register
from indexspec.model.clause import exact

SPEC, DAY = ix.load_spec("motif-defense"), date(2020, 6, 19)
SIZE = "motif-defense/selection.market-cap-screen"


def small(id, market_cap):
    figures = {"market_cap": Decimal(market_cap), "addv": Decimal(2_000_000)}
    return ix.Verdict(id=id, selected=False, clause=SIZE, reason="too small", figures=figures)


def member(id):
    return ix.Verdict(id=id, selected=True, weight=Decimal("0.5"), clause="a/b", reason="passes")


def holding(*ids):
    return dict.fromkeys(ids, Decimal(1))


@exact
def deciding(spec, verdict, others=()):
    return Figures(spec, [verdict, *others]).deciding(verdict)


@pytest.mark.parametrize("index", ix.index_names())
def test_every_figure_of_every_fixture_has_an_entry_and_every_verdict_its_words(index):
    listed = load_glossary(index).figures
    for fixture in load_fixtures(index):
        if fixture.call == "review" and not fixture.error:
            spec, day = spec_of(fixture), date.fromisoformat(fixture.input["date"])
            try:
                data = market_data(spec, fixture.input["data"])
            except ix.MissingExtraError:
                continue
            verdicts = review_of(bind(spec, data), day).verdicts
            assert {entry_name(x) for one in verdicts for x in one.figures} <= listed.keys()
            figures = Figures(spec, verdicts)
            texts = " ".join(x for one in verdicts for x in exact(figures.deciding)(one))
            assert not {"{", "_"} & set(texts), fixture.id


@pytest.mark.parametrize("index", ix.index_names())
def test_each_threshold_names_a_clause_a_figure_and_parameters_that_exist(index):
    glossary, spec, register = load_glossary(index), ix.load_spec(index), load_register(index)
    assert set(glossary.entry) <= glossary.thresholds.keys()
    for clause, wordings in glossary.thresholds.items():
        register.clause(f"{index}/{clause}")
        assert wordings.keys() <= glossary.figures.keys()
        for name in (
            x.partition("}")[0] for text in wordings.values() for x in text.split("{")[1:]
        ):
            if "." in name and not name.startswith("lowest_"):
                assert isinstance(attrgetter(name)(spec), Decimal | int)


@pytest.mark.parametrize(
    ("market_cap", "shown"), [(140_540_000, "140.5 m"), (499_999_999, "499.999999 m")]
)
def test_a_figure_has_the_digits_that_tell_it_from_its_threshold(market_cap, shown):
    expected = f"Market cap: USD {shown} (needs at least USD 500 m)"
    assert deciding(SPEC, small("A", market_cap)) == (expected,)


def test_the_threshold_is_that_of_the_spec_in_use():
    spec = evolve(SPEC, screens=evolve(SPEC.screens, min_market_cap=Decimal(2_000_000_000)))
    assert "at least USD 2 bn" in deciding(spec, small("A", 1))[0]


def test_a_guideline_of_ones_own_shows_all_figures_under_their_names():
    texts = deciding(evolve(SPEC, guideline="own:Rules"), small("A", "1234.56"))
    assert set(texts) == {"Market cap: 1,235", "Addv: 2,000,000"}


def result_with(review, *changes, last):
    held = ix.Holdings(date=DAY, shares=last, prices=last)
    state = ix.State(index=SPEC.name, spec_digest="", date=DAY, content=None)
    levels = [ix.Level(date=DAY, value=Decimal(100))]
    parts = {"changes": changes, "reviews": [review], "warnings": ()}
    return ix.Result(levels=levels, holdings=[held], state=state, **parts)


def test_the_page_leads_with_who_leaves_and_enters_and_marks_an_absent_member():
    verdicts = [member("STAYS"), member("NEW"), small("SHRUNK", 4e8), small("NEVER", 1e8)]
    before, after = holding("STAYS", "SHRUNK", "ABSENT"), holding("STAYS", "NEW")
    result = result_with(
        ix.Review(date=DAY, calculated=verdicts),
        ix.Event(date=date(2020, 3, 2), id="SOLD", kind="removal", clause="a/b", before=1, after=0),
        ix.Reweighting(date=DAY, kind="rebalance", clause="a/b", before=before, after=after),
        last=after,
    )
    page = html.fromstring(run_page(SPEC, ix.MarketData(), result))
    shrunk, absent = (
        x.text_content() for x in page.xpath("//table[@class='movers leaves']/tbody/tr")
    )
    assert "USD 400 m (needs at least USD 500 m)" in shrunk
    assert load_register(SPEC.name).clause(SIZE).text in shrunk
    assert "not in this review's universe" in absent
    assert "SOLD on 2020-03-02: removal" in page.text_content()
    table = page.xpath("//table[@class='reviews']")[0]
    assert "Market cap (USD m)" in table.xpath("thead//th/text()")
    assert table.xpath("tbody/tr/td[2]/text()") == ["leaves", "leaves", "enters", "stays", "out"]


def test_a_member_that_takes_a_new_id_before_the_rebalance_neither_leaves_nor_enters():
    review, held = ix.Review(date=DAY, calculated=[member("OLD")]), holding("NEW")
    renamed = ix.Event(date=DAY, id="NEW", kind="id_change", clause="", detail="formerly OLD")
    result = result_with(review, renamed, last=held)
    moves = exact(turnover)(SPEC, review, (), result.changes, result.holdings[-1])
    assert (moves.entering, moves.leaving) == ((), ())


@pytest.fixture
def on_a_terminal(capsys, monkeypatch):
    def printed(*words):
        monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
        main(list(map(str, words)), standalone_mode=False)
        return capsys.readouterr().out.splitlines()

    return printed


def test_a_terminal_gets_the_ends_of_a_long_table_and_the_verdict_last(on_a_terminal, example):
    words = ("run", SPEC.name, example(SPEC.name).folder, "--end", "2016-08-31")
    lines = on_a_terminal(*words)
    assert len(lines) < 30
    assert "45 of 65 rows are left out: --format table or a pipe gives all." in lines
    assert lines[-1].startswith("Level ")
    assert len(on_a_terminal(*words, "--format", "table")) > 65


def test_a_review_on_a_terminal_names_a_member_missing_from_the_given_weights(
    on_a_terminal, tmp_path
):
    days = ("2020-06-17", "2020-06-18", "2020-06-19")
    (tmp_path / "prices.csv").write_text("date,A,B\n" + "".join(f"{x},10,20\n" for x in days))
    (tmp_path / "weights.csv").write_text("date,id,weight\n2020-06-17,A,1\n2020-06-19,B,1\n")
    lines = on_a_terminal("review", SPEC.name, tmp_path, "--start", days[0], "--date", DAY)
    assert lines[:2] == ["Leaving", "  A leaves: not among the given weights"]
    assert " ".join(" ".join(lines).split()).endswith("1 enters (B), 1 leaves (A).")
