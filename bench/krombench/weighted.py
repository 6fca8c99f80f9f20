"""Weighted formulas, the one form in which the optimising peers get every problem."""

import math
from dataclasses import dataclass, field
from pathlib import Path

from .families import Clause
from .files import read_text

EXTENSION = ".wcnf"


@dataclass
class Wcnf:
    variables: int
    soft: list[tuple[int, Clause]] = field(default_factory=list)
    hard: list[Clause] = field(default_factory=list)

    @property
    def is_weighted(self) -> bool:
        return any(weight != 1 for weight, _ in self.soft)

    def dimacs(self) -> str:
        """In the plainest form that holds it: CNF, WCNF without a top weight, or WCNF with one."""
        top = 1 + sum(weight for weight, _ in self.soft)
        is_plain = not self.hard and not self.is_weighted
        rows = [(top, *clause) for clause in self.hard]
        rows += [clause if is_plain else (weight, *clause) for weight, clause in self.soft]
        header = f"p {'cnf' if is_plain else 'wcnf'} {self.variables} {len(rows)}{f' {top}' if self.hard else ''}\n"
        return header + "".join(" ".join(map(str, (*row, 0))) + "\n" for row in rows)

    def cost(self, true: set[int]) -> int | None:
        """The weight left false when just these variables are true; None if a hard clause is."""

        def holds(clause: Clause) -> bool:
            return any((abs(literal) in true) == (literal > 0) for literal in clause)

        if not all(map(holds, self.hard)):
            return None
        return sum(weight for weight, clause in self.soft if not holds(clause))


def read(path: Path) -> Wcnf:
    """A well-formed WCNF file of either form, or a CNF file. Each clause is on a line of its own."""
    formula, top, is_plain = Wcnf(0), math.inf, False
    for words in map(str.split, read_text(path).splitlines()):
        if not words or words[0].startswith("c"):
            continue
        if words[0] == "p":
            formula.variables, is_plain = int(words[2]), words[1] == "cnf"
            top = int(words[4]) if len(words) > 4 else top
            continue
        weight, *literals = ["1", *words] if is_plain else words
        clause = tuple(sorted(set(map(int, literals[:-1]))))
        formula.variables = max([formula.variables, *map(abs, clause)])
        # Not every peer takes a tautology or a weight of zero.
        if weight == "0" or len(set(map(abs, clause))) < len(clause):
            continue
        if weight == "h" or int(weight) >= top:
            formula.hard.append(clause)
        else:
            formula.soft.append((int(weight), clause))
    return formula
