"""The suites that optimise. Every answer is compared as a cost on the peers' formula."""

import json
import re
import shutil
from collections.abc import Iterable
from pathlib import Path

from . import cases, solvers
from .cases import Case
from .measure import run
from .optimisers import LIBRARIES, NO_MODEL
from .solvers import Result
from .suites import Bench, Standings, growth_row, header, patience, row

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
GROWTH = [f"almost {variables} {4 * variables} 100" for variables in (10**4, 10**5, 10**6)]
PROGRAMS = ["mixsat", "akmaxsat"]
#: All peers get each of these times in turn, and then the whole limit, until one of them answers.
ROUND_SECONDS = (2.0, 10.0)


def krom(bench: Bench, name: str, case: Case) -> Result | None:
    """Its answer is the cost of its witness, evaluated apart from krom."""
    measured = run([bench.binary, *case.command.split(), case.path, "--threads", "1", "--json"], bench.limit)
    if measured.exit_code == 20:
        return Result(NO_MODEL, measured.cpu_seconds, measured)
    if measured.exit_code != (30 if case.command == "maxsat" else 0):
        return None
    cost, value = cases.witness_cost(case, measured.output), json.loads(measured.output)["value"]
    if cost is None or str(case.offset + case.sign * cost) != value:
        bench.faults.append(f"{name}: krom's witness is not worth the {value} that it gives")
    return Result(str(cost), measured.cpu_seconds, measured)


def takes(peer: str, case: Case) -> bool:
    return peer in LIBRARIES or not (case.has_hard_clauses or (peer == "mixsat" and case.is_weighted))


def ask(bench: Bench, peer: str, case: Case, seconds: float) -> Result | None:
    """`seconds` is for solving, and a library has the benchmark's limit for loading besides."""
    if peer in LIBRARIES:
        arguments: list[str | Path] = ["krombench.optimisers", peer, case.formula, str(seconds)]
        return solvers.library(bench.python, arguments, seconds + bench.limit)
    measured = run([peer, case.formula], seconds, keep_errors=True)
    costs = re.findall(r"^(?:o|best) (\d+)", measured.output, re.MULTILINE)
    return Result(costs[-1], measured.cpu_seconds, measured) if costs and measured.exit_code is not None else None


def is_beaten(theirs: Result, ours: Result | None) -> bool:
    """Whether krom's evaluated witness shows that a peer's answer is not the optimum."""
    return (
        ours is not None and ours.answer.isdigit() and theirs.answer.isdigit() and int(ours.answer) < int(theirs.answer)
    )


def ask_all(
    bench: Bench, peers: list[str], case: Case, ours: Result | None
) -> tuple[dict[str, Result], dict[str, str]]:
    """The peers' answers, and a cell of the table for each peer that takes the file."""
    right: dict[str, Result] = {}
    cells: dict[str, str] = {}
    for allowance in sorted({min(seconds, bench.limit) for seconds in (*ROUND_SECONDS, bench.limit)}):
        for peer in peers:
            if not takes(peer, case) or cells.get(peer, "").startswith("wrong"):
                continue
            seconds = min(allowance, patience(right.values()))
            result = ask(bench, peer, case, seconds)
            if result is None:
                cells[peer] = f"- ({seconds:.1f})"
            elif peer == "mixsat" and ours and is_beaten(result, ours):
                cells[peer] = f"wrong: {result.answer} for {ours.answer}"
            else:
                right[peer], cells[peer] = result, f"{result.seconds:.3f}"
        if right:
            break
    return right, cells


def race(bench: Bench, instances: Iterable[tuple[str, Case]]) -> None:
    peers = [*filter(shutil.which, PROGRAMS), *LIBRARIES]
    header("instance", "krom s", *(f"{peer} s" for peer in peers), "speed-up", "krom MB", "memory ratio")
    standings = Standings(["krom", *peers])
    for name, case in instances:
        ours = krom(bench, name, case)
        right, cells = ask_all(bench, peers, case, ours)
        bench.agree(name, {"krom": ours, **right})
        own = f"{ours.seconds:.3f}" if ours else "-"
        row(name, own, *(cells.get(peer, "n/a") for peer in peers), *standings.add(name, ours, right))
    standings.summarise(bench.plot)


def suite(bench: Bench, names: list[str]) -> None:
    race(bench, ((name, cases.generated(bench.scratch, bench.seed, name)) for name in names))


def own_files(bench: Bench, paths: list[Path]) -> None:
    race(bench, ((path.name, cases.converted(bench.scratch, path)) for path in paths))


def growth(bench: Bench) -> None:
    """Continues the table of the counting families."""
    bench.growth()
    for name in GROWTH:
        growth_row(name, krom(bench, name, cases.generated(bench.scratch, bench.seed, name)))
