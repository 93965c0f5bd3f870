"""Trying mutants on candidates, by levels alone."""

import ast
import datetime
import functools
import zlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from types import FunctionType
from typing import get_args

import attrs
from mutation import trials
from mutation.mutants import Mutant, mutants_of
from mutation.operators import Change
from mutation.shortcuts import shortened
from mutation.sources import functions, modules, name_of, tree_of

from cases.pool import Candidate
from indexspec.audit.conform import Case
from indexspec.audit.conform.levels import TOLERANCE, first_disagreement, our_levels
from indexspec.files.folder import data_from_texts
from indexspec.guidelines.lookup import package_of
from indexspec.model.clause import tracing
from indexspec.model.data import MarketData

# A fault shows clearly if it moves a level by this many times what the judge allows.
_CLEARLY = 10

Fault = Mutant | Callable[[Case], Case]
"""A change to the code, or to what it reads of a case."""


class Bench:
    """Candidates by number, each run once to learn which lines it reaches."""

    def __init__(self, index: str, pool: Iterable[Candidate]) -> None:
        self.functions = _functions_of(index)
        self.pool: list[Candidate] = []
        self.lines: list[set[trials.Line]] = []
        self.suite = trials.Suite((), (), typed=True)
        self._files = {function.__code__.co_filename for function in self.functions}
        self._known: dict[str, dict[int, str]] = {}
        for candidate in pool:
            self.add(candidate)

    def add(self, candidate: Candidate) -> int:
        """Take one more, and return its number."""
        suite, number = self.suite, len(self.pool)
        trial = trials.Trial(candidate.case.name, functools.partial(answer_of, candidate))
        suite._timed.append((suite._survey(number, trial, self._files), trial))
        self.pool.append(candidate)
        self.lines.append({line for line, numbers in suite._reaching.items() if number in numbers})
        return number

    def mutants(self, functions: Iterable[FunctionType]) -> list[Mutant]:
        """Those that some candidate reaches."""
        found = (x for function in functions for x in mutants_of(function, self.suite.scopes))
        return [mutant for mutant in found if self.suite.reaching(mutant.lines)]

    def reaching(self, mutant: Mutant, among: Iterable[int]) -> list[int]:
        reached = set(self.suite.reaching(mutant.lines))
        return [number for number in among if number in reached]

    def first_to_object(self, mutant: Mutant, among: Iterable[int]) -> tuple[str, int]:
        """The answer is same, clear, slight, differs (in an error) or ill-formed."""
        with mutant.in_place():
            return self.suite.first_to_object(self.reaching(mutant, among))

    def answers(self, mutant: Mutant, among: Iterable[int]) -> dict[int, str]:
        known, reaching = self._known.setdefault(mutant.name, {}), self.reaching(mutant, among)
        with mutant.in_place():
            known |= {n: self.suite.first_to_object([n])[0] for n in reaching if n not in known}
        return {n: known[n] for n in reaching}


def _functions_of(index: str) -> list[FunctionType]:
    own = [package_of(index), package_of("common"), "indexspec.methods"]
    own += [package_of("defense")] if "defense" in index else []
    prefixes = tuple(f"{package}." for package in own)
    return [x for one in modules() if one.__name__.startswith(prefixes) for x in functions(one)]


def data_of(case: Case) -> MarketData:
    """Keywords are counted as a folder is read, so a mutant has to read one with filings anew."""
    return data_from_texts(case.spec, case.tables) if "filings.csv" in case.tables else case.data


def answer_of(candidate: Candidate, misread: Callable[[Case], Case] = lambda case: case) -> str:
    case, expected = candidate
    try:
        data = data_of(taken := misread(case))
        with shortened("", case.spec.guideline), tracing():  # which makes fast paths give way
            levels = our_levels(taken.spec, data)
        if not first_disagreement(case.spec, data, expected, levels):
            return "same"
    except Exception as error:
        return "ill-formed" if type(error).__name__ in trials._ILL_FORMED else "differs"
    unit = Decimal(1).scaleb(-case.spec.level_places)
    is_clear = levels.keys() != expected.keys() or any(
        abs(levels[day] - level) > _CLEARLY * (unit + TOLERANCE * level)
        for day, level in expected.items()
    )
    return "clear" if is_clear else "slight"


def shows(candidate: Candidate, fault: Fault) -> bool:
    if not isinstance(fault, Mutant):
        return answer_of(candidate, fault) == "clear"
    with fault.in_place():
        return answer_of(candidate) == "clear"


def distorting(function: FunctionType) -> list[Mutant]:
    """Mutants whose every result is off, or always the same. Any function has one."""
    function.__globals__["_distorted"] = _distorted
    kind = function.__annotations__.get("return")
    results = ["True", "False"] if kind is bool else ["_distorted({})"]
    results += ["None"] if type(None) in get_args(kind) else []
    return [returning(function, result) for result in results]


def returning(function: FunctionType, result: str) -> Mutant:
    """A mutant that returns an expression, in which `{}` stands for the right result."""
    body = tree_of(function).body
    for node in (node for statement in body for node in ast.walk(statement)):
        if isinstance(node, ast.Return) and node.value:
            node.value = ast.parse(
                result.replace("{}", f"({ast.unparse(node.value)})"), mode="eval"
            ).body
    return _with_body(function, body, f"return {result}")


def rewriting(function: FunctionType, right: str, wrong: str) -> Mutant:
    """A mutant with other text at one place of its source, as `ast.unparse` writes that."""
    source = ast.unparse(tree_of(function))
    if source.count(right) != 1:
        raise SystemExit(f"{name_of(function)} does not have '{right}' exactly once")
    return _with_body(function, ast.parse(source.replace(right, wrong)).body[0].body, wrong)


def _with_body(function: FunctionType, body: list[ast.stmt], text: str) -> Mutant:
    tree, file = tree_of(function), function.__code__.co_filename
    lines = [(file, n) for n in range(tree.body[0].lineno, tree.end_lineno + 1)]
    change = Change("distort", tree.body[0], tree, "body", body, "")
    return Mutant(f"{name_of(function)}: {text}", function, tree, change, lines)


def _distorted(value: object) -> object:
    match value:
        case bool():
            return not value
        case int():
            return value + 1
        case Decimal():  # by no common factor, which would cancel in ranks and weights
            return value * (80 + zlib.crc32(f"{value:.9e}".encode()) % 20) / 100
        case datetime.date():
            return value + datetime.timedelta(days=3 if value.weekday() == 4 else 1)
        case Mapping() if value:
            first, *_ = value
            if isinstance(value[first], int):
                return dict(zip(value, reversed([*value.values()]), strict=True))
            return {**value, first: _distorted(value[first])}
        case tuple() if hasattr(value, "_make"):
            return value._make(map(_distorted, value))
        case set() | frozenset():
            return type(value)(sorted(value)[1:])
        case Sequence() if not isinstance(value, str):
            is_numbers = any(isinstance(item, Decimal) for item in value)
            return type(value)(map(_distorted, value)) if is_numbers else value[1:]
        case _ if attrs.has(type(value)) and hasattr(value, "shares"):
            return attrs.evolve(value, shares=_distorted(value.shares))
    return value
