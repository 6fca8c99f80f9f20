"""Seeded families of weighted partial MaxSAT: hard clauses of any width, and wishes with weights."""

import itertools
import random
from collections.abc import Callable

from .families import Clause, distinct_pairs
from .problems import Problem, coins, planted_clauses, uniform
from .weighted import Wcnf

#: Truth tables on the inputs 00, 01, 10 and 11: and, or, nand, nor, xor.
GATES = [(0, 0, 0, 1), (0, 1, 1, 1), (1, 1, 1, 0), (1, 0, 0, 0), (0, 1, 1, 0)]
#: A gate reads wires among this many before it.
REACH = 60
VERSIONS = 3


def preferences(rng: random.Random, variables: int, clauses: int) -> Problem:
    """Satisfiable hard ternary clauses, and a weighted wish for each variable."""
    wishes: list[tuple[int, Clause]] = [(rng.randint(1, 20), (rng.choice((x, -x)),)) for x in range(1, variables + 1)]
    return Problem(Wcnf(variables, wishes, planted_clauses(rng, coins(rng, variables), 3, clauses, hold=True)))


def set_cover(rng: random.Random, sets: int, elements: int, choices: int) -> Problem:
    hard: list[Clause] = [tuple(rng.sample(range(1, sets + 1), choices)) for _ in range(elements)]
    return Problem(Wcnf(sets, [(rng.randint(1, 100), (-x,)) for x in range(1, sets + 1)], hard))


def colouring(rng: random.Random, vertices: int, count: int, colours: int) -> Problem:
    """Every vertex takes a colour, and an edge whose ends share one costs its weight."""
    palettes = [tuple(range(vertex * colours + 1, (vertex + 1) * colours + 1)) for vertex in range(vertices)]
    formula = Wcnf(vertices * colours, hard=palettes)
    for a, b in distinct_pairs(rng, vertices, count):
        weight = rng.randint(1, 5)
        formula.soft += [(weight, (-x, -y)) for x, y in zip(palettes[a - 1], palettes[b - 1], strict=True)]
    return Problem(formula)


def auction(rng: random.Random, bids: int, goods: int) -> Problem:
    """Bids for bundles, no two of which may win the same good."""
    bundles = {bid: set(rng.sample(range(goods), rng.randint(2, 5))) for bid in range(1, bids + 1)}
    hard: list[Clause] = [(-a, -b) for a, b in itertools.combinations(bundles, 2) if bundles[a] & bundles[b]]
    return Problem(Wcnf(bids, [(len(bundle) * rng.randint(50, 150), (bid,)) for bid, bundle in bundles.items()], hard))


def constrained(rng: random.Random, variables: int, hard: int, soft: int) -> Problem:
    """Weighted Max-3-SAT under satisfiable hard ternary clauses."""
    problem = uniform(rng, variables, soft, 3, heaviest=10)
    problem.formula.hard = planted_clauses(rng, coins(rng, variables), 3, hard, hold=True)
    return problem


def facilities(rng: random.Random, sites: int, customers: int, choices: int) -> Problem:
    """Uncapacitated facility location: opening a site has a cost, and so has serving a customer from it."""
    formula = Wcnf(sites + customers * choices, [(rng.randint(100, 200), (-x,)) for x in range(1, sites + 1)])
    for first in range(sites + 1, formula.variables + 1, choices):
        links = range(first, first + choices)
        formula.hard.append(tuple(links))
        for link, site in zip(links, rng.sample(range(1, sites + 1), choices), strict=True):
            formula.hard.append((-link, site))
            formula.soft.append((rng.randint(1, 40), (-link,)))
    return Problem(formula)


def schedule(rng: random.Random, jobs: int, machines: int, horizon: int) -> Problem:
    """A job may start at a few times on either of two machines, and costs its weight if it is left out."""
    formula = Wcnf(0)
    running: dict[tuple[int, int], list[int]] = {}
    for _ in range(jobs):
        length, release, first = rng.randint(2, 8), rng.randrange(horizon), formula.variables + 1
        starts = range(release, release + rng.randint(1, 4))
        for machine, start in itertools.product(rng.sample(range(machines), 2), starts):
            formula.variables += 1
            for moment in range(start, start + length):
                running.setdefault((machine, moment), []).append(formula.variables)
        formula.soft.append((length * rng.randint(5, 15), tuple(range(first, formula.variables + 1))))
    formula.hard = sorted({(-a, -b) for rivals in running.values() for a, b in itertools.combinations(rivals, 2)})
    return Problem(formula)


def diagnosis(rng: random.Random, gates: int, faults: int, tests: int) -> Problem:
    """The fewest broken gates that explain a circuit's outputs in some tests. Variable g says that gate g is sound."""
    wires = REACH + gates
    circuit = [(rng.choice(GATES), rng.sample(range(wire - REACH, wire), 2)) for wire in range(REACH, wires)]
    unread = set(range(REACH, wires)).difference(wire for _, inputs in circuit for wire in inputs)
    broken = set(rng.sample(range(1, gates + 1), faults))
    formula = Wcnf(gates + tests * wires, [(1, (gate,)) for gate in range(1, gates + 1)])

    def literal(variable: int, value: int) -> int:
        return variable if value else -variable

    for first in range(gates + 1, formula.variables + 1, wires):
        values = list(map(int, coins(rng, REACH)))
        for gate, (table, (a, b)) in enumerate(circuit, 1):
            for x, y in itertools.product((0, 1), repeat=2):
                output = literal(first + len(values), table[2 * x + y])
                formula.hard.append((-gate, -literal(first + a, x), -literal(first + b, y), output))
            values.append(table[2 * values[a] + values[b]] ^ (gate in broken))
        formula.hard += [(literal(first + wire, values[wire]),) for wire in [*range(REACH), *sorted(unread)]]
    return Problem(formula)


def upgrade(rng: random.Random, packages: int, conflicts: int) -> Problem:
    """Versions with dependencies and conflicts. A removal costs most, then an old version, then an addition."""
    versions = [tuple(range(first, first + VERSIONS)) for first in range(1, packages * VERSIONS + 1, VERSIONS)]
    formula = Wcnf(packages * VERSIONS, hard=[(-a, -b) for a, b in distinct_pairs(rng, packages * VERSIONS, conflicts)])
    for package, own in enumerate(versions):
        formula.hard += [(-a, -b) for a, b in itertools.combinations(own, 2)]
        for version in own:
            for _ in range(min(package, rng.randint(0, 3))):
                alternatives = rng.sample(versions[:package], min(package, rng.randint(1, 2)))
                allowed = (each for other in alternatives for each in other[rng.randrange(VERSIONS) :])
                formula.hard.append((-version, *allowed))
        is_installed = rng.random() < 0.4
        formula.soft += [(20, own), (3, own[-1:])] if is_installed else [(1, (-version,)) for version in own]
    return Problem(formula)


FAMILIES: dict[str, Callable[..., Problem]] = {
    "preferences": preferences,
    "setcover": set_cover,
    "colouring": colouring,
    "auction": auction,
    "constrained": constrained,
    "facilities": facilities,
    "schedule": schedule,
    "diagnosis": diagnosis,
    "upgrade": upgrade,
}
