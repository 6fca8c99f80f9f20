"""The race from a feature model's file to its count, and to its core and dead features."""

import json
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from . import files, solvers
from .bench import Bench
from .feature_peers import PEERS, anomalies
from .measure import run
from .race import Heat, race

EXTENSION = ".uvl"


def suite(bench: Bench, paths: list[Path]) -> None:
    race(bench, list(PEERS), heats(bench, paths, solvers.install_feature_peers()))


def heats(bench: Bench, paths: list[Path], python: Path) -> Iterator[Heat]:
    for path in paths:
        unpacked = bench.scratch / f"model{EXTENSION}"
        unpacked.write_text(files.read_text(path))
        for question in ("count", "backbone"):
            peer = partial(ask, python, unpacked, question)
            yield Heat(f"{path.name} {question}", ours(bench, unpacked, question), list(PEERS), peer)


def ours(bench: Bench, path: Path, question: str) -> solvers.Result | None:
    measured = run([bench.binary, "query", path, question, "--threads", "1", "--json"], bench.limit)
    if measured.exit_code != 0:
        return None
    found = json.loads(measured.output)
    answer = (
        found["value"] if question == "count" else anomalies(len(found.get("core", [])), len(found.get("dead", [])))
    )
    return solvers.Result(answer, measured.cpu_seconds, measured)


def ask(python: Path, path: Path, question: str, peer: str, seconds: float) -> solvers.Result | None:
    return solvers.library(python, "feature_peers", f"{peer}:{question}", path, seconds)
