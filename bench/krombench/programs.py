"""0-1 linear models from several fields, and CP-SAT on one: `python -m krombench.programs cpsat FILE SECONDS`."""

import itertools
import json
import operator
import sys
from collections.abc import Callable, Iterable
from importlib import import_module
from pathlib import Path
from random import Random
from typing import NamedTuple

from .peers import Call, report

#: Coefficients with their variables, which count from 0.
Sum = list[tuple[int, int]]
RELATIONS = {"<=": operator.le, ">=": operator.ge, "=": operator.eq}


class Program(NamedTuple):
    """A sum to minimise, and rows that compare a sum with a bound."""

    costs: list[int]
    rows: list[tuple[Sum, str, int]]

    def opb(self) -> str:
        def spelt(terms: Iterable[tuple[int, int]]) -> str:
            return " ".join(f"{coefficient:+} x{variable + 1}" for coefficient, variable in terms)

        rows = "".join(f"{spelt(terms)} {relation} {bound} ;\n" for terms, relation, bound in self.rows)
        return f"min: {spelt(zip(self.costs, itertools.count()))} ;\n{rows}"

    def cost(self, chosen: set[int]) -> int | None:
        for terms, relation, bound in self.rows:
            if not RELATIONS[relation](sum(size for size, variable in terms if variable in chosen), bound):
                return None
        return sum(self.costs[variable] for variable in chosen)


def ones(variables: Iterable[int]) -> Sum:
    return [(1, variable) for variable in variables]


def knapsack(rng: Random, items: int, resources: int) -> Program:
    """An item is worth about what it takes, as in Chu and Beasley's files."""
    sizes = [[rng.randint(1, 1000) for _ in range(items)] for _ in range(resources)]
    costs = [-sum(column) // resources - rng.randint(1, 500) for column in zip(*sizes, strict=True)]
    return Program(costs, [(list(zip(row, itertools.count())), "<=", sum(row) // 2) for row in sizes])


def assignment(rng: Random, agents: int, jobs: int) -> Program:
    """Each job goes to one agent, whose time is limited."""
    program = Program([rng.randint(10, 50) for _ in range(agents * jobs)], [])
    program.rows.extend((ones(range(job, agents * jobs, jobs)), "=", 1) for job in range(jobs))
    for agent in range(agents):
        times = [(rng.randint(5, 25), agent * jobs + job) for job in range(jobs)]
        program.rows.append((times, "<=", 4 * sum(time for time, _ in times) // (5 * agents)))
    return program


def depots(rng: Random, sites: int, customers: int) -> Program:
    """Each customer is served from one open site, which has a capacity."""
    places = [complex(rng.random(), rng.random()) for _ in range(sites + customers)]
    demands, end = [rng.randint(5, 35) for _ in range(customers)], sites + sites * customers
    program = Program([rng.randint(300, 700) for _ in range(sites)], [])
    for site in range(sites):
        program.costs.extend(int(10 * need * abs(places[site] - places[sites + it])) for it, need in enumerate(demands))
        load = [(need, sites + site * customers + it) for it, need in enumerate(demands)]
        program.rows.append(([*load, (-3 * sum(demands) // sites, site)], "<=", 0))
    program.rows.extend((ones(range(sites + it, end, customers)), "=", 1) for it in range(customers))
    return program


def roster(rng: Random, nurses: int, days: int) -> Program:
    """Three shifts a day, no morning after a night, five days of any seven, and a fair load."""

    def works(nurse: int, days_worked: Iterable[int]) -> Sum:
        return ones(3 * (nurse * days + day) + shift for day in days_worked for shift in range(3))

    program = Program([rng.randint(1, 9) for _ in range(3 * nurses * days)], [])
    program.rows.extend((ones(range(it, 3 * nurses * days, 3 * days)), ">=", nurses // 5) for it in range(3 * days))
    for nurse in range(nurses):
        program.rows.extend((works(nurse, [day]), "<=", 1) for day in range(days))
        program.rows.extend((works(nurse, range(day, day + 7)), "<=", 5) for day in range(days - 6))
        program.rows.extend((works(nurse, [day, day + 1])[2:4], "<=", 1) for day in range(days - 1))
        program.rows.append((works(nurse, range(days)), ">=", days // 2))
    return program


def coverage(rng: Random, sets: int, elements: int) -> Program:
    """The elements of most worth that sets within a budget cover."""
    covers = [([*ones(rng.sample(range(sets), 5)), (-1, sets + element)], ">=", 0) for element in range(elements)]
    budget = ([(rng.randint(1, 20), it) for it in range(sets)], "<=", sets)
    return Program([0] * sets + [-rng.randint(1, 50) for _ in range(elements)], [*covers, budget])


FAMILIES: dict[str, Callable[..., Program]] = {
    "knapsack": knapsack,
    "assignment": assignment,
    "depots": depots,
    "roster": roster,
    "coverage": coverage,
}


def cpsat(path: Path) -> Call:
    program, module = Program(*json.loads(path.read_text())), import_module("ortools.sat.python.cp_model")
    model, solver = module.CpModel(), module.CpSolver()
    variables = [model.new_bool_var("") for _ in program.costs]
    for terms, relation, bound in program.rows:
        model.add(RELATIONS[relation](sum(size * variables[variable] for size, variable in terms), bound))
    objective = module.LinearExpr.weighted_sum(variables, program.costs)
    model.minimize(objective)
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    return lambda: solver.value(objective) if solver.solve(model) == module.OPTIMAL else sys.exit("no optimum")


if __name__ == "__main__":
    report(cpsat(Path(sys.argv[2])), float(sys.argv[3]))
