"""Clause ids and warning codes in the source are checked without running it."""

import ast
import re
from pathlib import Path

import pytest

import indexspec as ix
from indexspec.model.warning_codes import WARNING_CODES

SOURCE = Path(ix.__file__).parent
TREES = {path: ast.parse(path.read_text("utf-8")) for path in sorted(SOURCE.rglob("*.py"))}
PACKAGES = {index.replace("-", "_"): [index] for index in ix.index_names()}
PACKAGES["defense"] = ["motif-defense", "defense-7-er"]


def calls(folder):
    for path, tree in TREES.items():
        if path.is_relative_to(folder):
            for node in ast.walk(tree):
                if isinstance(node, ast.Call):
                    name = getattr(node.func, "attr", getattr(node.func, "id", ""))
                    yield f"{path.relative_to(SOURCE)}:{node.lineno}", name, node


@pytest.mark.parametrize("package", PACKAGES)
def test_every_cited_clause_is_in_the_register(package):
    registers = [ix.load_register(index) for index in PACKAGES[package]]
    known = set.intersection(*({x.id.partition("/")[2] for x in one.clauses} for one in registers))
    cited = {
        place: getattr(call.args[0], "value", None)
        for place, name, call in calls(SOURCE / "guidelines" / package)
        if name == "Cite" and type(call.args[0]) is not ast.JoinedStr  # its package tests each
    }
    assert cited
    assert {place: id for place, id in cited.items() if id not in known} == {}


def given_codes():
    for place, name, call in calls(SOURCE):
        arguments = [word.value for word in call.keywords if word.arg == "code"]
        for argument in arguments + (call.args[:1] if name == "warn" else []):
            options = (
                [argument.body, argument.orelse] if type(argument) is ast.IfExp else [argument]
            )
            yield from ((place, x.value) for x in options if isinstance(x, ast.Constant))


def test_every_warning_code_is_listed():
    assert [(place, code) for place, code in given_codes() if code not in WARNING_CODES] == []


def test_every_listed_code_is_in_the_manual():
    pages = (Path(__file__).parents[2] / "docs").rglob("*.md")
    quoted = {x for page in pages for x in re.findall(r"`([a-z-]+)`", page.read_text("utf-8"))}
    assert WARNING_CODES - quoted == set()
