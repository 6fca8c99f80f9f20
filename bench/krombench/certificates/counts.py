"""CPOG proofs of plain and weighted counts."""

import itertools
import json
import math
import random
import re
import subprocess
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

SECONDS = 120
MAX_BRUTE_FORCE_VARIABLES = 12
#: Pairs of these add to 1, to 0, to less, and to numbers that the checker cannot divide by.
WEIGHTS = ("0", "1", "1", "0.5", "0.3", "0.7", "2", "3", "-1", "-0.25", "1.25", "7e-12", "123456789.987654321")
#: The checker cannot read these.
FRACTIONS = ("1/3", "2/3", "-5/14")


@dataclass
class Problem:
    variables: int
    clauses: list[list[int]]
    #: By literal. A variable has both weights or neither.
    weights: dict[int, str] = field(default_factory=dict)
    #: The power of two that the file's count must be multiplied by.
    doublings: int = 0
    #: Literals of which an odd number must hold.
    xors: list[list[int]] = field(default_factory=list)

    def text(self) -> str:
        lines = ["c t wmc"] * bool(self.weights) + [f"p cnf {self.variables} {len(self.clauses) + len(self.xors)}"]
        lines += [f"c p weight {literal} {weight} 0" for literal, weight in self.weights.items()]
        lines += [f"c MUST MULTIPLY BY 2**{self.doublings}"] * bool(self.doublings)
        lines += [" ".join(map(str, [*clause, 0])) for clause in self.clauses]
        lines += [" ".join(map(str, ["x", *xor, 0])) for xor in self.xors]
        return "\n".join([*lines, ""])

    def total(self) -> Fraction:
        weights, total = {literal: Fraction(weight) for literal, weight in self.weights.items()}, Fraction()
        for true in map(set, itertools.product(*((it, -it) for it in range(1, self.variables + 1)))):
            if not any(map(true.isdisjoint, self.clauses)) and all(len(true & set(it)) % 2 for it in self.xors):
                total += math.prod(weights.get(literal, 1) for literal in true)
        return total * (1 << self.doublings)


def run_case(seed: int, krom: Path, checker: Path, folder: Path, is_weighted: bool) -> str | None:
    """Returns the fault, if there is one."""
    rng = random.Random(f"{is_weighted} {seed}")
    problem, path, proof = _problem(rng, is_weighted), folder / "in.cnf", folder / "proof"
    path.write_text(problem.text())
    command = [str(krom), "count", "--json", "--threads", "1", "--proof", str(proof), str(path)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=SECONDS)
    answer = json.loads(done.stdout or "{}")
    if "proof" not in answer:
        return f"there is no proof: {done.stdout} {done.stderr}"
    value, formula = Fraction(answer["value"]), Path(answer["proof_formula"])
    if problem.variables <= MAX_BRUTE_FORCE_VARIABLES and value != problem.total():
        return f"the count {value} is not that of brute force"
    if formula != path and problem.variables and not (problem.weights or problem.xors):
        return "there is no proof of the file itself"
    scale = re.match(r"c The weighted count is (\d+) times", formula.read_text())
    if (found := verified_count(checker, formula, proof)) != value * (int(scale[1]) if scale else 1):
        return f"the checker gave {found} for {value}"
    changed = folder / "changed.cnf"
    changed.write_text(_with_another_count(formula, answer["status"] == "satisfiable", krom, rng).text())
    return None if verified_count(checker, changed, proof) is None else "the proof fits a formula with another count"


def verified_count(checker: Path, formula: Path, proof: Path) -> Fraction | None:
    """The count that the checker confirms in full; the weighted one, if it gives that too."""
    done = subprocess.run([checker, formula, proof], capture_output=True, text=True, timeout=SECONDS)
    counts = re.findall(r"^CHECK: \w+ model count = (\S+)", done.stdout, re.MULTILINE)
    return Fraction(counts[-1]) if done.returncode == 0 and "FULL-PROOF SUCCESS" in done.stdout else None


def _with_another_count(formula: Path, has_models: bool, krom: Path, rng: random.Random) -> Problem:
    """Keeps the numbers of variables and clauses where it can, so that the proof fails on its reasoning."""
    header, *rows = (line.split() for line in formula.read_text().splitlines() if not line.startswith("c"))
    given = Problem(int(header[2]), [[int(word) for word in row[:-1]] for row in rows])
    if not given.clauses:
        return Problem(given.variables, [[]])
    if not has_models:
        # Every clause now holds where all variables are true.
        return Problem(given.variables, [[abs(literal) for literal in clause] or [1] for clause in given.clauses])
    # A tautology can only add models, and the empty clause takes them all.
    place, variable = rng.randrange(len(rows)), rng.randint(1, given.variables)
    before, after = given.clauses[:place], given.clauses[place + 1 :]
    changed = Problem(given.variables, [*before, rng.choice([[variable, -variable], [variable], [-variable]]), *after])
    is_another = _count(changed, krom) != _count(given, krom)
    return changed if is_another else Problem(given.variables, [*before, [], *after])


def _count(problem: Problem, krom: Path) -> str:
    command = [str(krom), "count", "--json", "--threads", "1"]
    done = subprocess.run(command, input=problem.text(), capture_output=True, text=True, timeout=SECONDS)
    return str(json.loads(done.stdout)["value"])


def _problem(rng: random.Random, is_weighted: bool) -> Problem:
    variables = rng.choice([0, 1, 2, 4, 6, 8, 10, 10, 12, 18, 24])
    widths = rng.choice([[0, 1, 2, 3, 4], [1, 2, 3, 3], [2], [3], [3], [2, 3, 7], [4]]) if variables else [0]
    problem = Problem(variables, [])
    for _ in range(rng.choice([0, 1, variables // 2, *(variables * density for density in (1, 1, 2, 2, 3, 4, 5))])):
        clause = [rng.choice([-1, 1]) * rng.randint(1, variables) for _ in range(rng.choice(widths))]
        problem.clauses += [clause] * rng.choice([1] * 9 + [2])
    if variables and rng.random() < 0.1:
        problem.xors.append(rng.sample(range(1, variables + 1), rng.randint(1, variables)))
    if is_weighted:
        share, choices = rng.choice([0.3, 1]), WEIGHTS + rng.choice([(), FRACTIONS])
        for variable in range(1, variables + 1):
            if variable == 1 or rng.random() < share:
                problem.weights |= {literal: rng.choice(choices) for literal in (variable, -variable)}
        problem.doublings = rng.choice([0, 0, 0, 3]) if variables else 0
    return problem
