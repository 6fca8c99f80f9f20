"""What a certificate costs: the time to prove and to check an answer, and the proof's size."""

import json
import shutil
from collections.abc import Iterable
from pathlib import Path

from . import cases, features, files, optimising, weighted
from .bench import Bench, header, row
from .measure import run

#: For each kind of formula, its checker's command and what that prints if it accepts the whole proof.
CHECKERS = {"maxsat": (["veripb", "--wcnf"], "s VERIFIED BOUNDS"), "count": (["cpog-check"], "FULL-PROOF SUCCESS")}
#: Smaller than the race's, since the proofs have no semidefinite bound.
DENSE = ["maxcut 40 400", "qubo 50 600", "max2sat 100 1200"]


def generated(bench: Bench) -> None:
    names = [*optimising.ALMOST, "almost 100000 400000 300", *optimising.MAXSAT, *DENSE]
    made = ((name, cases.generated(bench.scratch, bench.seed, name)) for name in names)
    table(bench, ((name, case.problem.command, case.path) for name, case in made))


def own_files(bench: Bench, paths: list[Path]) -> None:
    commands = {weighted.EXTENSION: "maxsat", **dict.fromkeys([*files.FORMULAS, features.EXTENSION], "count")}
    known = (path for path in paths if files.extension(path) in commands)
    table(bench, ((path.name, commands[files.extension(path)], path) for path in known))


def table(bench: Bench, jobs: Iterable[tuple[str, str, Path]]) -> None:
    header("instance", "answer s", "with proof s", "proof MB", "checker s")
    for name, command, path in jobs:
        row(name, *measured(bench, name, command, path))


def measured(bench: Bench, name: str, command: str, path: Path) -> list[str]:
    proof = bench.scratch / "proof"
    words: list[str | Path] = [bench.binary, *command.split(), path, "--threads", "1", "--json"]
    plain, proved = run(words, bench.limit), run([*words, "--proof", proof], bench.limit)
    cells = ["-" if plain.exit_code is None else f"{plain.cpu_seconds:.2f}"]
    if proved.exit_code is None or "proof" not in (answer := json.loads(proved.output or "{}")):
        return [*cells, "-", "-", "-"]
    cells += [f"{proved.cpu_seconds:.2f}", f"{proof.stat().st_size / 1e6:.2f}"]
    checker, acceptance = CHECKERS["count" if command == "count" else "maxsat"]
    if shutil.which(checker[0]) is None:
        return [*cells, "n/a"]
    checked = run([*checker, answer["proof_formula"], proof], bench.limit)
    if checked.exit_code is not None and acceptance not in checked.output:
        bench.faults.append(f"{name}: {checker[0]} rejects the proof")
    return [*cells, "-" if checked.exit_code is None else f"{checked.cpu_seconds:.2f}"]
