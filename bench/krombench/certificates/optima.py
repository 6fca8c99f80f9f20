"""VeriPB proofs of optima, of hard clauses without a model and of costs that are too low."""

import itertools
import json
import random
import re
import subprocess
from pathlib import Path
from typing import Any

#: A weight, or `None` for a hard clause, and the literals.
Clause = tuple[int | None, list[int]]

SECONDS = 120
MAX_BRUTE_FORCE_VARIABLES = 10
GRAPH_JOBS = ("vertex-cover", "max-independent-set", "max-clique", "max-cut", "frustration", "bipartize")


def run_maxsat(seed: int, krom: Path, checker: Path, folder: Path, kind: str) -> str | None:
    """`kind` is "optimum", "no-model" or "at-most". Returns the fault, if there is one."""
    rng = random.Random(f"{kind} {seed}")
    clauses, variables = _formula(rng, is_satisfiable=kind != "no-model")
    if kind == "at-most":
        # A contradiction between soft units keeps the optimum above zero.
        clauses += [(rng.randint(1, 3), [sign]) for sign in (1, -1)]
    path = folder / "in.wcnf"
    path.write_text(_text(clauses))
    command = [str(krom), "maxsat", str(path), *_kernel(rng)]
    least = _answer(command).get("value")
    if variables <= MAX_BRUTE_FORCE_VARIABLES and least != _least(clauses, variables):
        return f"the cost {least} is not that of brute force"
    bounds = (least or "INF",) * 2
    if kind == "at-most":
        within = max(0, int(least or 0) - rng.choice([1, 1, 2, 10]))
        command, bounds = [*command, "--at-most", str(within)], (str(within + 1), "INF")
    proof = folder / "proof"
    if _answer([*command, "--proof", str(proof)]).get("proof_formula") != str(path):
        return "there is no proof of the file itself"
    return _judged(checker, path, proof, bounds, rng)


def run_restated(seed: int, krom: Path, checker: Path, folder: Path, kind: str) -> str | None:
    """`kind` is "graph" or "qubo". The bound must stand for krom's value by the WCNF's own first line."""
    rng = random.Random(f"{kind} {seed}")
    size = rng.choice([1, 2, 5, 8, 12, 18])
    pairs = [(rng.randint(1, size), rng.randint(1, size)) for _ in range(rng.randint(0, size * rng.choice([1, 4])))]
    if kind == "qubo":
        pairs = sorted({(min(pair), max(pair)) for pair in pairs})
    terms = [f"{first} {second} {rng.randint(-9, 9)}" for first, second in pairs]
    path, proof = folder / "in.txt", folder / "proof"
    if kind == "qubo":
        path.write_text("\n".join([f"{size} {len(terms)}", *terms, ""]))
        job = ["qubo", "--format", "biqmac", *rng.sample(["--maximize", "--ising"], rng.randint(0, 2))]
    else:
        weights = [f"n {vertex} {rng.randint(0, 9)}" for vertex in range(1, size + 1)]
        path.write_text("\n".join([f"p edge {size} {len(terms)}", *weights, *(f"e {term}" for term in terms), ""]))
        job = ["graph", rng.choice(GRAPH_JOBS)]
        job += ["--weighted"] * (job[1] not in ("max-cut", "bipartize") and rng.random() < 0.5)
    answer = _answer([str(krom), *job, str(path), "--proof", str(proof), *_kernel(rng)])
    if "proof" not in answer:
        return f"{job} gave no proof: {answer}"
    formula = Path(answer["proof_formula"])
    law = re.search(r"value (-?\d+) \+ \((-?\d+)\) \* C", formula.read_text())
    if law is None or (int(answer["value"]) - int(law[1])) % int(law[2]):
        return f"{job}: the value stands for no cost"
    cost = str((int(answer["value"]) - int(law[1])) // int(law[2]))
    return _judged(checker, formula, proof, (cost, cost), rng)


def verified_bounds(checker: Path, formula: Path, proof: Path) -> tuple[str, str] | None:
    """The bounds that the checker confirms."""
    done = subprocess.run([checker, "--wcnf", formula, proof], capture_output=True, text=True, timeout=SECONDS)
    found = re.search(r"^s VERIFIED BOUNDS (\S+) <= obj <= (\S+)", done.stdout, re.MULTILINE)
    return (found[1], found[2]) if found and done.returncode == 0 and "assumptions" not in done.stdout else None


def _judged(checker: Path, formula: Path, proof: Path, bounds: tuple[str, str], rng: random.Random) -> str | None:
    if (found := verified_bounds(checker, formula, proof)) != bounds:
        return f"the checker gave {found} for {bounds}"
    rows = (line.split() for line in formula.read_text().splitlines() if not line.startswith("c"))
    clauses = [(None if row[0] == "h" else int(row[0]), [int(word) for word in row[1:-1]]) for row in rows]
    changed = formula.with_name("changed.wcnf")
    changed.write_text(_text(_with_another_answer(clauses, bounds, rng)))
    return None if verified_bounds(checker, changed, proof) is None else "the proof fits a formula with another answer"


def _with_another_answer(clauses: list[Clause], bounds: tuple[str, str], rng: random.Random) -> list[Clause]:
    """Keeps the clauses' places and widths where it can, so that the proof fails on its reasoning."""
    if bounds[1] != "INF" and (bounds[0] == "0" or rng.random() < 0.3):
        return [*clauses, (1, [])]
    # Every clause now holds where all variables are true.
    return [(weight, [abs(literal) for literal in literals] or [1]) for weight, literals in clauses]


def _formula(rng: random.Random, is_satisfiable: bool) -> tuple[list[Clause], int]:
    variables = rng.choice([1, 3, 6, 10, 10, 20, 30])
    widths = rng.choice([[1, 2, 2, 2], [2], [0, 1, 2, 3, 4], [2, 3], [1, 1, 2]])
    heaviest, hard_share = rng.choice([1, 1, 5, 1000, 2**62]), rng.choice([0, 0.3, 0.7])
    planted = [0, *(rng.choice([-1, 1]) for _ in range(variables))]
    clauses: list[Clause] = []
    for _ in range(rng.choice([0, 1, *(variables * density for density in (1, 2, 3, 4, 5, 6))])):
        literals = [rng.choice([-1, 1]) * rng.randint(1, variables) for _ in range(rng.choice(widths))]
        holds = any(literal * planted[abs(literal)] > 0 for literal in literals)
        is_hard = rng.random() < hard_share and (holds or not is_satisfiable)
        weight = None if is_hard else rng.randint(0 if rng.random() < 0.1 else 1, heaviest)
        clauses += [(weight, literals)] * rng.choice([1] * 9 + [2])
    if not is_satisfiable:
        chosen = rng.sample(range(1, variables + 1), rng.randint(0, min(variables, 4)))
        clauses += [(None, list(signed)) for signed in itertools.product(*((it, -it) for it in chosen))]
        rng.shuffle(clauses)
    return clauses, variables


def _least(clauses: list[Clause], variables: int) -> str | None:
    costs = []
    for true in map(set, itertools.product(*((it, -it) for it in range(1, variables + 1)))):
        broken = [weight for weight, literals in clauses if true.isdisjoint(literals)]
        if None not in broken:
            costs.append(sum(filter(None, broken)))
    return str(min(costs)) if costs else None


def _text(clauses: list[Clause]) -> str:
    return "".join(" ".join(map(str, ["h" if weight is None else weight, *it, "0\n"])) for weight, it in clauses)


def _kernel(rng: random.Random) -> list[str]:
    return rng.choice([[], ["--kernel", "cores"], ["--kernel", "cycles"]])


def _answer(command: list[str]) -> dict[str, Any]:
    done = subprocess.run([*command, "--json", "--threads", "1"], capture_output=True, text=True, timeout=SECONDS)
    answer: dict[str, Any] = json.loads(done.stdout) if done.stdout else {"error": done.stderr}
    return answer
