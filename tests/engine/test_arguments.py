from datetime import date, datetime

import pytest

import indexspec as ix

STAMP = datetime(2017, 6, 16)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda spec, data: ix.run(spec, data, end=STAMP), "end must be a date, not a datetime"),
        (lambda spec, data: ix.run(spec, data, end="16/06/2017"), "such as 2020-06-19"),
        (lambda spec, data: ix.review(spec, data, STAMP), "not a datetime"),
        (lambda spec, data: ix.explain(spec, data, STAMP), "not a datetime"),
        (lambda spec, data: ix.reconcile(spec, data, {date.min: 1}, end=STAMP), "not a datetime"),
        (lambda spec, data: ix.run(spec.name, data), "must be a Spec"),
        (lambda spec, data: ix.run(spec, "data"), "must be a MarketData"),
        (lambda spec, data: ix.run(spec, data, resume="state.json"), "must be a State"),
        (lambda spec, data: ix.step(spec, data, ix.run(spec, data)), "not a Result"),
        (lambda spec, data: ix.save_state(ix.run(spec, data), "."), "Give result.state"),
    ],
)
def test_a_likely_wrong_argument_is_named(example, call, cause):
    spec, _, data = example("motif-defense")
    with pytest.raises(ix.InputError, match=cause):
        call(spec, data)
