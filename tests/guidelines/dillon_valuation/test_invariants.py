"""What must hold of any run, tried on one where something happens on nearly every day."""

import decimal
import pickle

import pytest
from attrs import evolve

from indexspec import InputError, load_register, load_state, run, save_state, step, tracing
from indexspec.audit.fixtures import load_fixtures
from indexspec.audit.runner import spec_of
from indexspec.audit.scenarios import market_data
from indexspec.model.codec import to_plain

STATUSES = [
    fixture
    for fixture in load_fixtures("dillon-valuation")
    if "/status/" in fixture.id and not fixture.error
]


def rows_of(prices, rows):
    return evolve(prices, dates=prices.dates[rows], closes=prices.closes[rows], file_rows=None)


def test_the_scenario_is_eventful(eventful):
    result = run(*eventful)
    assert {event.kind for event in result.events} >= {
        *("split", "dividend", "takeover_bid", "insolvency", "disruption", "postponed"),
        *("left_out", "rebalance", "share_adjustment", "trading_price", "removal", "etp_limit"),
    }
    clauses = {clause.id for clause in load_register("dillon-valuation").clauses}
    assert {event.clause for event in result.events} <= clauses


def test_the_events_account_for_every_share(eventful):
    result, shares = run(*eventful), {}
    for event in result.events:
        if event.quantity == "shares" and event.after is not None:
            assert event.before == shares.get(event.id, 0)
            shares[event.id] = event.after
    assert {id: held for id, held in shares.items() if held} == result.holdings[-1].shares


def test_resuming_on_any_day_from_only_the_new_data_gives_the_full_run(eventful, tmp_path):
    spec, data = eventful
    whole = run(spec, data)
    for number, level in enumerate(whole.levels[:-1], start=1):
        first = run(spec, data, end=level.date)
        save_state(first.state, tmp_path / "state.json")
        state = load_state(spec, tmp_path / "state.json")
        assert state == first.state == pickle.loads(pickle.dumps(first.state))
        new = evolve(
            data,
            prices=rows_of(data.prices, slice(number, None)),
            fx=[row for row in data.fx if row.date > level.date],
            actions=[row for row in data.actions if row.date > level.date],
        )
        for given in (data, new):
            rest = run(spec, given, resume=state)
            assert first.levels + rest.levels == whole.levels
            assert first.events + rest.events == whole.events
            assert rest.state == whole.state


def test_stepping_warns_once_as_the_full_run_does(eventful):
    spec, data = eventful
    whole, result = run(spec, data), run(spec, data, end=spec.start)
    warnings = list(result.warnings)
    for _ in whole.levels[1:]:
        result = step(spec, data, result.state)
        warnings += result.warnings
    assert tuple(warnings) == whole.warnings


def test_a_level_does_not_depend_on_later_data(eventful):
    spec, data = eventful
    levels = run(spec, data).levels
    for number, level in enumerate(levels, start=1):
        tables = {
            name: [row for row in getattr(data, name) if row.date <= level.date]
            for name in ("actions", "fx", "weights", "decisions")
        }
        known = evolve(data, prices=rows_of(data.prices, slice(number)), **tables)
        assert run(spec, known).levels == levels[:number]


def test_the_order_of_rows_changes_nothing(eventful):
    spec, data = eventful
    names = ("actions", "fx", "weights", "decisions", "disruptions")
    prices = evolve(data.prices, ids=data.prices.ids[::-1], closes=data.prices.closes[:, ::-1])
    mirrored = evolve(data, prices=prices, **{name: getattr(data, name)[::-1] for name in names})
    assert run(spec, mirrored) == run(spec, data)


def test_the_callers_decimal_context_changes_nothing(eventful):
    expected = to_plain(run(*eventful))
    with decimal.localcontext(prec=3, rounding=decimal.ROUND_DOWN) as context:
        context.clear_flags()
        assert to_plain(run(*eventful)) == expected
        assert not any(context.flags.values())


def test_a_traced_run_uses_the_clauses_and_gives_the_same(eventful):
    with tracing() as calls:
        traced = run(*eventful)
    assert to_plain(traced) == to_plain(run(*eventful))
    published = [call.result for call in calls if call.function == "published_level"]
    assert published == [level.value for level in traced.levels if level.value is not None]


@pytest.mark.parametrize("fixture", STATUSES, ids=lambda fixture: fixture.id)
def test_a_status_survives_a_saved_state_on_every_day(fixture, tmp_path):
    spec = spec_of(fixture)
    data = market_data(spec, fixture.input["data"])
    whole, result = run(spec, data), run(spec, data, end=spec.start)
    warnings = list(result.warnings)
    for level in whole.levels[1:]:
        save_state(result.state, tmp_path / "state.json")
        result = step(spec, data, load_state(spec, tmp_path / "state.json"))
        assert result.levels == (level,)
        warnings += result.warnings
    assert (tuple(warnings), result.state) == (whole.warnings, whole.state)


def test_the_last_dividend_reaches_a_run_that_has_only_the_new_rows(scenario):
    tables = {
        "prices": ["date,A", "2013-06-28,100", "2013-07-01..2013-07-02,96", "2013-07-03,90"],
        "weights": ["date,id,weight", "2013-06-28,A,1"],
        "actions": [
            "date,id,type,amount,new,held",
            *("2013-07-01,A,dividend,4,,", "2013-07-03,A,rights,62,1,4"),
        ],
    }
    spec, data = scenario(tables)
    state = pickle.loads(pickle.dumps(run(spec, data, end=data.prices.dates[2]).state))
    rest = run(spec, evolve(data, actions=data.actions[1:]), resume=state)
    assert rest.levels[-1].value == 100  # rB = (96 - 62 - 4) / 5 = 6


@pytest.mark.parametrize(("id", "was"), [("A", "USD"), ("B", "EUR")])
def test_resuming_with_another_currency_is_refused(eventful, id, was):
    spec, data = eventful
    state = run(spec, data, end=spec.start).state
    with pytest.raises(InputError, match=f"{id} was quoted in {was}"):
        run(spec, evolve(data, prices=evolve(data.prices, currencies={id: "GBP"})), resume=state)


def test_resuming_from_prices_that_name_no_currency_keeps_the_known_one(eventful):
    spec, data = eventful
    state = run(spec, data, end=spec.start).state
    unnamed = evolve(data, prices=evolve(data.prices, currencies={}))
    assert run(spec, unnamed, resume=state).levels == run(spec, data).levels[1:]
