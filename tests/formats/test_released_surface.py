"""A program written against a release keeps working. Never rewrite a release's record."""

import json
from pathlib import Path

import pytest
from formats.surface import commands, described, find

import indexspec as ix
from indexspec.model.warning_codes import WARNING_CODES


@pytest.fixture(params=sorted(Path(__file__).parent.glob("*/surface.json")), ids=["1"])
def released(request):
    return json.loads(request.param.read_text("utf-8"))


def takes_the_same_calls(now, before):
    names = [name for name, _, _ in before]
    positional = [name for name, kind, _ in before if kind.startswith("positional")]
    in_place = [name for name, kind, _ in now if kind.startswith("positional")]
    required = {name for name, _, must in before if must}
    return (
        in_place[: len(positional)] == positional
        and {name for name, _, _ in now} >= set(names)
        and {name for name, kind, must in now if must and not kind.startswith("var")} <= required
    )


def breaks(path, before):
    try:
        now = described(find(path))
    except (ImportError, AttributeError):
        return [f"{path} is gone"]
    members = now.get("members", {})
    calls = [(path, now.get("parameters"), before.get("parameters"))]
    calls += [(f"{path}.{x}", members.get(x), old) for x, old in before.get("members", {}).items()]
    return [f"{path}.{x} is gone" for x in before.get("members", {}) if x not in members] + [
        f"{name} takes other arguments"
        for name, new, old in calls
        if old is not None and not takes_the_same_calls(new or [], old)
    ]


def test_every_name_takes_the_calls_that_it_took(released):
    assert [x for path, before in released["names"].items() for x in breaks(path, before)] == []


def test_a_renamed_or_newly_required_argument_is_a_break():
    number, places = ["number", "positional_or_keyword", True], ["places", "keyword_only", False]
    assert breaks("indexspec.rounded", {"parameters": [number, places]})
    assert breaks("indexspec.rounded", {"parameters": [["amount", *number[1:]]]})
    assert breaks("indexspec.unrounded", {})


def test_every_command_keeps_its_options_and_their_choices(released):
    now = commands()
    for name, options in released["commands"].items():
        assert {x for x, one in now[name].items() if one["required"]} <= {
            x for x, one in options.items() if one["required"]
        }
        for word, option in options.items():
            assert set(now[name][word]["choices"]) >= set(option["choices"]), (name, word)


def test_every_clause_id_and_warning_code_remains(released):
    registers = {index: ix.load_register(index) for index in ix.index_names()}
    for id in released["clauses"]:
        assert registers[id.partition("/")[0]].clause(id).id == id
    assert set(released["warnings"]) <= WARNING_CODES
