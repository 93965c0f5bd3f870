"""The audit tools take ISO dates, and explain a run that begins at a basket."""

import pytest
from attrs import evolve

import indexspec as ix

DAYS = ("2024-10-07", "2024-10-08", "2024-10-09")
SPEC = ix.load_spec("dillon-valuation", start=DAYS[0])


@pytest.fixture
def folder(tmp_path):
    """A's last close is tenfold, and its second gives the tie 100.125."""
    rows = (f"{day},{close}" for day, close in zip(DAYS, (100, 100.125, 1000), strict=True))
    (tmp_path / "prices.csv").write_text("\n".join(["date,A", *rows, ""]))
    (tmp_path / "weights.csv").write_text(f"date,id,weight\n{DAYS[0]},A,1\n")
    return tmp_path


def test_check_ends_on_an_iso_date(folder):
    assert [x.code for x in ix.check(SPEC, folder)] == ["unexplained-move"]
    assert ix.check(SPEC, folder, end=DAYS[1]) == ()


def test_readings_are_measured_up_to_an_iso_date(folder):
    effects = ix.measure_readings(SPEC, ix.load_data(SPEC, folder), end=DAYS[1])
    (rounding,) = (x for x in effects if x.switch == "rounding")
    assert round(rounding.last_bp) == -1


def test_a_day_before_the_basket_is_refused_for_that_reason(folder):
    held = [ix.Component(id="A", shares=1, price="100.125")]
    basket = ix.PublishedBasket(date=DAYS[1], components=held)
    with pytest.raises(ix.CalendarError, match=f"begins at the basket of {DAYS[1]}"):
        ix.explain(SPEC, evolve(ix.load_data(SPEC, folder), basket=basket), DAYS[0])


def test_an_earlier_reset_is_not_told_as_an_event_of_the_first_day(example):
    spec, _, data = example("defense-7-er")
    first = ix.run(spec, data, end="2020-08-17")
    levels = {x.date: x.value for x in first.levels}
    held, day = first.holdings[-1].components, first.state.date
    basket = ix.PublishedBasket(date=day, components=held, level=levels[day], past_levels=levels)
    text = " ".join(str(ix.explain(spec, evolve(data, basket=basket), day)).split())
    assert "Rate reset of 2020-07-02" in text
    assert "That day" not in text
