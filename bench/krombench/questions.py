"""What marginals and samples cost: in krom's own counts, and beside d4 with ddnnife."""

import hashlib
import json
import statistics
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path

from . import solvers
from .bench import Bench
from .measure import run
from .race import Heat, race

INSTANCES = ["grid 16", "kings 18", "regular 120 3", "graph 100 1200", "monotone 7", "random 500 450"]
SAMPLES = 100
WORDS = {"count": [], "marginals": [], "sample": ["--count", str(SAMPLES)]}
#: A shorter count is mostly the starting of a process.
FLOOR_SECONDS = 0.05


def digest(values: Iterable[object]) -> str:
    """Stands for a long list of marginals where answers are compared."""
    return hashlib.sha256(" ".join(map(str, values)).encode()).hexdigest()


def suite(bench: Bench, instances: Iterable[tuple[str, Path]]) -> None:
    costs: dict[str, list[float]] = {"marginals": [], "sample": []}
    race(bench, ["ddnnife"], heats(bench, instances, solvers.install_feature_peers(), costs))
    for question, ratios in costs.items():
        if ratios:
            mean, worst = statistics.geometric_mean(ratios), max(ratios)
            print(f"`{question}` costs {mean:.1f} counts by geometric mean, and {worst:.1f} at most.")


def heats(
    bench: Bench, instances: Iterable[tuple[str, Path]], python: Path, costs: dict[str, list[float]]
) -> Iterator[Heat]:
    """Adds to `costs` each question's time over that of the count. An unfinished question costs its limit."""
    for name, path in instances:
        count = ours(bench, path, "count")
        for question, ratios in costs.items():
            result = ours(bench, path, question)
            if count:
                ratios.append((result.seconds if result else bench.limit) / max(count.seconds, FLOOR_SECONDS))
            yield Heat(f"{name} {question}", result, ["ddnnife"], partial(ask, python, path, question))


def ours(bench: Bench, path: Path, question: str) -> solvers.Result | None:
    measured = run([bench.binary, "query", path, question, *WORDS[question], "--threads", "1", "--json"], bench.limit)
    if measured.exit_code != 0:
        return None
    found = json.loads(measured.output)
    rows = found.get("marginals")
    answer = digest(row["value"] for row in rows) if rows else str(len(found.get("models", [])))
    return solvers.Result(answer, measured.cpu_seconds, measured)


def ask(python: Path, path: Path, question: str, _peer: str, seconds: float) -> solvers.Result | None:
    return solvers.library(python, "question_peers", question, path, seconds)
