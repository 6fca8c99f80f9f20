"""One form for the input of every job, and the changes to it that keep its answer."""

import random
from dataclasses import dataclass, field, replace
from fractions import Fraction

from .. import problems
from ..families import Clause, Cnf
from ..weighted import Wcnf

COUNTS = ("mc", "wmc", "pmc", "pwmc")
GRAPHS = ("max-cut", "vertex-cover", "qubo")
JOBS = (*COUNTS, "maxsat", *GRAPHS)

#: A clause with its weight, or None if it is hard; or the weight and ends of an edge or a QUBO's entry.
Row = tuple[int | None, Clause]


@dataclass(frozen=True)
class Instance:
    job: str
    variables: int
    rows: list[Row]
    #: By literal. A variable has both weights or neither.
    weights: dict[int, Fraction] = field(default_factory=dict)
    shown: list[int] | None = None

    def cnf(self) -> str:
        lines = [f"c t {self.job}", *(f"c p weight {literal} {weight} 0" for literal, weight in self.weights.items())]
        lines += [] if self.shown is None else [" ".join(map(str, ("c p show", *self.shown, 0)))]
        return Cnf(self.variables, [clause for _, clause in self.rows]).dimacs() + "\n".join(lines) + "\n"

    def problem(self) -> problems.Problem:
        if self.job == "maxsat":
            soft = [(weight, clause) for weight, clause in self.rows if weight is not None]
            return problems.Problem(Wcnf(self.variables, soft, [row[1] for row in self.rows if row[0] is None]))
        edges = [(min(ends), max(ends), weight or 0) for weight, ends in self.rows]
        if self.job == "vertex-cover":
            return problems.vertex_cover(self.variables, [(a, b) for a, b, _ in edges])
        return (problems.max_cut if self.job == "max-cut" else problems.quadratic)(self.variables, edges)

    def renamed(self, names: dict[int, int]) -> "Instance":
        """`names` gives a literal for each variable that stays; no row may mention another."""
        both = names | {-old: -new for old, new in names.items()}
        rows = [(weight, tuple(both[literal] for literal in clause)) for weight, clause in self.rows]
        weights = {both[literal]: weight for literal, weight in self.weights.items() if literal in both}
        shown = None if self.shown is None else [abs(names[old]) for old in self.shown if old in names]
        return Instance(self.job, len(names), rows, weights, shown)

    def disguised(self, seed: int) -> "Instance":
        """With other names, signs and order, unless the seed is 0. Dropping a row leaves the others as they were."""
        if seed == 0:
            return self
        rng, variables = random.Random(seed), range(1, self.variables + 1)
        signs = (1,) if self.job in GRAPHS else (1, -1)
        names = [name * rng.choice(signs) for name in rng.sample(variables, self.variables)]
        other = self.renamed(dict(zip(variables, names, strict=True)))
        rows = [(weight, tuple(sorted(clause, key=lambda x: hash((seed, x))))) for weight, clause in other.rows]
        return replace(other, rows=sorted(rows, key=lambda row: hash((seed, row[1]))))


def headerless(formula: Wcnf) -> str:
    """The form of 2022, which needs no top weight and so holds any total."""
    rows = [*(("h", *clause) for clause in formula.hard), *((weight, *clause) for weight, clause in formula.soft)]
    return "".join(" ".join(map(str, (*row, 0))) + "\n" for row in rows)
