import pickle
from datetime import date, timedelta
from decimal import ROUND_DOWN, Decimal, localcontext
from itertools import pairwise

import pytest
from attrs import evolve
from hypothesis import given
from hypothesis import strategies as st

from indexspec import Dividend, PricePanel, Split, from_json, run, step, to_json
from indexspec.files.specs import changed_spec
from indexspec.methods.entitlements import one_share
from indexspec.methods.ex_dates import ActionBook

DAYS = [day for n in range(12) if (day := date(2024, 1, 1) + timedelta(n)).weekday() < 5]
paths = st.lists(st.integers(90, 110), min_size=len(DAYS), max_size=len(DAYS))

EVENTFUL = {
    "prices": [
        "date,A,B,C",
        "2024-01-01,100,50,20",
        "2024-01-02,101,50.2,20.1",
        "2024-01-03,100.4,50.1,20.2",
        "2024-01-04,100.9,50.3,20.1",
        "2024-01-05,49.1,50.4,20.3",
        "2024-01-08,49.5,,20.4",
        "2024-01-09,49.2,49.3,20.2",
        "2024-01-10,,49.6,20.5",
        "2024-01-11,,49.4,20.6",
        "2024-01-12..2024-01-16,,49.9,20.4",
        "2024-01-17..2024-01-31,,49.7,20.7",
    ],
    "rates": [
        "date,rate",
        "2024-01-02,5",
        "2024-01-03,9",
        "2024-01-05,2",
        "2024-01-08,7",
        "2024-01-09,-1",
        "2024-01-25..2024-01-31,4",
    ],
    "actions": [
        "date,id,type,amount,new,held",
        "2024-01-05,A,dividend,1,,",
        "2024-01-05,A,split,,2,1",
        "2024-01-08,B,dividend,1,,",
        "2024-01-11,A,insolvency,,,",
        "2024-01-11,C,dividend,0.1,,",
    ],
    "assets": ["date,id,amount", "2024-01-05,A,1000", "2024-01-09,A,900", "2024-01-02,B,2e8"],
    "decisions": [
        "date,type,id,disruption,other,nav_places,price,volatility,until,reason",
        "2024-01-09,fund_disruption,A,fund_nav_event,,,,,,Synthetic",
        "2024-01-10,determined_nav,A,,,,48,,,Synthetic",
        "2024-01-11,substitution,A,,C,1,,,,Synthetic",
        "2024-01-11,determined_volatility,,,,,,0.1,2024-01-16,Synthetic",
        "2024-01-15,index_holiday,,,,,,,,Synthetic",
    ],
}


@pytest.fixture(scope="module")
def eventful(spec, tables):
    data = tables(**EVENTFUL)
    return data, run(spec, data)


def only(data, keep, *names):
    """The data with just those prices, and rows of the named tables, whose dates are kept."""
    prices = data.prices
    kept = [n for n, day in enumerate(prices.dates) if keep(day)]
    panel = PricePanel(
        dates=[prices.dates[n] for n in kept], ids=prices.ids, closes=prices.closes[kept]
    )
    rows = {name: [row for row in getattr(data, name) if keep(row.date)] for name in names}
    return evolve(data, prices=panel, **rows)


def with_navs(data, a, b, **rest):
    series = {"A": dict(zip(DAYS, a, strict=True)), "B": dict(zip(DAYS, b, strict=True))}
    return evolve(data, prices=PricePanel.from_series(series), **rest)


def values(result):
    return [level.value for level in result.levels]


@pytest.mark.parametrize("new_days_only", [False, True])
def test_resuming_on_any_day_gives_the_full_run(spec, eventful, new_days_only):
    data, full = eventful
    for level in full.levels[:-1]:
        head = run(spec, data, end=level.date)
        content = from_json(to_json(head.state.content), type(head.state.content))
        state = pickle.loads(pickle.dumps(evolve(head.state, content=content)))
        later = only(data, level.date.__lt__, "rates", "actions", "records")
        tail = run(spec, later if new_days_only else data, resume=state)
        assert head.levels + tail.levels == full.levels
        assert head.events + tail.events == full.events
        assert head.warnings + tail.warnings == full.warnings
        assert tail.state == full.state


def test_stepping_passes_over_a_holiday(spec, eventful):
    data, full = eventful
    friday = run(spec, data, end=date(2024, 1, 5)).state
    assert step(spec, data, friday).levels == (full.level_on(date(2024, 1, 9)),)


def test_no_level_depends_on_later_data(spec, eventful):
    data, full = eventful
    for count, level in enumerate(full.levels, 1):
        known = only(data, level.date.__ge__, "actions", "records", "decisions")
        # The SOFR of the day itself is not out yet.
        known = evolve(known, rates=[rate for rate in data.rates if rate.date < level.date])
        assert run(spec, known).levels == full.levels[:count]


def test_a_rate_that_arrives_after_the_state_was_saved_still_counts(spec, eventful):
    data, full = eventful
    day = date(2024, 1, 9)
    known = evolve(data, rates=[rate for rate in data.rates if rate.date < day])
    tail = run(spec, data, resume=run(spec, known, end=day).state)
    assert tail.levels == tuple(level for level in full.levels if level.date > day)


@given(st.randoms(use_true_random=False))
def test_the_order_of_rows_changes_nothing(spec, eventful, random):
    data, full = eventful
    tables = {name: getattr(data, name) for name in ("rates", "actions", "records", "decisions")}
    shuffled = {name: random.sample(rows, len(rows)) for name, rows in tables.items()}
    assert run(spec, evolve(data, **shuffled)) == full


def test_the_callers_decimal_context_neither_matters_nor_changes(spec, eventful):
    data, full = eventful
    with localcontext(prec=2, rounding=ROUND_DOWN) as context:
        context.clear_flags()
        assert run(changed_spec(spec, {"name": spec.name}), data) == full
        assert not any(context.flags.values())


@given(paths, paths)
def test_exposure_holds_lagged_volatility_at_the_target_unless_capped(spec, tables, a, b):
    levels = run(spec, with_navs(tables(), a, b)).levels
    for before, level in pairwise(levels):
        exposure, volatility = float(level.layers["exposure"]), float(before.layers["volatility"])
        assert 0 < exposure <= 1.5
        assert exposure * volatility == pytest.approx(min(0.04, 1.5 * volatility))


@given(paths, paths)
def test_the_basket_moves_between_its_worst_and_its_best_fund(spec, tables, a, b):
    baskets = [level.layers["basket"] for level in run(spec, with_navs(tables(), a, b)).levels]
    for n in range(4, len(DAYS)):
        worst, best = sorted((a[n] / a[n - 1], b[n] / b[n - 1]))
        assert worst - 1e-12 <= baskets[n - 3] / baskets[n - 4] <= best + 1e-12


@given(paths, paths, st.integers(1, len(DAYS) - 1), st.sampled_from([2, 4, 5, 10]))
def test_a_split_on_any_day_changes_no_level(spec, tables, a, b, ex, ratio):
    after = [Decimal(nav) / (ratio if n >= ex else 1) for n, nav in enumerate(a)]
    split = Split(date=DAYS[ex], id="A", new=ratio, held=1)
    data = tables()
    with_split = run(spec, with_navs(data, after, b, actions=[split]))
    assert values(with_split) == values(run(spec, with_navs(data, a, b)))


@given(st.integers(1, len(DAYS) - 1), st.integers(1, 99))
def test_a_dividend_alone_moves_nothing(spec, tables, ex, amount):
    after = [100 - amount * (n >= ex) for n in range(len(DAYS))]
    dividend = Dividend(date=DAYS[ex], id="A", amount=amount)
    result = run(spec, with_navs(tables(), after, [100] * len(DAYS), actions=[dividend]))
    assert {level.layers["basket"] for level in result.levels} == {100}


@pytest.mark.parametrize("order", ["splits_first", "cash_first"])
def test_a_day_with_every_kind_of_action_leaves_what_it_leaves_of_one_share(spec, tables, order):
    rows = [
        "split,,3,2,,,",
        "capital_reduction,,4,5,,,",
        "stock_dividend,,1,10,,0.5,",
        "dividend,2,,,,,",
        "special_dividend,3,,,,,",
        "treasury_dividend,,1,20,,,",
        "spinoff,7,1,2,X,,",
        "stock_distribution,5,1,4,Y,,",
        "rights,30,1,3,,1,",
        "merger,4,,,,,0.6",
    ]
    header = "date,id,type,amount,new,held,other,disadvantage,retained"
    data = tables(actions=[header, *(f"2024-01-05,A,{row}" for row in rows)])
    result = run(changed_spec(spec, {"readings": {"action_order": order}}), data)
    *_, last = (event for event in result.events if event.quantity == "previous_nav")
    ex_price = one_share(Decimal(100), ActionBook(data.actions, order).between(date.min, date.max))
    assert round(last.after, 20) == round(ex_price.price, 20)


def test_a_start_from_any_days_published_level_gives_the_full_run(spec, eventful):
    carried = changed_spec(spec, {"readings": {"level_basis": "published"}})
    data, _ = eventful
    full = run(carried, data)
    for count, level in enumerate(full.levels[:8]):
        later = evolve(carried, start=level.date, base_level=level.value)
        assert values(run(later, data)) == values(full)[count:]


def test_the_example_goes_through_its_events_without_a_warning(example):
    spec, _, data = example("alt-funds-vt")
    result = run(spec, data)
    assert result.warnings == ()
    assert {"dividend", "split", "substitution", "missing_nav"} < {e.kind for e in result.events}
    exposures = [level.layers["exposure"] for level in result.levels]
    assert min(exposures) < Decimal("0.6") < 1 < max(exposures)
