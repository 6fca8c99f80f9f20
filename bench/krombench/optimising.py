"""The suites that optimise. Every answer is compared as a cost on the peers' formula."""

import json
import re
import shutil
from collections.abc import Iterable
from functools import partial
from pathlib import Path

from . import cases, solvers
from .bench import Bench
from .cases import Case
from .measure import run
from .optimisers import LIBRARIES, NO_MODEL
from .race import Heat, race
from .solvers import Result

ALMOST = [
    "almost 10000 50000 100",
    "max2sat 2000 3000",
    "glass2d 12",
    "glass3d 4",
    "signed 500 1500 100",
    "signed 2000 5000 150",
    "cover 5000 6800",
    "cover 200 420",
]
DENSE = [
    "max2sat 100 1200",
    "max2sat 120 1600",
    "max2sat 60 900 10",
    "maxcut 60 900",
    "maxcut 70 1200",
    "qubo 50 600",
    "qubo 70 500",
    "max3sat 45 550",
]
MAXSAT = [
    "preferences 120 420",
    "setcover 80 200 5",
    "colouring 50 150 3",
    "auction 200 60",
    "constrained 50 100 350",
    "facilities 40 80 6",
    "schedule 60 3 50",
    "diagnosis 500 15 5",
    "upgrade 800 1200",
]
PROGRAMS = ["mixsat", "akmaxsat"]


def programs() -> list[str]:
    return [*filter(shutil.which, PROGRAMS)]


def krom(bench: Bench, name: str, case: Case) -> Result | None:
    """Its answer is the cost of its witness, evaluated apart from krom."""
    problem = case.problem
    measured = run([bench.binary, *problem.command.split(), case.path, "--threads", "1", "--json"], bench.limit)
    if measured.exit_code == 20:
        return Result(NO_MODEL, measured.cpu_seconds, measured)
    if measured.exit_code != (30 if problem.command == "maxsat" else 0):
        return None
    cost = problem.formula.cost(cases.true_variables(problem.command, measured.output))
    value = json.loads(measured.output)["value"]
    if cost is None or str(problem.offset + problem.sign * cost) != value:
        bench.faults.append(f"{name}: krom's witness is not worth the {value} that it gives")
    return Result(str(cost), measured.cpu_seconds, measured)


def takes(peer: str, case: Case) -> bool:
    formula = case.problem.formula
    return peer in LIBRARIES or not (formula.hard or (peer == "mixsat" and formula.is_weighted))


def ask(bench: Bench, case: Case, peer: str, seconds: float) -> Result | None:
    if peer in LIBRARIES:
        return solvers.library(bench.python, "optimisers", peer, case.formula, seconds)
    measured = run([peer, case.formula], seconds, keep_errors=True)
    costs = re.findall(r"^(?:o|best) (\d+)", measured.output, re.MULTILINE)
    return Result(costs[-1], measured.cpu_seconds, measured) if costs and measured.exit_code is not None else None


def is_excused(ours: Result | None, peer: str, theirs: Result) -> bool:
    """Whether krom's evaluated witness shows that MIXSAT has missed the optimum."""
    return peer == "mixsat" and ours is not None and ours.answer.isdigit() and int(ours.answer) < int(theirs.answer)


def race_cases(bench: Bench, instances: Iterable[tuple[str, Case]]) -> None:
    peers = [*programs(), *LIBRARIES]

    def heat(name: str, case: Case) -> Heat:
        ours, takers = krom(bench, name, case), [peer for peer in peers if takes(peer, case)]
        return Heat(name, ours, takers, partial(ask, bench, case), partial(is_excused, ours))

    race(bench, peers, (heat(name, case) for name, case in instances))


def suite(bench: Bench, names: list[str]) -> None:
    race_cases(bench, ((name, cases.generated(bench.scratch, bench.seed, name)) for name in names))


def own_files(bench: Bench, paths: list[Path]) -> None:
    race_cases(bench, ((path.name, cases.converted(bench.scratch, path)) for path in paths))
