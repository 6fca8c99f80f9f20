"""The race for the least vertex cover of PACE graphs, against WeGotYouCovered."""

import json
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from . import files
from .bench import Bench
from .measure import run
from .race import Heat, race
from .solvers import Result

EXTENSION = ".gr"
PEER = "vc_solver"


def suite(bench: Bench, paths: list[Path]) -> None:
    race(bench, [PEER], heats(bench, paths))


def heats(bench: Bench, paths: list[Path]) -> Iterator[Heat]:
    unpacked = bench.scratch / f"graph{EXTENSION}"
    for path in paths:
        unpacked.write_text(files.read_text(path))
        measured = run([bench.binary, "graph", "vertex-cover", unpacked, "--threads", "1", "--json"], bench.limit)
        is_done = measured.exit_code == 0
        ours = Result(json.loads(measured.output)["value"], measured.cpu_seconds, measured) if is_done else None
        yield Heat(path.name, ours, [PEER], partial(ask, unpacked))


def ask(path: Path, peer: str, seconds: float) -> Result | None:
    measured = run(["sh", "-c", 'exec "$0" < "$1"', peer, path], seconds)
    size = re.search(r"^s vc \d+ (\d+)", measured.output, re.MULTILINE)
    return Result(size[1], measured.cpu_seconds, measured) if size and measured.exit_code == 0 else None
