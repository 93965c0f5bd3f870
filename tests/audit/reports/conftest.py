import datetime
from decimal import Decimal

import pytest
from attrs import evolve

from indexspec import (
    Caution,
    Event,
    Holdings,
    Level,
    MarketData,
    MarketDisruption,
    Result,
    Review,
    Source,
    State,
    Verdict,
    load_spec,
)
from indexspec.audit import verification
from indexspec.audit.fixtures import Fixture
from indexspec.audit.runner import run_fixture

DAY = datetime.date(2020, 1, 6)


@pytest.fixture(scope="session")
def hostile():
    return "</td></script><img src=x onerror=hacked=1><script>hacked=1</script>\"'{{7*7}}]]>"


@pytest.fixture(scope="session")
def result_of():
    """A result with the given parts, and one day's level unless others are given."""
    state = State(index="motif-defense", spec_digest="", date=DAY, content=None)
    levels = (Level(date=DAY, value=Decimal(100)),)
    empty = Result(levels=levels, holdings=(), changes=(), reviews=(), warnings=(), state=state)
    return lambda **parts: evolve(empty, **parts)


@pytest.fixture(scope="session")
def hostile_run(hostile, result_of):
    """A spec, data and result with markup wherever a user's text can stand."""
    text, one = hostile, Decimal(1)
    source = Source(file=text, row=2)
    verdict = Verdict(id=text, selected=True, clause=text, reason=text, figures={text: one})
    result = result_of(
        levels=[Level(date=DAY, value=one, layers={text: one})],
        holdings=[Holdings(date=DAY, shares={text: one}, prices={text: one})],
        changes=[
            Event(date=DAY, id=text, kind=text, clause=text, detail=text, source=source),
            *(Event(date=DAY, id=f"S{n:02}", kind="split", clause="a/b") for n in range(40)),
        ],
        reviews=[Review(date=DAY, calculated=[verdict])],
        warnings=[Caution(code=text, message=f"{text}\x00\x1b\u202e\udc80", source=source)],
    )
    disruption = MarketDisruption(id=text, start=DAY, source=source)
    data = MarketData(disruptions=[disruption], digests={text: "0"})
    return evolve(load_spec("motif-defense"), name=text, currency=text), data, result


@pytest.fixture
def verified_with(monkeypatch):
    """Verify the Motif index with one fixture alone: a 7-for-1 split, changed as given."""

    def verified(runner=run_fixture, **changes):
        fixture = Fixture(
            id="motif-defense/test/split",
            origin="derived",
            clauses=("motif-defense/actions.split",),
            derivation="123 x 7 / 1 = 861",
            call="shares_after_split",
            input={"shares": "123", "new": "7", "held": "1"},
            expected="861",
        )
        monkeypatch.setattr(verification, "load_fixtures", lambda _: (evolve(fixture, **changes),))
        return verification.verify("motif-defense", runner=runner)

    return verified
