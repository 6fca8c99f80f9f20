"""Seeded instances of about 30 to 200 variables, most of which take krom milliseconds."""

import itertools
import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from random import Random

from .. import cases, families, general, problems
from ..families import Clause, Cnf
from .facts import RANKS
from .instance import COUNTS, GRAPHS, SETS, SIZES, SPACES, Instance, Row


def nearby(rng: Random, variables: int, span: int, width: int) -> Clause:
    start = rng.randint(0, variables - span)
    return tuple(x + start if x > 0 else x - start for x in problems.random_clause(rng, span, width))


def chain(rng: Random) -> Cnf:
    variables, span, widths = rng.randint(30, 200), rng.randint(6, 13), rng.choice(((2,), (3,), (2, 3, 4), (3, 6)))
    hidden = {x * rng.choice((1, -1)) for x in range(1, variables + 1)}
    drawn = (nearby(rng, variables, span, rng.choice(widths)) for _ in range(round(variables * rng.uniform(1.5, 3))))
    return Cnf(variables, [clause for clause in drawn if not hidden.isdisjoint(clause)])


def cliques(rng: Random) -> Cnf:
    """Groups of which at most one is true, or exactly one, with exclusions across them."""
    size, groups, is_exact = rng.randint(4, 8), rng.randint(8, 11), rng.random() < 0.4
    cnf = families.exclusions(size * groups, families.distinct_pairs(rng, size * groups, size * rng.randint(6, 20)))
    for start in range(1, cnf.variables, size):
        group = tuple(range(start, start + size))
        cnf.clauses += general.at_most_one(group) + [group] * is_exact
    return cnf


def parity(rng: Random) -> Cnf:
    cnf = Cnf(rng.randint(30, 90), [])
    for _ in range(round(cnf.variables * rng.uniform(0.3, 0.7))):
        literals = nearby(rng, cnf.variables, 12, rng.randint(2, 4))
        even = (signs for signs in itertools.product((1, -1), repeat=len(literals)) if math.prod(signs) == 1)
        cnf.clauses += [tuple(sign * x for sign, x in zip(signs, literals, strict=True)) for signs in even]
    cnf.clauses += [nearby(rng, cnf.variables, 12, 3) for _ in range(rng.randrange(cnf.variables // 2))]
    return cnf


def ternary(rng: Random) -> Cnf:
    variables = rng.randint(30, 40)
    return Cnf(variables, [problems.random_clause(rng, variables, 3) for _ in range(rng.randint(100, 160))])


def digits(rng: Random) -> Cnf:
    """A colouring whose colours are written in binary."""
    colours, vertices = rng.randint(3, 5), rng.randint(11, 15)
    width = (colours - 1).bit_length()

    def is_not(vertex: int, colour: int) -> Clause:
        return tuple((vertex + bit * vertices) * (-1 if colour >> bit & 1 else 1) for bit in range(width))

    clauses = [is_not(vertex, unused) for vertex in range(1, vertices + 1) for unused in range(colours, 1 << width)]
    for a, b in rng.sample(list(itertools.combinations(range(1, vertices + 1), 2)), vertices * (colours - 2) + 7):
        clauses += [is_not(a, colour) + is_not(b, colour) for colour in range(colours)]
    return Cnf(width * vertices, clauses)


def sparse(family: str, most: int, ratio: float) -> Callable[[Random], Cnf]:
    return lambda rng: families.FAMILIES[family](rng, n := rng.randint(30, most), round(n * rng.uniform(1.3, ratio)))


BINARY: dict[str, Callable[[Random], Cnf]] = {
    "grid": lambda rng: families.board(rng.randint(6, 10), diagonals=False),
    "kings": lambda rng: families.board(rng.randint(6, 8), diagonals=True),
    "regular": lambda rng: families.matchings(rng, 2 * rng.randint(15, 35), rng.randint(3, 4)),
    "graph": sparse("graph", 70, 3),
    "dense": sparse("graph", 36, 9),
    "order": sparse("order", 70, 3),
    "planted": sparse("planted", 120, 3),
}
SHAPES: dict[str, Callable[[Random], Cnf]] = BINARY | {
    "chain": chain,
    "cliques": cliques,
    "parity": parity,
    "ternary": ternary,
    "digits": digits,
    "gates": lambda rng: general.gates(rng, rng.randint(8, 16), rng.randint(30, 150)),
    "features": lambda rng: general.features(rng, rng.randint(40, 190), rng.randint(10, 80)),
    "plan": lambda rng: general.plan(rng, rng.randint(3, 4), rng.randint(1, 2), rng.randint(5, 10)),
    "bayes": lambda rng: general.bayes(rng, rng.randint(4, 7), rng.randint(40, 80)),
}
#: The least and greatest of each of a family's sizes.
PROBLEMS = {
    "almost": [(60, 200), (200, 500), (10, 40)],
    "max2sat": [(30, 50), (120, 400)],
    "max3sat": [(30, 34), (150, 220)],
    "preferences": [(30, 45), (80, 150)],
    "setcover": [(30, 50), (40, 110), (3, 5)],
    "colouring": [(10, 20), (25, 45), (3, 3)],
    "auction": [(30, 100), (20, 50)],
    "constrained": [(30, 36), (40, 80), (60, 150)],
    "facilities": [(6, 12), (8, 20), (3, 5)],
}
PRICES: list[Callable[[Random], int]] = [
    lambda _: 1,
    lambda rng: rng.randint(0, 3),
    lambda rng: rng.randint(1, 100),
    lambda rng: 6 * rng.randint(1, 10**6),
    lambda rng: 10 ** rng.randrange(12),
    lambda rng: 2**53 + rng.randint(-2, 2),
    lambda rng: rng.choice((1, 2, 2**31, 2**63, 2**64 - 1)),
]
WEIGHTS: list[Callable[[Random], Fraction]] = [
    lambda rng: Fraction(rng.randint(1, 3)),
    lambda rng: Fraction(rng.randint(1, 999), 1000),
    lambda rng: Fraction(rng.randint(1, 9), rng.randint(1, 9)),
    lambda rng: Fraction(0 if rng.random() < 0.04 else rng.randint(1, 4), 2),
    lambda rng: Fraction(-1 if rng.random() < 0.1 else 1),
    lambda rng: Fraction(rng.randint(1, 50) * rng.choice((1, -1)), 8),
    lambda rng: Fraction(2**64 + rng.randint(-1, 1) if rng.random() < 0.05 else 1),
]


def roughened(rng: Random, cnf: Cnf) -> Cnf:
    """With some signs mixed, and perhaps units, duplicates, repeated literals, tautologies and unused variables."""
    mixing = rng.choice((0, 0, 0.01, 0.1))
    clauses = [tuple(-x if rng.random() < mixing else x for x in clause) for clause in cnf.clauses]
    for _ in range(rng.choice((0, 2, 6))):
        clause = rng.choice(clauses)
        clauses.append(rng.choice((clause[:1], clause, (*clause, clause[0]), (*clause, -clause[0]))))
    return Cnf(cnf.variables + rng.choice((0, 0, 0, 3)), clauses)


def counting(rng: Random, job: str, cnf: Cnf) -> Instance:
    variables, weigh, share = range(1, cnf.variables + 1), rng.choice(WEIGHTS), rng.choice((0.2, 1, 1))
    shown = rng.sample(variables, round(cnf.variables * rng.choice((0.1, 0.3, 0.6, 0.9)))) if "p" in job else None
    weighed = [x for x in shown or variables if "w" in job and rng.random() < share]
    weights = {literal: weigh(rng) for x in weighed for literal in (x, -x)}
    return Instance(job, cnf.variables, [(None, clause) for clause in cnf.clauses], weights, shown)


def softened(rng: Random, cnf: Cnf) -> Instance:
    """Some clauses stay hard, and every variable gets a wish."""
    price, hardness, whim = rng.choice(PRICES), rng.choice((0, 0.5, 0.9, 1, 1)), rng.choice((0, 0, 0.4))
    rows: list[Row] = [(None if rng.random() < hardness else price(rng), clause) for clause in cnf.clauses]
    rows += [(price(rng), (-x if rng.random() < whim else x,)) for x in range(1, cnf.variables + 1)]
    return Instance("maxsat", cnf.variables, rows)


def vertex_sets(rng: Random, job: str, vertices: int, pairs: set[tuple[int, int]]) -> Instance:
    """Half have weights. A clique is often sought in the complement, where it is large."""
    if job == "max-clique" and vertices <= 70 and rng.random() < 0.6:
        pairs = set(itertools.combinations(range(1, vertices + 1), 2)) - pairs
    price, vertices = rng.choice(PRICES[:-1]), vertices + rng.choice((0, 0, 2))
    weights: list[Row] = [(price(rng), (vertex,)) for vertex in range(1, vertices + 1)] if rng.random() < 0.5 else []
    return Instance(job, vertices, [*((1, pair) for pair in sorted(pairs)), *weights])


def graph(rng: Random, job: str, cnf: Cnf) -> Instance:
    pairs = {(min(ends), max(ends)) for clause in cnf.clauses if len(ends := set(map(abs, clause))) == 2}
    if job in SETS:
        return vertex_sets(rng, job, cnf.variables, pairs)
    pairs |= {(x, x) for x in range(1, cnf.variables + 1) if job == "qubo" and rng.random() < 0.5}
    price, signs = rng.choice(PRICES[:-1]), (1, -1) if job == "qubo" else rng.choice(((1, -1), (1,)))
    rows: list[Row] = [(1 if job == "vertex-cover" else price(rng) * rng.choice(signs), pair) for pair in sorted(pairs)]
    return Instance(job, cnf.variables, rows)


def questioned(rng: Random, question: str) -> tuple[str, Instance]:
    """A case of some job that takes the question."""
    if question == "independent-sets":
        name, cover = generate(rng, "vertex-cover")
        exclusions: list[Row] = [(None, (-a, -b)) for _, (a, b) in cover.rows]
        return name, Instance("mc", cover.variables + rng.choice((0, 0, 3)), exclusions, question=question)
    jobs = ("mc", *COUNTS) if question in SIZES else ("maxsat",) * 3 + GRAPHS * (question in SPACES)
    name, instance = generate(rng, rng.choice(jobs))
    units = rng.choice((1, 2, 5) if question == "assume" else (0, 0, 1)) * (instance.job == "maxsat")
    assumed: list[Row] = [(None, problems.random_clause(rng, instance.variables, 1)) for _ in range(units)]
    most = rng.choice((1, 2, 5, 12, RANKS))
    return f"{instance.job}-{name}", replace(instance, rows=instance.rows + assumed, question=question, most=most)


def generate(rng: Random, job: str) -> tuple[str, Instance]:
    """Also names the family."""
    if job in ("assume", *SIZES, *SPACES):
        return questioned(rng, job)
    if job in GRAPHS:
        # Reductions leave nothing of most sparse QUBOs.
        name = rng.choice([*BINARY, *["dense", "kings"] * (4 if job == "qubo" else 1)])
        return name, graph(rng, job, BINARY[name](rng))
    name = rng.choice([*SHAPES] if job in COUNTS else [*SHAPES, *BINARY, *PROBLEMS, "max2sat", "almost"])
    if name in SHAPES:
        cnf = roughened(rng, SHAPES[name](rng))
        return name, counting(rng, job, cnf) if job in COUNTS else softened(rng, cnf)
    formula = cases.FAMILIES[name](rng, *(rng.randint(*sizes) for sizes in PROBLEMS[name])).formula
    price = rng.choice(PRICES) if rng.random() < 0.6 else None
    rows: list[Row] = [(price(rng) if price else weight, clause) for weight, clause in formula.soft]
    return name, Instance(job, formula.variables, rows + [(None, clause) for clause in formula.hard])
