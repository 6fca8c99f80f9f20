"""Seeded families of optimisation problems, each in the form that its users have and as a weighted formula."""

import itertools
import random
from collections.abc import Callable
from dataclasses import dataclass

from .families import Clause, distinct_pairs
from .weighted import Wcnf

Edge = tuple[int, int, int]


@dataclass
class Problem:
    #: Its variables are the problem's own vertices or variables, numbered from 1.
    formula: Wcnf
    command: str = "maxsat"
    #: What krom reads, if not the formula.
    text: str | None = None
    #: The problem's value is `offset + sign * cost`.
    offset: int = 0
    sign: int = 1


def random_clause(rng: random.Random, variables: int, width: int) -> Clause:
    return tuple(variable * rng.choice((1, -1)) for variable in rng.sample(range(1, variables + 1), width))


def planted_clauses(rng: random.Random, hidden: list[bool], width: int, count: int, hold: bool) -> list[Clause]:
    """Random clauses that the hidden assignment satisfies, or that it breaks."""
    drawn = (random_clause(rng, len(hidden), width) for _ in itertools.count())
    kept = (clause for clause in drawn if any(hidden[abs(x) - 1] == (x > 0) for x in clause) == hold)
    return list(itertools.islice(kept, count))


def coins(rng: random.Random, count: int) -> list[bool]:
    return rng.choices((False, True), k=count)


def almost(rng: random.Random, variables: int, good: int, bad: int) -> Problem:
    hidden = coins(rng, variables)
    clauses = planted_clauses(rng, hidden, 2, good, hold=True) + planted_clauses(rng, hidden, 2, bad, hold=False)
    rng.shuffle(clauses)
    return Problem(Wcnf(variables, [(1, clause) for clause in clauses]))


def uniform(rng: random.Random, variables: int, clauses: int, width: int, heaviest: int = 1) -> Problem:
    soft = [(rng.randint(1, heaviest), random_clause(rng, variables, width)) for _ in range(clauses)]
    return Problem(Wcnf(variables, soft))


def table(size: int, rows: list[Edge]) -> str:
    """As rudy and Biq Mac write it."""
    return f"{size} {len(rows)}\n" + "".join(f"{a} {b} {weight}\n" for a, b, weight in rows)


def unequal(vertices: int, edges: list[Edge]) -> Wcnf:
    """An edge costs its size unless its ends differ, or, if it is negative, unless they agree."""
    formula = Wcnf(vertices)
    for a, b, weight in edges:
        other = b if weight > 0 else -b
        formula.soft += [(abs(weight), (a, other)), (abs(weight), (-a, -other))] if weight else []
    return formula


def max_cut(vertices: int, edges: list[Edge]) -> Problem:
    ceiling = sum(max(weight, 0) for _, _, weight in edges)
    return Problem(unequal(vertices, edges), "graph max-cut", table(vertices, edges), ceiling, -1)


def spin_glass(rng: random.Random, side: int, dimensions: int) -> Problem:
    """A torus with Gaussian couplings and shuffled sites."""
    sites = side**dimensions
    names = rng.sample(range(1, sites + 1), sites)
    edges = []
    for site, stride in itertools.product(range(sites), (side**axis for axis in range(dimensions))):
        wraps = site // stride % side == side - 1
        edges.append((names[site], names[site + stride - wraps * stride * side], round(rng.gauss(0, 100_000))))
    rng.shuffle(edges)
    return max_cut(sites, edges)


def signed(rng: random.Random, vertices: int, count: int, flipped: int) -> Problem:
    """A balanced network with the signs of some edges flipped."""
    side, wrong = coins(rng, vertices + 1), set(rng.sample(range(count), flipped))
    pairs = enumerate(distinct_pairs(rng, vertices, count))
    edges = [(a, b, -1 if side[a] ^ side[b] ^ (index in wrong) else 1) for index, (a, b) in pairs]
    formula = unequal(vertices, [(a, b, -sign) for a, b, sign in edges])
    return Problem(formula, "graph frustration", table(vertices, edges))


def vertex_cover(vertices: int, pairs: list[tuple[int, int]]) -> Problem:
    formula = Wcnf(vertices, [(1, (-vertex,)) for vertex in range(1, vertices + 1)], list(pairs))
    return Problem(formula, "graph vertex-cover", table(vertices, [(a, b, 1) for a, b in pairs]))


def qubo(rng: random.Random, variables: int, count: int) -> Problem:
    places = [(i, i) for i in range(1, variables + 1)] + distinct_pairs(rng, variables, count)
    return quadratic(variables, [(i, j, rng.choice((1, -1)) * rng.randint(1, 100)) for i, j in places])


def quadratic(variables: int, entries: list[Edge]) -> Problem:
    problem = Problem(Wcnf(variables), "qubo", table(variables, entries))
    linear = dict.fromkeys(range(1, variables + 1), 0) | {i: entry for i, j, entry in entries if i == j}
    for i, j, entry in (each for each in entries if each[0] != each[1]):
        # For a negative w, w x y = w x + |w| x (1 - y).
        problem.formula.soft.append((2 * abs(entry), (-i, -j if entry > 0 else j)))
        linear[i] += 2 * min(entry, 0)
    problem.formula.soft += [(abs(weight), (-i if weight > 0 else i,)) for i, weight in linear.items() if weight]
    problem.offset = sum(min(weight, 0) for weight in linear.values())
    return problem


FAMILIES: dict[str, Callable[..., Problem]] = {
    "almost": almost,
    "max2sat": lambda rng, n, m, heaviest=1: uniform(rng, n, m, 2, heaviest),
    "max3sat": lambda rng, n, m: uniform(rng, n, m, 3),
    "glass2d": lambda rng, side: spin_glass(rng, side, 2),
    "glass3d": lambda rng, side: spin_glass(rng, side, 3),
    "signed": signed,
    "cover": lambda rng, n, m: vertex_cover(n, distinct_pairs(rng, n, m)),
    "maxcut": lambda rng, n, m: max_cut(n, [(a, b, 1) for a, b in distinct_pairs(rng, n, m)]),
    "qubo": qubo,
}
