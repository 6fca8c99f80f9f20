"""The suite of 0-1 linear models."""

import json
from functools import partial
from random import Random

from . import programs, solvers
from .bench import Bench
from .measure import run
from .race import Heat, race
from .solvers import Result

INSTANCES = [
    "knapsack 1000 1",
    "knapsack 100 3",
    "knapsack 40 10",
    "assignment 5 60",
    "assignment 10 50",
    "depots 10 40",
    "depots 12 30",
    "roster 15 21",
    "roster 30 28",
    "coverage 100 300",
]


def heat(bench: Bench, name: str) -> Heat:
    family, *sizes = name.split()
    program = programs.FAMILIES[family](Random(bench.seed), *map(int, sizes))
    own, theirs = bench.scratch / "program.opb", bench.scratch / "program.json"
    own.write_text(program.opb())
    theirs.write_text(json.dumps(program))
    measured, ours = run([bench.binary, "maxsat", own, "--threads", "1", "--json"], bench.limit), None
    if measured.exit_code == 30:
        chosen = {literal - 1 for literal in json.loads(measured.output)["model"] if literal > 0}
        ours = Result(str(program.cost(chosen)), measured.cpu_seconds, measured)
    ask = partial(solvers.library, bench.python, "programs")
    return Heat(name, ours, ["cpsat"], lambda peer, seconds: ask(peer, theirs, seconds))


def suite(bench: Bench) -> None:
    race(bench, ["cpsat"], (heat(bench, name) for name in INSTANCES))
