"""Choosing an index's cases from a pool, by what they show of its mutants."""

import inspect
from collections import Counter
from collections.abc import Iterator
from math import fsum

from mutation.mutants import Mutant

from cases.simplifying import isolated
from cases.trying import Bench, distorting
from indexspec.audit.alternatives import other_readings
from indexspec.audit.conform.levels import first_disagreement, our_levels
from indexspec.audit.functions import functions_of
from indexspec.audit.generated.dice import Dice
from indexspec.files.specs import load_register, load_spec
from indexspec.model.errors import IndexSpecError

MOST_CASES = 120
_FAULTS = 2


class Choice:
    """`cases` has the clauses of each chosen candidate, under its number."""

    def __init__(self, index: str, bench: Bench) -> None:
        self.index, self.bench = index, bench
        self.cases: list[tuple[int, tuple[str, ...]]] = []
        self.faults: dict[str, list[Mutant]] = {}
        self.lines = bench.lines
        # The fewer lines a case runs, the fewer clauses it can be blamed on.
        self.plainest = sorted(range(len(bench.pool)), key=lambda n: len(self.lines[n]))

    @property
    def chosen(self) -> list[int]:
        return list(dict.fromkeys(number for number, _ in self.cases))

    @property
    def others(self) -> list[int]:
        chosen = set(self.chosen)
        return [number for number in self.plainest if number not in chosen]

    def for_clauses(self) -> None:
        """For each clause, the plainest candidate in which most of its mutants show clearly."""
        bench = self.bench
        for clause in load_register(self.index).clauses:
            for tried, batch in self._attempts(clause.id):
                answers = [(mutant, bench.answers(mutant, batch)) for mutant in tried]
                if shown := Counter(n for _, x in answers for n in x if x[n] == "clear"):
                    best = max(batch, key=shown.__getitem__)
                    faults = [one for one, x in answers if x.get(best) == "clear"][:_FAULTS]
                    if (plain := isolated(bench.pool[best], faults)) is not bench.pool[best]:
                        best = bench.add(plain)
                    self.cases.append((best, (clause.id,)))
                    self.faults[clause.id] = faults
                    break

    def _attempts(self, clause: str) -> Iterator[tuple[list[Mutant], list[int]]]:
        """Mutants to try on candidates: first the fixtures about the clause, then wide folders."""
        bench, functions = self.bench, [inspect.unwrap(one) for one in functions_of(clause)]
        gross = [mutant for function in functions for mutant in distorting(function)]
        drawn = Dice([one.__name__ for one in functions]).shuffled(bench.mutants(functions))
        reached = {n for mutant in gross for n in bench.reaching(mutant, self.plainest)}
        order = [n for n in self.plainest if n in reached]
        own = [n for n in order if clause in bench.pool[n].case.clauses]
        wide = [n for n in order if bench.pool[n].case.name.startswith("wide")]
        yield gross + drawn[:_FAULTS], own[:3]
        yield gross + drawn[:_FAULTS], wide[:3]
        yield gross, own[3:9] + wide[3:6]
        yield drawn[2:14], own[:3] + wide[:1] if own else []
        yield gross, order[:3] + order[-4:]

    def for_readings(self) -> None:
        """A case whose levels tell each alternative reading from ours, if the pool has one."""
        readings = {x.switch: x.clause for x in load_register(self.index).readings}
        for switch, value, _ in other_readings(load_spec(self.index)):
            clause = readings.get(switch, "")
            own = [n for n in self.others if clause in self.bench.pool[n].case.clauses]
            tried = dict.fromkeys([*own, *self.chosen, *self.others[-40:]])
            found = next((n for n in tried if self._tells(n, {switch: value})), None)
            if found is not None and found not in self.chosen:
                self._add(found)
            print(f"  {switch}={value}: {'no case' if found is None else 'shown'}")

    def _tells(self, number: int, readings: dict[str, str]) -> bool:
        case, levels = self.bench.pool[number]
        try:
            other = our_levels(case.under(readings).spec, case.data)
        except IndexSpecError:
            return False
        return first_disagreement(case.spec, case.data, levels, other) is not None

    def for_lines(self) -> None:
        """Fill up with the candidates that run the most lines which few cases run so far."""
        runs = Counter(line for n in self.chosen for line in self.lines[n])
        while len(self.cases) < min(MOST_CASES, 3 * len(self.faults)):
            rarity = {line: 0.25**count for line, count in runs.items()}
            best = max(self.others, key=lambda n: fsum(rarity.get(x, 1) for x in self.lines[n]))
            runs.update(self.lines[best])
            self._add(best)

    def _add(self, number: int) -> None:
        clauses = self.bench.pool[number].case.clauses
        self.cases.append((number, tuple(id for id in clauses if id in self.faults)))
