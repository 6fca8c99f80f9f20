"""Formulas with wide clauses, shaped like those of four fields that count models.

Run as `python -m krombench.general SEED FAMILY SIZE...` to print one.
"""

import itertools
import random
from collections.abc import Callable, Sequence

from . import families
from .families import Clause, Cnf

COUNTS = [
    "features 2000 500",
    "features 6000 700",
    "gates 50 700",
    "plan 5 3 20",
    "plan 6 4 16",
    "bayes 16 50",
    "bayes 28 75",
    "bayes 60 90",
]


def fresh(cnf: Cnf) -> int:
    cnf.variables += 1
    return cnf.variables


def at_most_one(variables: Sequence[int]) -> list[Clause]:
    return [(-a, -b) for a, b in itertools.combinations(variables, 2)]


def features(rng: random.Random, size: int, rules: int) -> Cnf:
    """A feature tree with groups of four kinds, and rules across it that some product meets."""
    cnf, product, leaves = Cnf(1, [(1,)]), {1}, [1]
    while cnf.variables < size:
        parent = leaves.pop(rng.randrange(max(0, len(leaves) - 8), len(leaves)) if rng.random() < 0.9 else 0)
        children = [fresh(cnf) for _ in range(rng.randint(2, 7))]
        leaves += children
        cnf.clauses += [(-child, parent) for child in children]
        group = rng.choice(["optional", "optional", "mandatory", "or", "alternative"])
        if group != "optional":
            cnf.clauses.append((-parent, *(children[:1] if group == "mandatory" else children)))
        if group == "alternative":
            cnf.clauses += at_most_one(children)
        if parent in product:
            product.update(children[:1] if group == "alternative" else children)
    wanted = len(cnf.clauses) + rules
    while len(cnf.clauses) < wanted:
        # Features with near numbers are near in the tree, and most rules keep to those.
        span = 30 if rng.random() < 0.97 else cnf.variables - 1
        start = rng.randint(2, cnf.variables + 1 - span)
        subject, *others = rng.sample(range(start, start + span), rng.choice((2, 2, 2, 3, 4)))
        rule = (-subject, *(other * rng.choice((1, 1, -1)) for other in others))
        if any((abs(literal) in product) == (literal > 0) for literal in rule):
            cnf.clauses.append(rule)
    return cnf


def gates(rng: random.Random, inputs: int, size: int) -> Cnf:
    """Tseitin's encoding of random AND and XOR gates, with the last few outputs fixed to values that they can take."""
    cnf, values = Cnf(inputs, []), {wire: rng.random() < 0.5 for wire in range(1, inputs + 1)}
    for _ in range(size):
        recent = range(max(1, cnf.variables - 2 * inputs), cnf.variables + 1)
        a, b = (wire * rng.choice((1, -1)) for wire in rng.sample(recent, 2))
        left, right = (values[abs(literal)] == (literal > 0) for literal in (a, b))
        out = fresh(cnf)
        if rng.random() < 0.25:
            values[out] = left != right
            cnf.clauses += [(-out, a, b), (-out, -a, -b), (out, -a, b), (out, a, -b)]
        else:
            values[out] = left and right
            cnf.clauses += [(-out, a), (-out, b), (out, -a, -b)]
    cnf.clauses += [(wire if values[wire] else -wire,) for wire in list(values)[-4:]]
    return cnf


def plan(rng: random.Random, places: int, parcels: int, steps: int) -> Cnf:
    """The plans by which a lorry on a ring road delivers parcels. It moves, or else loads and unloads, in each step."""
    cnf, aboard = Cnf(0, []), places

    def position(choices: int) -> list[int]:
        variables = [fresh(cnf) for _ in range(choices)]
        cnf.clauses += [tuple(variables), *at_most_one(variables)]
        return variables

    lorry = [position(places) for _ in range(steps + 1)]
    cnf.clauses.append((lorry[0][0],))
    for now, then in itertools.pairwise(lorry):
        cnf.clauses += [(-now[at], then[at - 1], then[at], then[(at + 1) % places]) for at in range(places)]
    for _ in range(parcels):
        parcel = [position(places + 1) for _ in range(steps + 1)]
        origin, goal = sorted(rng.sample(range(places), 2))
        cnf.clauses += [(parcel[0][origin],), (parcel[-1][goal],)]
        for step, at in itertools.product(range(steps), range(places)):
            now, then = parcel[step : step + 2]
            cnf.clauses.append((-now[at], then[at], then[aboard]))
            for stop in lorry[step : step + 2]:
                cnf.clauses += [(-now[at], -then[aboard], stop[at]), (-now[aboard], -then[at], stop[at])]
    return cnf


def bayes(rng: random.Random, side: int, certain_percent: int) -> Cnf:
    """A grid network whose nodes depend on those above and to the left, with the far corner observed.

    Each row of a node's table is certain, or has a chance variable (Sang, Beame and Kautz, "Performing Bayesian
    Inference by Weighted Model Counting").
    """
    cnf = Cnf(side * side, [])
    for node in range(1, side * side + 1):
        parents = [node - side] * (node > side) + [node - 1] * ((node - 1) % side > 0)
        for signs in itertools.product((1, -1), repeat=len(parents)):
            row = tuple(sign * parent for sign, parent in zip(signs, parents, strict=True))
            if node < side * side and rng.randrange(100) < certain_percent:
                cnf.clauses.append((*row, node * rng.choice((1, -1))))
            else:
                chance = fresh(cnf)
                cnf.clauses += [(*row, -chance, node), (*row, chance, -node)]
    cnf.clauses.append((side * side,))
    return cnf


FAMILIES: dict[str, Callable[..., Cnf]] = {"features": features, "gates": gates, "plan": plan, "bayes": bayes}

if __name__ == "__main__":
    families.print_instance(FAMILIES)
