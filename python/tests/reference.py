"""Seeded inputs, brute force, and the command as a reference."""

import itertools
import json
import random
import subprocess
import sys
from collections.abc import Iterator
from typing import Any

Clauses = list[list[int]]
COMMAND = [sys.executable, "-m", "krom"]
VARIABLES = 6


def random_clauses(random: random.Random, most: int = 9) -> Clauses:
    """With units, repeated literals and tautologies, and now and then an empty clause."""
    widths = random.choices([0, 1, 2, 3], [1, 10, 60, 30], k=random.randint(0, most))
    return [[random.choice([-1, 1]) * random.randint(1, VARIABLES) for _ in range(width)] for width in widths]


def holds(clause: list[int], model: list[int]) -> bool:
    return not set(clause).isdisjoint(model)


def models(clauses: Clauses) -> list[list[int]]:
    assignments = map(list, itertools.product(*[(-variable, variable) for variable in range(1, VARIABLES + 1)]))
    return [model for model in assignments if all(holds(clause, model) for clause in clauses)]


def subsets(items: list[Any]) -> Iterator[set[Any]]:
    return (set(itertools.compress(items, mask)) for mask in itertools.product([0, 1], repeat=len(items)))


def pigeonhole(holes: int = 14) -> Clauses:
    """Unsatisfiable, and at this size far beyond clause learning."""
    pigeons = [list(range(1 + pigeon * holes, 1 + (pigeon + 1) * holes)) for pigeon in range(holes + 1)]
    return pigeons + [[-a, -b] for hole in zip(*pigeons, strict=True) for a, b in itertools.combinations(hole, 2)]


def hard_edges() -> list[tuple[int, int]]:
    """A graph whose independent sets cannot be counted, nor its largest cut proved."""
    generator = random.Random(1)
    return [(a, b) for a, b in itertools.combinations(range(1, 601), 2) if generator.random() < 0.02]


def dimacs(clauses: Clauses) -> str:
    variables = max(abs(literal) for clause in clauses for literal in clause)
    return f"p cnf {variables} {len(clauses)}\n" + "".join(
        " ".join(map(str, [*clause, 0])) + "\n" for clause in clauses
    )


def command(*words: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run([*COMMAND, *words], capture_output=True, text=True, stdin=subprocess.DEVNULL, check=False)


def answer(*words: str) -> dict[str, Any]:
    return json.loads(command(*words, "--json").stdout)
