"""Plant seeded faults in clause functions, and count those that `conform` traces to their clause.

They come from the half of each function's mutants from which no footprint was taken.
"""

import argparse
import statistics
import warnings
from collections.abc import Iterator
from itertools import islice

from cases.footprints import Outcome, Tracer, halves

from indexspec import index_names, load_cases
from indexspec.audit.conform.blame import Failure, faults_behind
from indexspec.audit.conform.cases import load_footprints
from indexspec.audit.generated.dice import Dice


def planted(tracer: Tracer, seed: int) -> Iterator[tuple[str, list[str], Outcome]]:
    """For each function in a random order, the first of its mutants that fails a case."""
    dice = Dice("blame", seed)
    for function, ids in dice.shuffled(list(tracer.functions())):
        for mutant in dice.shuffled(halves(function)[1]):
            if (outcome := tracer.outcome(mutant)).failed:
                yield mutant.name, ids, outcome
                break


def measure(index: str, count: int, seed: int) -> str:
    """A row of the table. Each miss is printed."""
    cases, known = {x.name: x for x in load_cases(index)}, load_footprints(index)
    named, first, further, suspects = 0, 0, 0, []
    for name, ids, (failed, unanswered) in islice(
        planted(Tracer(index, [*cases.values()]), seed), count
    ):
        failures = {x: Failure(cases[x], day) for x, day in failed.items()}
        passed = {x: case for x, case in cases.items() if x not in (*failed, *unanswered)}
        fault, *others = faults_behind(failures, passed, known)
        if is_named := any(id in ids for id in fault.clauses):
            first += fault.clauses[0] in ids
        else:
            print(
                f"{name}\n  fails {len(failed)}, and is traced to", *fault.clauses[:3], flush=True
            )
        named, further = named + is_named, further + bool(others)
        suspects.append(len(fault.clauses))
    cells = (index, len(suspects), named, first, f"{statistics.mean(suspects):.1f}", further)
    return f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("indices", nargs="*", default=index_names())
    parser.add_argument("--count", type=int, default=20, help="faults for each index, at most")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    rows = [measure(index, options.count, options.seed) for index in options.indices]
    print("\n| Index | Faults | Named | Named first | Mean suspects | With a second finding |")
    print("|---" * 6 + "|", *rows, sep="\n")


if __name__ == "__main__":
    main()
