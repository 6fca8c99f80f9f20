"""Runs one optimising peer in the benchmark's own environment: `python -m krombench.optimisers NAME FILE SECONDS`.

Its output and its limit are as for `peers`.
"""

import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

from .families import Clause
from .peers import Call, report
from .weighted import read

NO_MODEL = "unsatisfiable"


def rc2(path: Path, is_tuned: bool) -> Call:
    """With default settings, or with those that RC2 uses in the MaxSAT Evaluation."""
    formula, theirs = read(path), import_module("pysat.formula").WCNF()
    theirs.extend([list(clause) for clause in formula.hard])
    for weight, clause in formula.soft:
        theirs.append(list(clause), weight=weight)
    module = import_module("pysat.examples.rc2")
    is_stratified = is_tuned and len(set(theirs.wght)) > 1
    solver = (module.RC2Stratified if is_stratified else module.RC2)(
        theirs, adapt=is_tuned, exhaust=is_tuned, minz=is_tuned
    )
    return lambda: NO_MODEL if solver.compute() is None else solver.cost


def toulbar2(path: Path) -> Call:
    network = import_module("pytoulbar2").CFN()
    network.Read(str(path))
    return lambda: round(found[1]) if (found := network.Solve()) else NO_MODEL


def cpsat(path: Path) -> Call:
    formula, module = read(path), import_module("ortools.sat.python.cp_model")
    model, solver = module.CpModel(), module.CpSolver()
    variables = {number: model.new_bool_var("") for number in range(1, formula.variables + 1)}

    def literals(clause: Clause) -> list[object]:
        return [variables[literal] if literal > 0 else ~variables[-literal] for literal in clause]

    for clause in formula.hard:
        model.add_bool_or(literals(clause))
    given_up = []
    for _, clause in formula.soft:
        given_up.append(model.new_bool_var(""))
        model.add_bool_or([given_up[-1], *literals(clause)])
    objective = module.LinearExpr.weighted_sum(given_up, [weight for weight, _ in formula.soft])
    model.minimize(objective)
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2

    def solve() -> object:
        status = solver.solve(model)
        if status not in (module.OPTIMAL, module.INFEASIBLE):
            sys.exit(f"CP-SAT ended with {status}")
        return solver.value(objective) if status == module.OPTIMAL else NO_MODEL

    return solve


LIBRARIES: dict[str, Callable[[Path], Call]] = {
    "rc2plain": lambda path: rc2(path, is_tuned=False),
    "rc2": lambda path: rc2(path, is_tuned=True),
    "toulbar2": toulbar2,
    "cpsat": cpsat,
}

if __name__ == "__main__":
    report(LIBRARIES[sys.argv[1]](Path(sys.argv[2])), float(sys.argv[3]))
