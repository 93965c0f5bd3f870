"""Measure the strength of the cases of `indexspec conform` on a seeded sample of mutants.

A mutant counts if it changes a level, or ends a run in an error, on a pool that had no part in
choosing the cases: generated and wide folders from other seeds, all under the built-in spec.
"""

import argparse
import warnings
from itertools import chain

from cases.pool import Candidate, candidates, generated, wide
from cases.trying import Bench

from indexspec import index_names
from indexspec.audit.conform import load_cases
from indexspec.audit.conform.levels import our_levels
from indexspec.audit.generated.dice import Dice

FIRST_SEED = 10_000
LEAST_SHARE = 0.9


def measure(index: str, options: argparse.Namespace) -> bool:
    """Print the share of the mutants that change a level which the cases kill."""
    cases = [Candidate(case, our_levels(case.spec, case.data)) for case in load_cases(index)]
    seeds = range(FIRST_SEED, FIRST_SEED + options.scenarios)
    pool = list(candidates(chain(generated(index, seeds), wide(index, FIRST_SEED))))
    bench, dice = Bench(index, [*pool, *cases]), Dice("measuring", options.seed)
    of_pool, of_cases = range(len(pool)), range(len(pool), len(bench.pool))
    reached = [x for x in bench.mutants(bench.functions) if bench.reaching(x, of_pool)]
    sample, changing, killed = dice.shuffled(reached)[: options.mutants], 0, 0
    for mutant in sample:
        tried = dice.shuffled(bench.reaching(mutant, of_pool))[: options.most]
        if bench.first_to_object(mutant, tried)[0] in ("same", "ill-formed"):
            continue
        changing += 1
        if bench.first_to_object(mutant, reversed(of_cases))[0] == "same":
            print(f"  survives: {mutant.name}")
        else:
            killed += 1
    print(
        f"{index}: {len(cases)} cases, a pool of {len(pool)}, {len(sample)} of {len(reached)} "
        f"mutants, {changing} change a level, {killed} killed ({killed / changing:.1%})"
    )
    return killed >= LEAST_SHARE * changing


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("indices", nargs="*", default=index_names())
    parser.add_argument("--mutants", type=int, default=150, help="sampled for each index")
    parser.add_argument("--seed", type=int, default=0, help="of the sample")
    parser.add_argument("--scenarios", type=int, default=30, help="generated for the pool")
    parser.add_argument("--most", type=int, default=15, help="folders of the pool for each mutant")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    return sum(not measure(index, options) for index in options.indices) > 0


if __name__ == "__main__":
    raise SystemExit(main())
