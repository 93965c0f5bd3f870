"""Changes of id and amounts in another currency, which no guideline knows of."""

from decimal import Decimal
from itertools import count

import numpy as np
import pytest
from attrs import evolve
from engine.markets import (
    DAY,
    DAYS,
    SPEC,
    abroad,
    cut,
    market,
    on_day,
    rates,
    scaled,
    stepped,
    stored,
    with_prices,
)

import indexspec as ix
from indexspec.audit.generated import generate_scenario, outcome_of
from indexspec.engine.binding import bind, continued
from indexspec.files.specs import changed_spec
from indexspec.model.actions import IdChange


def renamed(data, old, row):
    """The same data, in which `old` is called NEW from a row of the prices on."""
    prices, day = data.prices, data.prices.dates[row]
    column = prices.columns[old]

    def split(cells):
        cells = np.hstack([cells, cells[:, column : column + 1]])
        cells[row:, column] = cells[:row, -1] = np.nan
        return cells

    def rows(table):
        is_new = lambda x: getattr(x, "id", "") == old and getattr(x, "date", day) >= day  # noqa: E731
        return [evolve(x, id="NEW") if is_new(x) else x for x in table]

    data = with_prices(
        data,
        ids=(*prices.ids, "NEW"),
        closes=split(prices.closes),
        volumes=None if prices.volumes is None else split(prices.volumes),
        file_rows=None,
        currencies={**prices.currencies, "NEW": prices.currencies.get(old, "USD")},
    )
    actions = [*rows(data.actions), IdChange(date=day, id=old, other="NEW")]
    return evolve(data, actions=actions, weights=rows(data.weights), records=rows(data.records))


@pytest.mark.parametrize("seed", [0, 100])
@pytest.mark.parametrize("index", ix.index_names())
def test_a_change_of_id_changes_no_level_and_shows_from_its_day(index, seed):
    scenarios = (generate_scenario(index, n) for n in count(seed))
    scenario = next(x for x in scenarios if not outcome_of(x.spec, x.data).error)
    spec, data = scenario.spec, scenario.data
    plain = ix.run(spec, data)
    days = [level.date for level in plain.levels if level.date in data.prices.rows]
    day = days[len(days) // 2 - 1]
    held = ix.run(spec, data, end=days[len(days) // 2 - 2]).holdings[-1].shares
    changed = {id for x in data.actions if x.tag == "id_change" for id in (x.id, x.other)}
    old = min(id for id in data.prices.ids if held.get(id) and id not in changed)
    data = renamed(data, old, data.prices.rows[day])
    result = ix.run(spec, data)
    assert result.levels == plain.levels
    assert [x.code for x in result.warnings] == [x.code for x in plain.warnings]
    assert (day, "NEW", "id_change") in [(x.date, x.id, x.kind) for x in result.events]
    for date, ids in (
        *((x.date, x.shares) for x in result.holdings),
        *((x.date, x.weights) for x in result.reviews),
        *((x.date, [x.id]) for x in result.events),
    ):
        assert (old if date >= day else "NEW") not in ids

    state = stored(ix.run(spec, data, end=day).state)
    later = evolve(data, actions=[x for x in data.actions if x.tag != "id_change" or x.date > day])
    resumed = ix.run(spec, later, resume=state)
    assert (resumed.state, resumed.holdings[-1]) == (result.state, result.holdings[-1])


def test_warnings_explanations_and_intraday_values_use_the_id_of_the_day(tmp_path):
    data = renamed(scaled(market(), np.nan, rows=slice(DAY + 1, DAY + 2)), "A", DAY)
    result = ix.run(SPEC, data, end=DAYS[DAY + 1])
    (warning,) = result.warnings
    assert (warning.id, warning.message.split()[0]) == ("NEW", "NEW")
    ix.write_result(SPEC, data, result, tmp_path)
    assert "NEW,id_change" in (tmp_path / "events.csv").read_text()
    assert ix.explain(SPEC, data, DAYS[DAY], id="NEW").security.position.id == "NEW"
    closes = data.prices.require_closes(DAYS[DAY + 2], result.holdings[-1].shares)
    level = ix.intraday(SPEC, evolve(data, actions=()), result.state, closes)
    assert level == ix.step(SPEC, data, result.state).levels[0]


def test_a_change_that_is_only_on_file_from_its_day_is_taken_up():
    state = stored(ix.run(SPEC, cut(market(), slice(DAY))).state)
    resumed = ix.run(SPEC, renamed(market(), "A", DAY), resume=state)
    assert (resumed.levels, resumed.warnings) == (ix.run(SPEC, market(), resume=state).levels, ())


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ([("A", "N")], "different closes"),
        ([("A", "X"), ("B", "X")], "id of another security"),
        ([("A", "X"), ("A", "Y")], "no longer in use"),
    ],
)
def test_an_id_cannot_stand_for_two_securities(changes, cause):
    actions = (on_day(IdChange, id, DAY + n, other=x) for n, (id, x) in enumerate(changes))
    with pytest.raises(ix.InputError, match=cause):
        ix.run(SPEC, market(*actions))


def paying(data, amount, currency=None, id="A", fx=()):
    dividend = on_day(ix.Dividend, id, amount=Decimal(amount), currency=currency)
    return evolve(data, actions=[dividend], fx=[*data.fx, *fx])


@pytest.mark.parametrize(
    ("data", "given", "currency", "own"),
    [
        (market(fx=rates("CAD", stepped(0.75, 0.8))), "4", "CAD", "3"),
        (market(), "3", "USD", "3"),
        (abroad(1.25), "2.5", "USD", "2"),
        (evolve(abroad(1.25), fx=[*rates("EUR", 1.25), *rates("CAD", 0.75)]), "5", "CAD", "3"),
        (abroad(0.0125, "GBX"), "0.02", "GBP", "2"),
    ],
)
def test_an_amount_is_converted_at_the_rates_before_its_ex_date(data, given, currency, own):
    result = ix.run(SPEC, paying(data, given, currency))
    assert result.levels == ix.run(SPEC, paying(data, own)).levels
    state = stored(ix.run(SPEC, data, end=DAYS[DAY - 1]).state)
    today = cut(paying(data, given, currency), slice(DAY, None))
    today = evolve(today, fx=[x for x in today.fx if x.date >= DAYS[DAY]])
    assert ix.run(SPEC, today, resume=state).levels[-1] == result.levels[-1]


def test_a_missing_rate_is_an_error_only_for_a_held_security():
    with pytest.raises(ix.InputError, match="is in CAD"):
        ix.run(SPEC, paying(market(), "4", "CAD"))
    (warning,) = ix.run(SPEC, paying(market(), "4", "CAD", id="N")).warnings
    assert warning.code == "unconverted-amount"


def test_an_amount_at_an_old_rate_is_warned_of():
    data = paying(market(), "4", "CAD", fx=rates("CAD", 0.75)[:1])
    assert [(x.code, x.date) for x in ix.run(SPEC, data).warnings] == [("stale-fx", DAYS[DAY])]


def test_a_resumed_run_knows_the_currency_of_a_stock_that_its_prices_lack():
    first, second, third = "2020-01-02", "2020-01-03", "2020-01-06"
    spec = changed_spec(
        ix.load_spec("armada-reit", start=first), {"weighting": {"cap": 1, "ladder": [1]}}
    )
    old = ix.PricePanel.from_series({"A": {first: 50, second: 50}}, currencies={"A": "EUR"})
    rates = [ix.ExchangeRate(date=day, currency="EUR", rate=2) for day in (first, second, third)]
    member = [{"date": first, "id": "A", "shares": 1000, "free_float": 1, "cap_factor": 1}]
    composition = ix.data_from_tables(spec, composition=member).records
    state = ix.run(spec, ix.MarketData(prices=old, fx=rates, records=composition)).state
    new = ix.MarketData(
        prices=ix.PricePanel.from_series({"B": {third: 10}}),
        fx=rates,
        actions=[ix.Spinoff(date=third, id="A", other="B", new=1, held=1)],
    )
    assert continued(bind(spec, new), state).data.prices.currencies == {"A": "EUR"}
    # A's carried 50 euros lose B's 10 dollars, which are 5 euros: 45 x 2 + 10 is still 100.
    assert ix.run(spec, new, resume=state).levels[0].value == 1000
