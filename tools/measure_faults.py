"""Measure whether the cases of `indexspec conform` catch wrong numbers and slips of one line.

A fault is caught only by a level that differs: a run that ends in an error does not count.
"""

import argparse
import re
import warnings
from fnmatch import fnmatchcase

from cases.numbers import WrongNumber, is_unseen, wrong_numbers
from cases.pool import Candidate, candidates
from cases.slips import slips
from cases.trying import Fault, answer_of

from indexspec import index_names, load_cases

_MOVED = ("clear", "slight")


def catching(fault: Fault, cases: list[Candidate]) -> Candidate | None:
    """The first case in which a fault moves a level."""
    if isinstance(fault, WrongNumber):
        return next((x for x in cases if answer_of(x, fault) in _MOVED), None)
    with fault.in_place():
        return next((x for x in cases if answer_of(x) in _MOVED), None)


def measure(index: str, kind: str, faults: dict[str, Fault], cases: list[Candidate]) -> bool:
    """Print the share that is caught, and return whether each of the others is known to hide."""
    missed, last = [], None
    for name, fault in faults.items():
        words = set(re.findall("[a-z]{4,}", name))
        likeliest = sorted(
            cases, key=lambda x: (x is not last, -sum(word in x.case.name for word in words))
        )
        if found := catching(fault, likeliest):
            last = found
        else:
            missed.append(name)
            print(f"  {'no level can show' if is_unseen(index, name) else 'MISSED'}: {name}")
    print(f"{index}: {len(faults) - len(missed)} of {len(faults)} {kind} are caught")
    return all(is_unseen(index, name) for name in missed)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("indices", nargs="*", default=index_names())
    parser.add_argument("--only", default="*", help="a pattern of names, such as 'weighting.*'")
    options, results = parser.parse_args(), []
    warnings.simplefilter("ignore")
    for index in options.indices:
        cases = list(candidates(load_cases(index)))
        for kind, faults in (("wrong numbers", wrong_numbers(index)), ("slips", slips(index))):
            chosen = {name: x for name, x in faults.items() if fnmatchcase(name, options.only)}
            results.append(measure(index, kind, chosen, cases))
    return not all(results)


if __name__ == "__main__":
    raise SystemExit(main())
