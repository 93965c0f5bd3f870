"""The generator's folders are valid and crowded, and a quick share of them is clean."""

import collections
import datetime
import runpy
import sys
from decimal import Decimal
from pathlib import Path
from typing import get_args

import attrs
import pytest

from indexspec import InputError, SpecError, index_names, load_data, load_spec
from indexspec.audit.generated.scenario import Scenario
from indexspec.audit.generated.story import Episode, Stock
from indexspec.model.actions import CorporateAction
from indexspec.testing import check_scenario, generate_scenario, outcome_of

TOOLS = Path(__file__).parents[3] / "tools"
each_index = pytest.mark.parametrize("index", index_names())


@each_index
def test_a_quick_share_is_clean(index):
    stress = runpy.run_path(TOOLS / "stress.py")
    reports = [stress["tried"]((index, seed, None)) for seed in range(8)]
    assert [report for report in reports if report.broken] == []
    assert sum(report.gave_levels for report in reports) >= 6


@each_index
def test_a_saved_folder_is_the_scenario(index, tmp_path):
    scenario = generate_scenario(index, 3)
    scenario.write(tmp_path)
    spec = load_spec(tmp_path / "spec.toml")
    assert spec == scenario.spec
    assert outcome_of(spec, load_data(spec, tmp_path)) == outcome_of(spec, scenario.data)
    assert scenario.files() == generate_scenario(index, 3).files()
    assert scenario.files() != generate_scenario(index, 4).files()


@each_index
def test_built_in_changes_only_start_base_level_and_variant(index):
    scenario = generate_scenario(index, 1, built_in=True)
    spec, variant = scenario.spec, getattr(scenario.spec, "variant", None)
    assert spec == load_spec(index, start=spec.start, base_level=spec.base_level, variant=variant)
    assert outcome_of(spec, scenario.data).levels[spec.start] == spec.base_level


def test_every_kind_of_action_occurs_and_many_coincide():
    kinds, crowded = set(), 0
    for seed in range(30):
        actions = generate_scenario("dillon-valuation", seed).folder.tables.get("actions", ())
        kinds |= {row["type"] for row in actions}
        crowded += max(collections.Counter((x["date"], x["id"]) for x in actions).values()) > 1
    assert kinds == {kind.tag for kind in get_args(CorporateAction)}
    assert crowded >= 15


@pytest.mark.parametrize(
    ("order", "dividend"), [("splits_first", Decimal(5)), ("cash_first", Decimal(10))]
)
def test_ex_prices_are_theoretical(order, dividend):
    # 100 / 2 - 5 = (100 - 10) / 2 = 45. The spin-off takes 9, in half a share at 18.
    # One new share at 18 for each held: (36 + 18) / 2 = 27, which is a quarter of the buyer's 108.
    days = (datetime.date(2024, 4, 1), datetime.date(2024, 4, 2))
    events = [
        ("rights", {"size": 0.5, "cells": {"new": 1, "held": 1}}),
        ("merger", {"other": "B", "until": days[1]}),
        ("spinoff", {"size": 0.2, "other": "S", "cells": {"new": 1, "held": 2}}),
        ("dividend", {"size": 0.1}),
        ("split", {"cells": {"new": 2, "held": 1}}),
    ]
    cast = [("A", "company", 100), ("B", "company", 108), ("S", "spun_off", 0)]
    story = attrs.evolve(
        generate_scenario("dillon-valuation", 0).story,
        spec=load_spec("dillon-valuation", start=days[0], readings={"action_order": order}),
        days=days,
        stocks=tuple(Stock(id=id, role=role, price=price, shares=1) for id, role, price in cast),
        episodes=tuple(Episode(day=days[1], id="A", kind=kind, **more) for kind, more in events),
        snapshots=(),
        still=True,
    )
    data = Scenario(story).data
    assert data.prices.require_closes(days[1], "ABS") == {"A": 27, "B": 108, "S": 18}
    rows = {action.tag: action for action in data.actions}
    assert (rows["dividend"].amount, rows["rights"].amount) == (dividend, 18)
    assert rows["merger"].new / rows["merger"].held == Decimal("0.25")


def test_unknown_names_are_refused():
    with pytest.raises(SpecError, match="Did you mean 'armada-reit'"):
        generate_scenario("armada-reits", 0)
    with pytest.raises(InputError, match="Did you mean 'flat'"):
        check_scenario(generate_scenario("armada-reit", 0), ["flatt"])


def test_a_recording_shows_a_changed_result(tmp_path, monkeypatch, capsys):
    record = runpy.run_path(TOOLS / "record.py")["main"].__globals__
    monkeypatch.chdir(tmp_path)

    def main(*words):
        monkeypatch.setattr(sys, "argv", ["record.py", *words])
        return record["main"]()

    main("save", "alt-funds-vt", "before.gz", "--count", "2", "--real-data", "none")
    monkeypatch.setitem(record, "generate_scenario", None)
    assert not main("compare", "before.gz")
    run = record["indexspec"].run

    def a_day_short(spec, data):
        result = run(spec, data)
        return attrs.evolve(result, levels=result.levels[:-1])

    monkeypatch.setattr("indexspec.run", a_day_short)
    assert main("compare", "before.gz")
    assert "levels: 3 of 3 cases differ: example seed-0 seed-1" in capsys.readouterr().out
