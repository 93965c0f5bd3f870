"""Faults are planted in the other side's input or levels; reconciling must name each one."""

import functools
import json
import pickle
from datetime import timedelta
from decimal import Decimal

import pytest
from attrs import evolve

import indexspec as ix
from indexspec.audit.alternatives import other_readings, other_variants
from indexspec.audit.reconcile import reconcile

DAYS = 190


def on(*indices):
    return pytest.mark.parametrize("index", indices or ix.index_names())


def levels(spec, data, end):
    return {x.date: x.value for x in ix.run(spec, data, end=end).levels}


@pytest.fixture(scope="module")
def case(example):
    """The first part of the example: its spec, data, run, levels and last day."""

    @functools.cache
    def made(index):
        spec, _, data = example(index)
        result = ix.run(spec, data, end=spec.start + timedelta(days=DAYS))
        own = {x.date: x.value for x in result.levels}
        return spec, data, result, own, max(own)

    return made


@pytest.fixture(scope="module")
def omitted(case):
    """The first applied action whose omission shows clearly at once, and the levels without it."""

    @functools.cache
    def made(index):
        spec, data, result, own, end = case(index)
        applied = {x.source for x in result.events if x.date > spec.start}
        actions = (x for x in data.actions if x.source in applied and x.date in own)
        for action in sorted(actions, key=lambda x: (x.tag == "dividend", x.date)):
            rest = evolve(data, actions=[x for x in data.actions if x is not action])
            theirs = levels(spec, rest, min(end, action.date + timedelta(days=40)))
            if abs(theirs[action.date] - own[action.date]) > Decimal("0.05"):
                return action, rest, theirs, max(theirs)
        pytest.fail("the example has no action that matters")

    return made


@on()
def test_a_missed_action_is_one_break_and_is_named(case, omitted, index):
    spec, data, *_ = case(index)
    action, _, theirs, end = omitted(index)
    found = reconcile(spec, data, theirs, end=end)
    (only,) = found.breaks
    remedy = only.remedies[0]
    assert (only.date, remedy.kind, remedy.source) == (action.date, "omission", action.source)
    assert (remedy.holds_until, found.passed) == (end, False)
    assert len(found.differences) > 1
    assert pickle.loads(pickle.dumps(found)) == found
    assert ix.from_json(ix.to_json(found), type(found)) == found
    assert json.loads(ix.to_json(found))["value"]["passed"] is False


@on("motif-defense", "dillon-valuation")
def test_a_missed_action_is_found_between_two_month_ends(case, omitted, index):
    spec, data, *_ = case(index)
    action, _, theirs, end = omitted(index)
    ends = {(day.year, day.month): day for day in theirs}.values()
    (only,) = reconcile(spec, data, {day: theirs[day] for day in ends}, end=end).breaks
    assert only.date == min(day for day in ends if day >= action.date)
    # Two month-ends at two decimals cannot single out one of 500 stocks' events.
    named = [] if index == "dillon-valuation" else [("omission", action.source)]
    assert [(x.kind, x.source) for x in only.remedies[:1]] == named


@on("alt-funds-vt", "motif-defense")
def test_an_action_applied_a_day_off_is_named(case, omitted, index):
    step, way = (-1, "earlier") if index < "defense-8" else (1, "later")
    spec, data, _, own, _ = case(index)
    action, rest, _, end = omitted(index)
    day = list(own)[list(own).index(action.date) + step]
    moved = evolve(rest, actions=[*rest.actions, evolve(action, date=day)])
    (only,) = reconcile(spec, data, levels(spec, moved, end), end=end).breaks
    assert (only.date, only.remedies[0].source) == (min(day, action.date), action.source)
    assert only.remedies[0].description.endswith(f"a day {way}, on {day}")


@on("alt-funds-vt", "armada-reit", "motif-defense")
def test_another_variant_or_reading_is_named(case, index):
    spec, data, _, own, end = case(index)
    runs = ((x, levels(x.spec, data, end)) for x in (*other_variants(spec), *other_readings(spec)))
    (switch, value, _), theirs = next(run for run in runs if run[1] != own)
    first = min(day for day in own if theirs.get(day) != own[day])
    end = max(day for day in theirs if day <= first + timedelta(days=40))
    (only,) = reconcile(spec, data, theirs, end=end).breaks
    option = f"--variant {value}" if switch == "variant" else f"--reading {switch}={value}"
    assert any(option in x.description and x.holds_until == end for x in only.remedies)


@on("alt-funds-vt", "motif-defense")
def test_wrong_shares_are_found_although_the_levels_match(case, index):
    spec, data, result, own, end = case(index)
    last = result.holdings[-1]
    id = max(last.shares, key=last.shares.get)
    wrong = {x.date: x.shares for x in result.holdings}
    wrong[last.date] = {**last.shares, id: last.shares[id] * 2, "STRAY": 1}
    found = reconcile(spec, data, own, holdings=wrong, end=end)
    assert (found.differences, found.holdings_compared) == ((), len(wrong))
    assert ({x.id for x in found.holding_differences}, found.passed) == ({id, "STRAY"}, False)
