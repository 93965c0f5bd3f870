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
from pathlib import Path
from types import CodeType

from mutants import Mutant, functions, modules, mutants

from indexspec import index_names
from indexspec.audit.fixtures import Fixture, load_fixtures
from indexspec.audit.runner import run_fixture

GOAL = 0.95
Reach = dict[CodeType, list[tuple[float, Fixture]]]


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
            print(f"left out, as it does not pass: {fixture.id}")
            continue
        seconds = time.process_time() - began
        for code in codes:
            reached[code].append((seconds, fixture))
    return reached


def is_killed(mutant: Mutant, reached: Reach, cached: set[CodeType]) -> bool:
    code = mutant.function.__code__
    # A cached function seems to run in the first fixture that needs it, and no other.
    trials = reached[run_fixture.__code__] if code in cached else reached[code]
    mutant.function.__code__ = mutant.code
    forget_results()
    for seconds, fixture in sorted(trials, key=lambda trial: trial[0]):
        signal.setitimer(signal.ITIMER_VIRTUAL, 1 + 5 * seconds)  # an endless loop is a kill
        if run_fixture(fixture).status == "failed":
            return True
    return False


def survivors(everyone: list[Mutant]) -> Iterator[Mutant]:
    forget_results()
    reached = reach()
    members = (member for module in modules() for member in vars(module).values())
    cached = {x.__wrapped__.__code__ for x in members if hasattr(x, "cache_clear")}
    waiting, running = list(everyone), {}
    while waiting or running:
        if waiting and len(running) < (os.cpu_count() or 1):
            mutant = waiting.pop()
            if not (child := os.fork()):
                os._exit(is_killed(mutant, reached, cached))
            running[child] = mutant
        else:
            child, status = os.wait()
            mutant = running.pop(child)
            if not status:
                yield mutant


def explanations() -> dict[str, str]:
    files = sorted((Path(__file__).parent / "survivors").glob("*.toml"))
    entries = [x for file in files for x in tomllib.loads(file.read_text("utf-8"))["survivors"]]
    return {name: entry["reason"] for entry in entries for name in entry["mutants"]}


def main(parts: list[str]) -> int:
    warnings.simplefilter("ignore")
    chosen = [x for x in modules() if not parts or any(part in x.__name__ for part in parts)]
    everyone = [one for x in chosen for function in functions(x) for one in mutants(function)]
    alive = list(survivors(everyone))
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
