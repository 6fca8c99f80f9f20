"""One form for the input of every job, and the changes to it that keep its answer."""

import itertools
import random
from dataclasses import dataclass, field, replace
from fractions import Fraction

from .. import problems
from ..families import Clause, Cnf
from ..weighted import Wcnf

COUNTS = ("mc", "wmc", "pmc", "pwmc")
SETS = ("max-independent-set", "max-clique")
GRAPHS = ("max-cut", "vertex-cover", "qubo", *SETS)
#: Questions that go with a count, and with an optimising job. `independent-sets` asks `by-size` of a graph.
SIZES = ("by-size", "independent-sets")
SPACES = ("count-optima", "all-optima", "best")
JOBS = (*COUNTS, "maxsat", *GRAPHS, "assume", *SIZES, *SPACES)

#: A clause with its weight, or None if it is hard; or the weight and ends of an edge or a QUBO's entry; or the
#: weight of one vertex.
Row = tuple[int | None, Clause]


@dataclass(frozen=True)
class Instance:
    job: str
    variables: int
    rows: list[Row]
    #: By literal. A variable has both weights or neither.
    weights: dict[int, Fraction] = field(default_factory=dict)
    shown: list[int] | None = None
    #: One of `SIZES` or `SPACES`; or `assume`, for which the hard unit clauses are passed as assumptions.
    question: str | None = None
    #: How many of the best solutions to ask for.
    most: int = 1

    @property
    def name(self) -> str:
        return self.question or self.job

    def cnf(self) -> str:
        lines = [f"c t {self.job}", *(f"c p weight {literal} {weight} 0" for literal, weight in self.weights.items())]
        lines += [] if self.shown is None else [" ".join(map(str, ("c p show", *self.shown, 0)))]
        return Cnf(self.variables, [clause for _, clause in self.rows]).dimacs() + "\n".join(lines) + "\n"

    def problem(self) -> problems.Problem:
        if self.job == "maxsat":
            soft = [(weight, clause) for weight, clause in self.rows if weight is not None]
            return problems.Problem(Wcnf(self.variables, soft, [row[1] for row in self.rows if row[0] is None]))
        if self.job in SETS:
            return self.heaviest_set()
        edges = [(min(ends), max(ends), weight or 0) for weight, ends in self.rows]
        if self.job == "vertex-cover":
            return problems.vertex_cover(self.variables, [(a, b) for a, b, _ in edges])
        return (problems.max_cut if self.job == "max-cut" else problems.quadratic)(self.variables, edges)

    def heaviest_set(self) -> problems.Problem:
        vertices, given = range(1, self.variables + 1), {ends[0]: w or 0 for w, ends in self.rows if len(ends) == 1}
        edges = [(min(ends), max(ends)) for _, ends in self.rows if len(ends) == 2]
        apart = edges if self.job != "max-clique" else sorted({*itertools.combinations(vertices, 2)} - {*edges})
        soft: list[tuple[int, Clause]] = [(given.get(vertex, 1), (vertex,)) for vertex in vertices]
        lines = [f"p edge {self.variables} {len(edges)}", *(f"n {vertex} {w}" for vertex, w in given.items())]
        text = "".join(line + "\n" for line in [*lines, *(f"e {a} {b}" for a, b in edges)])
        formula, command = Wcnf(self.variables, soft, [(-a, -b) for a, b in apart]), f"graph {self.job}"
        return problems.Problem(formula, command + " --weighted" * bool(given), text, sum(w for w, _ in soft), -1)

    def encoding(self) -> Wcnf:
        """With one model for each solution, where those are counted or listed: a cut loses its mirror image."""
        formula = self.problem().formula
        has_mirror = self.job == "max-cut" and self.question in SPACES and self.variables > 0
        return replace(formula, hard=[*formula.hard, (-1,)]) if has_mirror else formula

    def renamed(self, names: dict[int, int]) -> "Instance":
        """`names` gives a literal for each variable that stays; no row may mention another."""
        both = names | {-old: -new for old, new in names.items()}
        rows = [(weight, tuple(both[literal] for literal in clause)) for weight, clause in self.rows]
        weights = {both[literal]: weight for literal, weight in self.weights.items() if literal in both}
        shown = None if self.shown is None else [abs(names[old]) for old in self.shown if old in names]
        return replace(self, variables=len(names), rows=rows, weights=weights, shown=shown)

    def disguised(self, seed: int) -> "Instance":
        """With other names, signs and order, unless the seed is 0. Dropping a row leaves the others as they were."""
        if seed == 0:
            return self
        rng, variables = random.Random(seed), range(1, self.variables + 1)
        signs = (1,) if self.job in GRAPHS or self.question in SIZES else (1, -1)
        names = [name * rng.choice(signs) for name in rng.sample(variables, self.variables)]
        other = self.renamed(dict(zip(variables, names, strict=True)))
        rows = [(weight, tuple(sorted(clause, key=lambda x: hash((seed, x))))) for weight, clause in other.rows]
        return replace(other, rows=sorted(rows, key=lambda row: hash((seed, row[1]))))


def headerless(formula: Wcnf) -> str:
    """The form of 2022, which needs no top weight and so holds any total."""
    rows = [*(("h", *clause) for clause in formula.hard), *((weight, *clause) for weight, clause in formula.soft)]
    return "".join(" ".join(map(str, (*row, 0))) + "\n" for row in rows)
