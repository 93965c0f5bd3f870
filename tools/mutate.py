"""Mutation testing of the clause functions and shared methods, against the golden fixtures alone.

    python tools/mutate.py [PART_OF_A_MODULE_NAME]...

Each mutant runs in a forked process, against the fixtures that reach its function. It exits 1 if
under 95% are killed, or if tools/survivors/ does not explain exactly the survivors.
"""

import os
import signal
import sys
import time
import tomllib
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator
from enum import IntEnum
from pathlib import Path
from types import CodeType

from mutants import Mutant, functions, modules, mutants

from indexspec import index_names
from indexspec.audit.fixtures import Fixture, load_fixtures
from indexspec.audit.runner import run_fixture

GOAL = 0.95
Reach = dict[CodeType, list[tuple[float, Fixture]]]


class Fate(IntEnum):
    """A mutant that merely raises TypeError shows nothing of the fixtures, and is not counted."""

    SURVIVED = 10
    KILLED = 11
    ILL_TYPED = 12


def forget_results() -> None:
    """A cached result would hide a mutant."""
    for module in modules():
        for member in vars(module).values():
            if hasattr(member, "cache_clear"):
                member.cache_clear()


def reach() -> Reach:
    """For each function's code, the fixtures that run it, with their times."""
    reached: Reach = defaultdict(list)
    for fixture in (one for index in index_names() for one in load_fixtures(index)):
        codes: set[CodeType] = set()
        began = time.process_time()
        sys.settrace(lambda frame, *_, codes=codes: codes.add(frame.f_code))
        result = run_fixture(fixture)
        sys.settrace(None)
        if result.status != "passed":
            raise SystemExit(f"{fixture.id} does not pass")
        seconds = time.process_time() - began
        for code in codes:
            reached[code].append((seconds, fixture))
    return reached


def fate(mutant: Mutant, reached: Reach, cached: set[CodeType]) -> Fate:
    code = mutant.function.__code__
    # A cached function seems to run in the first fixture that needs it, and no other.
    trials = reached[run_fixture.__code__] if code in cached else reached[code]
    mutant.function.__code__ = mutant.code
    forget_results()
    for seconds, fixture in sorted(trials, key=lambda trial: trial[0]):
        signal.setitimer(signal.ITIMER_VIRTUAL, 2 + 5 * seconds)  # an endless loop is a kill
        result = run_fixture(fixture)
        if result.status == "failed":
            return Fate.ILL_TYPED if "got TypeError" in result.problems[0] else Fate.KILLED
        if mutant.is_control:
            break
    return Fate.SURVIVED


def fates(everyone: list[Mutant]) -> Iterator[tuple[Mutant, Fate]]:
    forget_results()
    reached = reach()
    members = (member for module in modules() for member in vars(module).values())
    cached = {x.__wrapped__.__code__ for x in members if hasattr(x, "cache_clear")}
    waiting, running = list(everyone), {}
    while waiting or running:
        if waiting and len(running) < (os.cpu_count() or 1):
            mutant = waiting.pop()
            if not (child := os.fork()):
                os._exit(fate(mutant, reached, cached))
            running[child] = mutant
        else:
            child, status = os.wait()
            code = os.waitstatus_to_exitcode(status)
            # Any other ending, such as a lack of memory, is no Fate and stops the run.
            yield running.pop(child), Fate.KILLED if code == -signal.SIGVTALRM else Fate(code)


def explanations() -> dict[str, str]:
    files = sorted((Path(__file__).parent / "survivors").glob("*.toml"))
    entries = [x for file in files for x in tomllib.loads(file.read_text("utf-8"))["survivors"]]
    return {name: entry["reason"] for entry in entries for name in entry["mutants"]}


def main(parts: list[str]) -> int:
    warnings.simplefilter("ignore")
    chosen = [x for x in modules() if not parts or any(part in x.__name__ for part in parts)]
    tried = list(fates([one for x in chosen for f in functions(x) for one in mutants(f)]))
    if broken := [x.name for x, end in tried if x.is_control and end != Fate.SURVIVED]:
        raise SystemExit(f"these fail without any mutation: {broken}")
    everyone = [x for x, end in tried if not x.is_control and end != Fate.ILL_TYPED]
    alive = [x for x, end in tried if not x.is_control and end == Fate.SURVIVED]
    print(f"not counted: {sum(end == Fate.ILL_TYPED for _, end in tried)} that raise TypeError")
    made, left = (Counter(_package(mutant) for mutant in group) for group in (everyone, alive))
    for package, count in sorted(made.items()):
        print(f"{package:20} {count - left[package]:5} of {count:5} killed")
    score = 1 - len(alive) / len(everyone)
    print(f"{'all':20} {len(everyone) - len(alive):5} of {len(everyone):5} killed: {score:.1%}")
    names, explained = {mutant.name for mutant in alive}, explanations().keys()
    in_scope = {mutant.name for mutant in everyone} if parts else explained
    complaints = [f"unexplained: {name}" for name in sorted(names - explained)]
    complaints += [f"no longer survives: {name}" for name in sorted(explained & in_scope - names)]
    print(*complaints, sep="\n")
    return bool(complaints) or score < GOAL


def _package(mutant: Mutant) -> str:
    return mutant.name.partition(".")[0]


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
