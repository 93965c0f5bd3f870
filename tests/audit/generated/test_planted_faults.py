"""Each invariant finds a fault of its kind, and a failure shrinks to what it needs."""

from decimal import Decimal

import numpy as np
import pytest
from attrs import evolve

from indexspec import load_data, load_spec
from indexspec.guidelines.lookup import find_guideline
from indexspec.model.actions import Dividend, SpecialDividend
from indexspec.model.clause import is_tracing
from indexspec.testing import (
    INVARIANTS,
    check_scenario,
    generate_scenario,
    outcome_of,
    shrink_scenario,
    shrink_violation,
)

DILLON, MOTIF, FUNDS = "dillon-valuation", "motif-defense", "alt-funds-vt"


def misreading(index, change):
    """The guideline, working on changed data."""

    class Faulty(find_guideline(index)):
        def __init__(self, spec, data):
            super().__init__(spec, change(data))

    return Faulty


def mispublishing(index, error):
    """The guideline, with `error(self, day)` added to each level after the first."""

    class Faulty(find_guideline(index)):
        def step(self, state, day):
            step = super().step(state, day)
            if step.level and step.level.value and day > self.spec.start:
                value = step.level.value + error(self, day)
                return evolve(step, level=evolve(step.level, value=value))
            return step

    return Faulty


def without(*tags):
    return lambda data: evolve(data, actions=[x for x in data.actions if x.tag not in tags])


def cannot_spin_off(data):
    if any(action.tag == "spinoff" for action in data.actions):
        raise KeyError("spinoff")
    return data


def ordinary_as_special(data):
    def special(x):
        return SpecialDividend(date=x.date, id=x.id, amount=x.amount)

    return evolve(data, actions=[special(x) if type(x) is Dividend else x for x in data.actions])


def first_column_a_day_late(data):
    closes = data.prices.closes.copy()
    closes[1:, 0] = data.prices.closes[:-1, 0]
    return evolve(data, prices=evolve(data.prices, closes=closes))


def last_row_of_a_day_wins(data):
    return evolve(data, actions=list({(x.date, x.id): x for x in data.actions}.values()))


def dividends_converted_twice(data):
    def converted(x):
        is_foreign = x.tag.endswith("dividend") and x.id in data.prices.currencies
        return evolve(x, amount=x.amount / 2) if is_foreign and hasattr(x, "amount") else x

    return evolve(data, actions=map(converted, data.actions))


def gaps_filled_from_the_future(data):
    closes = data.prices.closes.copy()
    for row in range(len(closes) - 2, -1, -1):
        closes[row] = np.where(np.isnan(closes[row]), closes[row + 1], closes[row])
    return evolve(data, prices=evolve(data.prices, closes=closes))


def newest_universe_wins(data):
    dates = sorted({row.date for row in data.records})
    if len(dates) < 3:
        return data
    rows = (row for row in data.records if row.date != dates[1])
    return evolve(data, records=[evolve(x, date=min(x.date, dates[1])) for x in rows])


def remembered_outside_the_state(index, day):
    index.days_run = getattr(index, "days_run", 0) + 1
    return index.days_run


def unwarned_on_its_first_day(index):
    class Faulty(find_guideline(index)):
        has_run = False

        def step(self, state, day):
            step, has_run, self.has_run = super().step(state, day), self.has_run, True
            return step if has_run else evolve(step, warnings=())

    return Faulty


FAULTS = [
    ("ends", DILLON, misreading(DILLON, cannot_spin_off), "KeyError"),
    ("flat", DILLON, misreading(DILLON, without("rights")), "allows nothing"),
    ("flat", MOTIF, misreading(MOTIF, ordinary_as_special), "allows -"),
    ("renamed", DILLON, misreading(DILLON, first_column_a_day_late), "should go"),
    ("reordered", DILLON, misreading(DILLON, last_row_of_a_day_wins), "should be"),
    ("requoted", DILLON, misreading(DILLON, dividends_converted_twice), "should go"),
    ("split", DILLON, misreading(DILLON, without("split")), "should go"),
    ("departed", DILLON, misreading(DILLON, without("merger", "delisting")), "should be"),
    ("known", DILLON, misreading(DILLON, gaps_filled_from_the_future), "the level"),
    ("known", DILLON, misreading(DILLON, newest_universe_wins), "the verdict"),
    ("resumed", DILLON, mispublishing(DILLON, remembered_outside_the_state), "the level"),
    ("resumed", DILLON, unwarned_on_its_first_day(DILLON), "the warning"),
    ("restarted", FUNDS, mispublishing(FUNDS, lambda *_: Decimal(100)), "should go"),
    ("traced", DILLON, mispublishing(DILLON, lambda *_: is_tracing()), "should be"),
]


def first_violation(invariant, index, guideline, words=""):
    for seed in range(100):
        scenario = generate_scenario(index, seed)
        for violation in check_scenario(scenario, [invariant], guideline=guideline):
            if words in violation.message:
                return violation
    pytest.fail(f"{invariant} missed the fault")


def test_every_invariant_has_a_planted_fault():
    assert {fault[0] for fault in FAULTS} == set(INVARIANTS)


@pytest.mark.parametrize(("invariant", "index", "guideline", "words"), FAULTS)
def test_the_fault_is_found(invariant, index, guideline, words):
    violation = first_violation(invariant, index, guideline, words)
    assert check_scenario(violation.scenario, [invariant]) == ()


def test_a_violation_shrinks_to_a_folder_of_a_few_rows(tmp_path):
    faulty = misreading(DILLON, without("rights"))
    shrink_violation(first_violation("flat", DILLON, faulty), guideline=faulty).write(tmp_path)
    spec = load_spec(tmp_path / "spec.toml")
    data = load_data(spec, tmp_path)
    assert [action.tag for action in data.actions] == ["rights"]
    assert len(data.prices.ids) <= 2
    assert data.prices.dates[-1] == data.actions[0].date
    assert len(set(outcome_of(spec, data, faulty).levels.values())) == 2
    assert "flat: on" in (tmp_path / "README.txt").read_text()


def test_shrinking_takes_any_predicate():
    def has_a_split(scenario):
        return any((x.tag, x.id[0]) == ("split", "C") for x in scenario.data.actions)

    scenario = next(filter(has_a_split, (generate_scenario(MOTIF, seed) for seed in range(20))))
    small = shrink_scenario(scenario, has_a_split).data
    assert (len(small.actions), len(small.prices.ids), small.disruptions) == (1, 1, ())
