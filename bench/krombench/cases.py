"""Writes an optimisation problem's files, and evaluates krom's answer to it.

Both run as `python -m krombench.cases ...`, since a child's peak memory is never below its parent's.
"""

import json
import random
import subprocess
import sys
from dataclasses import asdict, dataclass
from pathlib import Path

from . import partial, problems, weighted
from .measure import PACKAGE_FOLDER
from .problems import Problem

FAMILIES = problems.FAMILIES | partial.FAMILIES


@dataclass
class Case:
    command: str
    #: What krom reads.
    path: str
    #: What the peers read.
    formula: str
    #: krom's value is `offset + sign * cost`.
    offset: int
    sign: int
    is_weighted: bool
    has_hard_clauses: bool


def generated(scratch: Path, seed: int, name: str) -> Case:
    return Case(**json.loads(in_child("generate", scratch, str(seed), *name.split())))


def converted(scratch: Path, path: Path) -> Case:
    return Case(**json.loads(in_child("convert", scratch, path)))


def witness_cost(case: Case, answer: str) -> int | None:
    """The cost of the witness in krom's JSON on the peers' formula; None if it breaks a hard clause."""
    cost: int | None = json.loads(in_child("evaluate", case.formula, case.command, given=answer))
    return cost


def in_child(*arguments: str | Path, given: str = "") -> str:
    command = [sys.executable, "-m", "krombench.cases", *arguments]
    return subprocess.check_output(command, input=given, text=True, cwd=PACKAGE_FOLDER)


def write(problem: Problem, scratch: Path, own: Path | None = None) -> Case:
    formula = scratch / f"formula{weighted.EXTENSION}"
    formula.write_text(problem.formula.dimacs())
    if problem.text is not None:
        own = scratch / "instance"
        own.write_text(problem.text)
    kind = (problem.formula.is_weighted, bool(problem.formula.hard))
    return Case(problem.command, str(own or formula), str(formula), problem.offset, problem.sign, *kind)


def true_variables(command: str, document: str) -> set[int]:
    answer = json.loads(document)
    match command:
        case "maxsat":
            return {literal for literal in answer["model"] if literal > 0}
        case "graph max-cut":
            return set(map(int, answer["witness"][1]))
        case "graph frustration":
            return set(map(int, answer["sides"][1]))
        case _:
            return set(map(int, answer["witness"]))


def perform(arguments: list[str]) -> object:
    match arguments:
        case ["generate", scratch, seed, family, *sizes]:
            return asdict(write(FAMILIES[family](random.Random(int(seed)), *map(int, sizes)), Path(scratch)))
        case ["convert", scratch, path]:
            return asdict(write(Problem(weighted.read(Path(path))), Path(scratch), Path(path)))
        case ["evaluate", formula, command]:
            return weighted.read(Path(formula)).cost(true_variables(command, sys.stdin.read()))
        case _:
            sys.exit("expected generate, convert or evaluate")


if __name__ == "__main__":
    print(json.dumps(perform(sys.argv[1:])))
