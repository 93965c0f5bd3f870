"""A run from a published basket goes on as the run that published it."""

import json
from decimal import Decimal

import pytest
from attrs import evolve

import indexspec as ix
from indexspec.audit.scenarios import market_data

# The basket's day, the last day, and the reviews in between.
SPANS = {
    "alt-funds-vt": ("2019-11-12", "2019-12-31", 0),
    "armada-reit": ("2019-02-14", "2019-03-20", 1),
    "defense-7-er": ("2021-05-24", "2021-07-19", 1),
    "dillon-valuation": ("2013-08-13", "2013-09-23", 1),
    "motif-defense": ("2016-06-06", "2016-07-05", 1),
}
MOTIF, DAY = ix.load_spec("motif-defense"), "2019-04-01"
PRICES = {"prices": ["date,A,B", f"{DAY},10,30", "2019-04-02,11,30"]}
A, B = ix.Component(id="A", shares=4, price=10), ix.Component(id="B", shares=2, price=30)


def published(result):
    """What an administrator would print of a run's last day."""
    state, components, more = result.state.content, result.holdings[-1].components, {}
    if hasattr(state, "divisor"):
        lines, more = state.positions, {"divisor": state.divisor}
        components = [
            evolve(x, shares=(q := lines[x.id]).shares, free_float=q.free_float) for x in components
        ]
        components = [evolve(x, cap_factor=lines[x.id].cap_factor) for x in components]
    level = getattr(state, "level", result.levels[-1].value)
    past = {x.date: x.value for x in result.levels if x.value}
    day = result.state.date
    return ix.PublishedBasket(
        date=day, components=components, level=level, past_levels=past, **more
    )


@pytest.mark.parametrize("index", ix.index_names())
def test_the_later_levels_are_those_of_the_full_run(example, index, tmp_path):
    (spec, _, data), (day, end, reviews) = example(index), SPANS[index]
    before = ix.run(spec, data, end=day)
    full = ix.run(spec, data, end=end, resume=before.state)
    first = ix.run(spec, evolve(data, basket=published(before)), end=day)
    ix.save_state(first.state, tmp_path / "state.json")
    later = ix.run(spec, data, end=end, resume=ix.load_state(spec, tmp_path / "state.json"))
    assert [x.value for x in first.levels] == [before.levels[-1].value]
    assert [x.code for x in first.warnings if x.code.startswith("basket")] == []
    expected = pytest.approx([x.value for x in full.levels], abs=Decimal("2e-10"))
    assert [x.value for x in later.levels] == expected
    assert [x.weights for x in later.reviews] == [x.weights for x in full.reviews]
    assert len(later.reviews) == reviews


def run(components=(A, B), day=DAY, end=None, tables=PRICES, **figures):
    basket = ix.PublishedBasket(date=day, components=components, **figures)
    return ix.run(MOTIF, evolve(market_data(MOTIF, tables), basket=basket), end=end)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"components": [evolve(A, price=20), B]}, "prices A at 20, but the data at 10"),
        ({"components": [A], "level": 100}, "level is 100, but its components give 40"),
        ({"components": [evolve(A, weight="0.4")]}, "sum to 0.4000, not 1"),
        ({"components": [A, A]}, "twice"),
        ({"components": []}, "no component"),
        ({"day": "2019-03-29"}, "no closes of 2019-03-29"),
        ({"day": "2019-03-31"}, "not a business day"),
        ({"day": "2015-04-01"}, "before the start"),
        ({"end": "2019-03-29"}, "before the basket"),
    ],
)
def test_a_basket_that_does_not_fit_the_data_is_refused(changes, message):
    with pytest.raises(ix.IndexSpecError, match=message):
        run(**changes)


def test_a_small_difference_is_a_warning_and_the_data_counts():
    result = run([evolve(A, price="10.01"), B], level="100.01")
    assert [x.code for x in result.warnings] == ["basket-differs"] * 2
    assert [x.value for x in result.levels] == [100, 104]


@pytest.mark.parametrize("index", ["motif-defense", "dillon-valuation"])
def test_a_divisor_is_refused_where_the_index_has_none(index):
    spec = ix.load_spec(index)
    basket = ix.PublishedBasket(date=DAY, components=[A, B], divisor=10)
    with pytest.raises(ix.InputError, match="a divisor of 10, but this index has none"):
        ix.run(spec, evolve(market_data(spec, PRICES), basket=basket))


@pytest.mark.parametrize(("shares", "doubted"), [(2, []), (20, ["B"])])
def test_weights_are_held_to_the_shares(shares, doubted):
    tables = {"prices": ["date,A,B,C", f"{DAY},10,30,10"]}
    held = [evolve(A, weight="0.286"), evolve(B, shares=shares, weight="0.429")]
    result = run([*held, evolve(A, id="C", weight="0.286")], tables=tables)
    assert [x.message.split()[3] for x in result.warnings] == doubted


def test_an_id_that_the_prices_lack_is_doubted():
    result = run([evolve(A, id="a"), B])
    assert any("no close of a on any day" in x.message for x in result.warnings)


def test_a_basket_may_use_the_id_of_its_day():
    tables = {
        "prices": ["date,A,B,N", "2019-03-29,10,30,", f"{DAY},,30,10", "2019-04-02,,30,11"],
        "actions": ["date,id,type,other", f"{DAY},A,id_change,N"],
    }
    result = run([evolve(A, id="N"), B], tables=tables)
    assert (result.levels[-1].value, set(result.holdings[-1].shares)) == (104, {"B", "N"})


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "prices.csv").write_text("\n".join(PRICES["prices"]) + "\n")
    (tmp_path / "basket.csv").write_text("id,shares,price\nA,4,10\nB,2,30\n")
    return tmp_path


def test_the_commands_take_a_basket_and_a_runs_own_files(cli, folder):
    job, out = ("motif-defense", folder / "data"), folder / "out"
    given = ("--basket", folder / "basket.csv", "--basket-date", DAY)
    first = cli("run", *job, *given, "--out", out)
    assert "2019-04-02,104.0000000000" in first.stdout
    assert json.loads((out / "manifest.json").read_text())["basket"]["date"] == DAY
    own = ("--basket", out / "holdings.csv", "--basket-levels", out / "levels.csv")
    again = cli("run", *job, *own, "--basket-date", DAY)
    assert (again.stdout, again.stderr) == (first.stdout, "")
    assert "104" in cli("explain", *job, *given, "--date", "2019-04-02").stdout
    assert cli("reconcile", *job, out / "levels.csv", *given).exit_code == 0
    assert cli("check", *job, *given).exit_code == 0
    assert "has no date" in cli("run", *job, *given[:2]).stderr


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([f"{DAY},A,4,10,100", f"{DAY},B,2,30,101"], "row 3.*the level is 101 here"),
        ([f"{DAY},A,4,10,", ",B,2,30,"], "row 3.*B has no date"),
        ([f"{DAY},A,4,10,", f"{DAY},A,2,30,"], "row 3.*a second row"),
        (["2019-04-02,A,4,10,"], "no basket of 2019-04-01.*nearest is of 2019-04-02"),
    ],
)
def test_a_doubtful_file_is_refused(tmp_path, rows, message):
    path = tmp_path / "basket.csv"
    path.write_text("\n".join(["date,id,shares,price,level", *rows]) + "\n")
    with pytest.raises(ix.InputError, match=message):
        ix.read_basket(path, date=DAY)


def test_a_runs_market_value_and_divisor_give_the_unrounded_level(folder):
    levels = folder / "levels.csv"
    levels.write_text(f"date,level,status,divisor,market_value\n{DAY},12.38,official,8,99\n")
    basket = ix.read_basket(folder / "basket.csv", date=DAY, levels=levels)
    assert (basket.level, basket.divisor) == (Decimal("12.375"), None)
