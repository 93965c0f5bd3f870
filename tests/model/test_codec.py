import json
from datetime import date
from decimal import Decimal

import pytest

from indexspec import (
    Calendar,
    Component,
    CorporateAction,
    InputError,
    MarketDisruption,
    NotionalRate,
    PricePanel,
    RebalancePeriod,
    Split,
    from_json,
    index_names,
    load_spec,
    to_json,
)

DAY = date(2020, 6, 19)
SPLIT = Split(date=DAY, id="NA", new=Decimal(1), held=Decimal(3))


@pytest.mark.parametrize(
    "value",
    [
        SPLIT,
        Component(id="0005", shares=Decimal(1) / 3, price=Decimal("1e-9"), weight=Decimal("0.50")),
        RebalancePeriod(selection_day=DAY, days=(date(2020, 6, 24),)),
        MarketDisruption(start=DAY, kind="early_close", notice_minutes=59),
        NotionalRate(date=DAY, percent=Decimal("-0.25")),
        Calendar(name="own", first=DAY, last=DAY, closed=frozenset({DAY})),
        PricePanel.from_series({"A": {DAY: "0.1"}, "B": {}}, volumes={"A": {DAY: 0}}),
        *map(load_spec, index_names()),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_value_round_trips(value):
    assert from_json(to_json(value), type(value)) == value


def test_an_action_is_read_back_as_its_own_class():
    assert from_json(to_json(SPLIT), CorporateAction) == SPLIT


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"material": "FALSE"}, "material: must be of type bool"),
        ({"minutes": 1.5}, "minutes: must be of type int"),
        ({"minutes": True}, "minutes: must be of type int"),
        ({"id": 5}, "id: must be of type str"),
        ({"kind": None}, "kind: cannot be None"),
        ({"start": "19.06.2020"}, "start: must be a date"),
        ({"minuts": 5}, "unknown key 'minuts'. Did you mean 'minutes'"),
    ],
)
def test_nothing_is_coerced_and_the_field_is_named(change, cause):
    text = json.dumps({"format": 1, "value": {"start": "2020-06-19", **change}})
    with pytest.raises(InputError, match=cause):
        from_json(text, MarketDisruption)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{", "not valid JSON"),
        ("[" * 100_000, "nested too deeply"),
        ('{"date": "2020-06-19"}', "lacks the members"),
        ('{"format": 2, "value": {}}', "format 2 is unknown"),
        ('{"format": 1, "value": []}', "must be an object"),
        ('{"format": 1, "value": {"type": "spilt"}}', "Did you mean 'split'"),
        ('{"format": 1, "value": {"type": "split", "id": "A"}}', "held is missing"),
    ],
    ids=range(7),
)
def test_bad_json_gives_a_clear_error(text, cause):
    with pytest.raises(InputError, match=cause):
        from_json(text, CorporateAction)
