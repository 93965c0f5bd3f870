from decimal import Decimal
from itertools import pairwise
from types import SimpleNamespace

import pytest

import indexspec as ix
from indexspec.audit.explain.attribution import attribution
from indexspec.engine.loop import bind, steps
from indexspec.model.clause import exact

# The acquirer's shares are worth more than the target was, which no price move shows.
INCOMPLETE = {("motif-defense", "2018-01-17")}


def basket(level):
    return level.layers.get("basket") or level.layers.get("base_index") or level.value


@exact
def event_days(index):
    """A day with each mix of events, as `explain` sees them but from one run."""
    seen, days = [], []
    for (since, before), (_, step) in pairwise(steps(index)):
        kinds = {change.kind for change in step.changes}
        if before.level and before.level.value and step.level.value and kinds not in seen:
            seen.append(kinds)
            day = SimpleNamespace(step=step, level=step.level, since=since)
            day.holdings, day.previous_holdings = map(index.holdings, (step.state, before.state))
            day.previous_level = before.level
            days.append((day, *attribution(day, index)))
    return days


@pytest.mark.parametrize("index", ix.index_names())
def test_contributions_add_up_to_the_move_of_the_basket_whatever_the_events(example, index):
    spec, _, data = example(index)
    days, wrong = event_days(bind(spec, data)), {}
    for day, contributions, complete in days:
        total = sum(x.basket_bp or 0 for x in contributions)
        gap = basket(day.previous_level) * (1 + total / 10_000) - basket(day.level)
        adds_up = abs(gap) <= Decimal("0.01" if spec.level_places == 2 else "1e-6")
        expected = (index, str(day.level.date)) not in INCOMPLETE
        if (adds_up, complete) != (expected, expected):
            wrong[str(day.level.date)] = ({x.kind for x in day.step.changes}, float(gap), complete)
    assert len(days) > 3
    assert not wrong
