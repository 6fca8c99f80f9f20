"""Seeded families of formulas. Run as `python -m krombench.families SEED FAMILY SIZE...` to print one."""

import random
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass

Clause = tuple[int, ...]


@dataclass
class Cnf:
    variables: int
    clauses: list[Clause]

    def dimacs(self) -> str:
        lines = (" ".join(map(str, (*clause, 0))) for clause in self.clauses)
        return f"p cnf {self.variables} {len(self.clauses)}\n" + "\n".join(lines) + "\n"


def exclusions(vertices: int, edges: Iterable[tuple[int, int]]) -> Cnf:
    """The formula whose models are a graph's independent sets; vertices are numbered from 1."""
    return Cnf(vertices, [(-a, -b) for a, b in edges])


def distinct_pairs(rng: random.Random, items: int, count: int) -> list[tuple[int, int]]:
    pairs: set[tuple[int, int]] = set()
    while len(pairs) < count:
        low, high = sorted(rng.sample(range(1, items + 1), 2))
        pairs.add((low, high))
    return sorted(pairs)


def board(side: int, diagonals: bool) -> Cnf:
    edges = []
    for cell in range(side * side):
        row, column = divmod(cell, side)
        below = [column - 1, column, column + 1] if diagonals else [column]
        others = [(row, column + 1), *((row + 1, other) for other in below)]
        edges += [(cell + 1, r * side + c + 1) for r, c in others if r < side and 0 <= c < side]
    return exclusions(side * side, edges)


def matchings(rng: random.Random, vertices: int, degree: int) -> Cnf:
    """A regular graph, as a union of disjoint random perfect matchings."""
    edges: set[tuple[int, int]] = set()
    while len(edges) < vertices * degree // 2:
        order = rng.sample(range(1, vertices + 1), vertices)
        matching = {(min(pair), max(pair)) for pair in zip(order[::2], order[1::2], strict=True)}
        if matching.isdisjoint(edges):
            edges |= matching
    return exclusions(vertices, sorted(edges))


def monotone(dimension: int) -> Cnf:
    """Monotone functions: a point that is true makes the points above it true."""
    points = range(2**dimension)
    steps = [(point, point | 2**axis) for axis in range(dimension) for point in points]
    return Cnf(len(points), [(-(low + 1), high + 1) for low, high in steps if low != high])


def two_cnf(rng: random.Random, variables: int, clauses: int, planted: bool) -> Cnf:
    """Random binary clauses. If planted, each has a positive literal until the signs are disguised."""
    signs = [(1, 1), (1, -1), (-1, 1)] + ([] if planted else [(-1, -1)])
    disguise = [rng.choice((1, -1)) for _ in range(variables + 1)]
    result: list[Clause] = []
    for first, second in rng.choices(signs, k=clauses):
        a, b = rng.randint(1, variables), rng.randint(1, variables)
        result.append((first * disguise[a] * a, second * disguise[b] * b))
    return Cnf(variables, result)


FAMILIES: dict[str, Callable[..., Cnf]] = {
    "grid": lambda _, side: board(side, diagonals=False),
    "kings": lambda _, side: board(side, diagonals=True),
    "regular": matchings,
    "graph": lambda rng, n, m: exclusions(n, distinct_pairs(rng, n, m)),
    "order": lambda rng, n, m: Cnf(n, [(-high, low) for low, high in distinct_pairs(rng, n, m)]),
    "monotone": lambda _, dimension: monotone(dimension),
    "path": lambda _, n: exclusions(n, ((v, v + 1) for v in range(1, n))),
    "tree": lambda rng, n: exclusions(n, ((rng.randint(1, v), v + 1) for v in range(1, n))),
    "random": lambda rng, n, m: two_cnf(rng, n, m, planted=False),
    "planted": lambda rng, n, m: two_cnf(rng, n, m, planted=True),
}


def generate(seed: int, family: Callable[..., Cnf], sizes: list[int]) -> Cnf:
    """Variables and clauses are shuffled, so that no solver gets a good order for free."""
    rng = random.Random(seed)
    cnf = family(rng, *sizes)
    names = list(range(1, cnf.variables + 1))
    rng.shuffle(names)
    # With this layout a negative index gives the negated name.
    renamed = [0, *names, *(-name for name in reversed(names))]
    rng.shuffle(cnf.clauses)
    return Cnf(cnf.variables, [tuple(renamed[literal] for literal in clause) for clause in cnf.clauses])


def print_instance(families: dict[str, Callable[..., Cnf]]) -> None:
    """Prints the one that the command line asks for."""
    sys.stdout.write(generate(int(sys.argv[1]), families[sys.argv[2]], [int(size) for size in sys.argv[3:]]).dimacs())


if __name__ == "__main__":
    print_instance(FAMILIES)
