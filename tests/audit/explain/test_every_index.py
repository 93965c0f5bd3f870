"""What holds for the explanation of any index, on the eventful days of its example."""

import decimal
import functools
import json
import pickle
from datetime import timedelta
from decimal import Decimal

import pytest
from attrs import evolve

import indexspec as ix
from indexspec.audit.explain import explain
from indexspec.audit.explain.arithmetic import number
from indexspec.audit.explain.replay import replay
from indexspec.audit.functions import clause_functions
from indexspec.engine.loop import bind
from indexspec.model.clause import exact

pytestmark = pytest.mark.parametrize("index", ix.index_names())

# Any arithmetic in the caller's context would raise.
NO_ROOM = decimal.Context(prec=1, rounding=decimal.ROUND_DOWN, traps=[decimal.Inexact])
DAYS_TO_AN_ACTION = {
    "alt-funds-vt": 70,
    "armada-reit": 25,
    "defense-7-er": 115,
    "dillon-valuation": 3,
    "motif-defense": 165,
}


@pytest.fixture(scope="module")
def case(example):
    """The example's run, and explanations of an action and, where that is quick, a review."""

    @functools.cache
    def made(index):
        spec, _, data = example(index)
        result = ix.run(spec, data, end=spec.start + timedelta(days=DAYS_TO_AN_ACTION[index]))
        action = next(x for x in result.events if x.source and x.id and x.date > spec.start)
        days = [action.date, *([result.holdings[1].date] if index == "motif-defense" else ())]
        with decimal.localcontext(NO_ROOM):
            explained = {day: explain(spec, data, day, id=action.id) for day in days}
        return result, action, explained

    return made


def test_it_gives_the_level_and_the_events_of_the_run(case, index):
    result, _, explained = case(index)
    for day, explanation in explained.items():
        assert explanation.level == result.level_on(day)
        assert list(explanation.events) == [x for x in result.events if x.date == day]


def test_the_level_is_the_result_of_a_rounding_in_the_trace(case, index):
    for explanation in case(index)[2].values():
        calls = [call for top in explanation.workings for call in top.walk()]
        assert explanation.level.value in [x.result for x in calls if x.function == "rounded"]
        assert {id for call in calls for id in call.clauses} <= {x.id for x in explanation.clauses}


def test_the_recorded_inputs_of_each_clause_give_its_recorded_result(example, case, index):
    spec, _, data = example(index)
    functions, checked = clause_functions(spec.guideline), 0
    for day in case(index)[2]:
        trace = exact(replay)(bind(spec, data), day).trace
        for call in (call for top in trace for call in top.walk() if call.clauses):
            assert functions[call.function](**call.inputs) == call.result, call.function
            checked += 1
    assert checked > 3


def test_each_input_row_is_on_that_line_of_its_file(example, case, index):
    _, action, explained = case(index)
    rows = explained[action.date].rows
    assert action.source in [row.source for row in rows]
    assert "prices" in {row.table for row in rows}
    lines = functools.cache(lambda x: (example(index).folder / x).read_text().splitlines())
    for row in rows:
        line = lines(row.source.file)[row.source.row - 1]
        assert str(row.values.get("date") or row.values["start"]) in line


def test_the_events_of_a_security_lead_to_its_shares(case, index):
    _, action, explained = case(index)
    security = explained[action.date].security
    assert action in security.events
    changes = [x for x in security.events if x.quantity == "shares"]
    assert changes[-1].after == (security.position.shares if security.position else 0)


def test_it_can_be_pickled_and_written_as_json(case, index):
    for explanation in case(index)[2].values():
        assert pickle.loads(pickle.dumps(explanation)) == explanation
        written = json.loads(ix.to_json(explanation))["value"]
        assert Decimal(written["level"]["value"]) == explanation.level.value


def test_the_text_is_abridged_and_shows_no_python_internals(case, index):
    for explanation in case(index)[2].values():
        text = str(explanation)
        assert f"Level {explanation.level.value:f}" in text
        assert len(text.splitlines()) <= 60
        text += explanation.workings_text()
        assert not [x for x in ("Decimal(", "datetime.", " at 0x", "E-", "E+") if x in text]


def test_an_action_is_told_on_one_screen_with_its_formula_and_its_effect(case, index):
    _, action, explained = case(index)
    explanation = evolve(explained[action.date], security=None)
    effect, text = explanation.effects[0], str(explanation)
    assert action in effect.events
    assert effect.points > 0  # each is cash paid out, for which the index makes up
    assert number(action.after) in " ".join(effect.derivations[0].steps)
    assert effect.derivations[0].formula[:20] in text
    assert f"{explanation.level.value:,f}" in explanation.derivations[-1].steps[-1]
    assert len(text.splitlines()) <= 40


def test_the_callers_decimal_context_changes_no_text(case, index):
    for explanation in case(index)[2].values():
        with decimal.localcontext(NO_ROOM):
            texts = str(explanation), explanation._repr_html_()
        assert texts == (str(explanation), explanation._repr_html_())
