"""What must hold for any guideline, shown on each one's synthetic example."""

import decimal
import functools
import json
import multiprocessing
import operator
import pickle
import random
import warnings
from concurrent.futures import ProcessPoolExecutor
from datetime import timedelta

import numpy as np
import pytest
from attrs import evolve
from hypothesis import given, settings
from hypothesis import strategies as st

import indexspec as ix
from indexspec.engine.loop import bind, steps
from indexspec.model.clause import exact
from indexspec.model.codec import from_plain, to_plain

TABLES = ("actions", "rates", "fx", "disruptions", "weights", "filings", "decisions", "records")
each_index = pytest.mark.parametrize("index", ix.index_names())


def cut(prices, rows=slice(None), columns=slice(None)):
    return ix.PricePanel(
        dates=np.array(prices.dates)[rows].tolist(),
        ids=np.array(prices.ids)[columns].tolist(),
        closes=prices.closes[rows][:, columns],
        volumes=None if prices.volumes is None else prices.volumes[rows][:, columns],
        currencies=prices.currencies,
    )


def known_by(data, day):
    """The data without any price or row dated later."""

    def dated(row):
        # Something announced ahead of its date was known from then on.
        names = ("announced", "date", "start", "filed")
        return min(getattr(row, name) for name in names if getattr(row, name, None))

    tables = {name: [row for row in getattr(data, name) if dated(row) <= day] for name in TABLES}
    return evolve(data, prices=cut(data.prices, slice(data.prices.rows[day] + 1)), **tables)


@each_index
def test_input_order_changes_nothing(example, full, index):
    spec, _, data = example(index)
    shuffle = random.Random(0).sample
    tables = {name: shuffle(getattr(data, name), len(getattr(data, name))) for name in TABLES}
    width = len(data.prices.ids)
    prices = cut(data.prices, columns=shuffle(range(width), width))
    result, expected = ix.run(spec, evolve(data, prices=prices, **tables)), full(index)
    assert (result.levels, result.holdings) == (expected.levels, expected.holdings)
    assert result.events == expected.events


@each_index
@settings(max_examples=2)
@given(choice=st.data())
def test_a_level_never_depends_on_later_data(example, full, index, choice):
    spec, _, data = example(index)
    levels = full(index).levels
    eventful = sorted({event.date for event in full(index).events} & {x.date for x in levels})
    day = choice.draw(st.sampled_from(eventful) | st.sampled_from([x.date for x in levels]))
    assert ix.run(spec, known_by(data, day)).levels == tuple(x for x in levels if x.date <= day)


@each_index
@exact
def test_stopping_on_every_day_and_resuming_through_json_gives_the_full_run(example, index):
    spec, _, data = example(index)
    state, other = None, bind(spec, data)
    for day, step in steps(bind(spec, data)):
        if step.changes:  # binding anew each day would be slow
            other = bind(spec, data)
        if state is not None:
            assert other.step(state, day) == step, day
        state = from_plain(json.loads(json.dumps(to_plain(step.state))), other.state_type)


@each_index
def test_a_saved_state_continues_by_run_and_by_step(example, full, index, tmp_path):
    spec, _, data = example(index)
    levels = full(index).levels
    middle = len(levels) // 2
    stopped = ix.run(spec, data, end=levels[middle].date).state
    ix.save_state(stopped, tmp_path / "state.json")
    state = ix.load_state(spec, tmp_path / "state.json")
    resumed = ix.run(spec, data, resume=state)
    assert (resumed.levels, resumed.state) == (levels[middle + 1 :], full(index).state)
    for kept in (state, ix.from_json(ix.to_json(stopped), ix.State)):
        assert ix.step(spec, data, kept).levels == (levels[middle + 1],)
    with pytest.raises(ix.StateError, match="not a state of"):
        ix.step(spec, data, evolve(state, content={"shares": 1}))


@each_index
def test_the_intraday_value_at_the_closes_is_the_closing_level(example, full, index):
    spec, _, data = example(index)
    before, last = full(index).levels[20:22]
    state = ix.run(spec, data, end=before.date).state
    closes = {id: close for id in data.prices.ids if (close := data.prices.close(id, last.date))}
    history = evolve(data, prices=cut(data.prices, slice(data.prices.rows[before.date] + 1)))
    assert ix.intraday(spec, history, state, closes).value == last.value
    higher = {id: close * decimal.Decimal("1.1") for id, close in closes.items()}
    assert ix.intraday(spec, history, state, higher).value > last.value


@each_index
def test_a_run_issues_each_warning_and_leaves_the_terminal_and_the_decimal_context_alone(
    example, full, index, tmp_path, capfd
):
    spec, folder, _ = example(index)
    expected = full(index)
    with decimal.localcontext(prec=3, rounding=decimal.ROUND_UP) as own:
        own.clear_flags()
        data = ix.load_data(spec, folder)
        with warnings.catch_warnings(record=True, action="always") as issued:
            result = ix.run(spec, data)
        ix.write_result(spec, data, result, tmp_path)
        assert not any(own.flags.values())
    assert result == expected
    assert [str(one.message) for one in issued] == [str(one) for one in result.warnings]
    assert capfd.readouterr() == ("", "")


@each_index
def test_specs_data_and_results_can_be_pickled(example, full, index):
    values = (example(index).spec, example(index).data, full(index))
    assert pickle.loads(pickle.dumps(values)) == values


def test_a_process_pool_runs_all_indices(example):
    runs = [
        functools.partial(ix.run, spec, data, end=spec.start + timedelta(days=10))
        for spec, _, data in map(example, ix.index_names())
    ]
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        results = list(pool.map(operator.call, runs))
    assert results == [run() for run in runs]


@each_index
def test_an_action_that_arrives_after_its_day_is_reported_once(example, full, index):
    spec, _, data = example(index)
    action = min((x for x in data.actions if x.date > spec.start), key=lambda x: x.date)
    day = next(x.date for x in full(index).levels if x.date >= action.date)

    def late(result):
        return [(one.date, one.id) for one in result.warnings if one.code == "late-input"]

    unaware = evolve(data, actions=[x for x in data.actions if x is not action])
    today = ix.step(spec, data, ix.run(spec, unaware, end=day).state)
    assert late(today) == [(action.date, action.id)]
    assert late(ix.step(spec, data, today.state)) == []
    assert late(ix.step(spec, data, ix.run(spec, data, end=day).state)) == []
