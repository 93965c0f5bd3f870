"""The base index skips its steps on a day that brings only closes, which must change nothing."""

import pytest

import indexspec as ix
from indexspec.audit.generated import generate_scenario
from indexspec.guidelines.defense.day import closing

pytestmark = pytest.mark.filterwarnings("ignore::indexspec.IndexSpecWarning")
SEEDS = range(4)


def outcome(spec, data):
    try:
        return ix.run(spec, data)
    except ix.IndexSpecError as error:
        return str(error)


@pytest.mark.parametrize("index", ["motif-defense", "defense-7-er"])
def test_a_quiet_day_gives_what_every_step_would(index, monkeypatch):
    quiet_day, close, skipped, compared = closing.quiet_day, closing.close, {}, []

    def set_aside(market, before, day):
        skipped[day] = quiet_day(market, before, day)

    def in_full(today, before, basket):
        step = close(today, before, basket)
        if quiet := skipped.pop(today.day, None):
            assert (step.state, step.value, step.status) == (quiet.state, quiet.value, quiet.status)
            compared.append(today.day)
        return step

    cases = [(x.spec, x.data) for x in (generate_scenario(index, seed) for seed in SEEDS)]
    usual = [outcome(*case) for case in cases]
    monkeypatch.setattr(closing, "quiet_day", set_aside)
    monkeypatch.setattr(closing, "close", in_full)
    assert [outcome(*case) for case in cases] == usual
    assert compared
