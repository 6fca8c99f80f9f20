"""An optimisation problem's files. Run as `python -m krombench.cases SEED FAMILY SIZE...` to print the peers' one."""

import json
import random
import sys
from dataclasses import dataclass
from pathlib import Path

from . import partial, problems, weighted
from .problems import Problem

FAMILIES = problems.FAMILIES | partial.FAMILIES


@dataclass
class Case:
    problem: Problem
    #: What krom reads.
    path: Path
    #: What the peers read.
    formula: Path


def generate(seed: int, name: str) -> Problem:
    family, *sizes = name.split()
    return FAMILIES[family](random.Random(seed), *map(int, sizes))


def generated(scratch: Path, seed: int, name: str) -> Case:
    return write(generate(seed, name), scratch)


def converted(scratch: Path, path: Path) -> Case:
    return write(Problem(weighted.read(path)), scratch, path)


def write(problem: Problem, scratch: Path, own: Path | None = None) -> Case:
    formula = scratch / f"formula{weighted.EXTENSION}"
    formula.write_text(problem.formula.dimacs())
    if problem.text is not None:
        own = scratch / "instance"
        own.write_text(problem.text)
    return Case(problem, own or formula, formula)


def true_variables(command: str, document: str) -> set[int]:
    """Those of the witness in krom's JSON."""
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


if __name__ == "__main__":
    sys.stdout.write(generate(int(sys.argv[1]), " ".join(sys.argv[2:])).formula.dimacs())
