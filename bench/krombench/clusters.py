"""What splitting costs in total work, and what a second Dask worker gains.

`python -m krombench.clusters WORKERS FILE` counts on a local cluster, with a Python that has `krom[dask]`.
"""

import importlib
import json
import math
import random
import statistics
import sys
import tempfile
import time
from pathlib import Path

from . import solvers
from .bench import Bench, header, row
from .measure import run

SPLIT_COUNTS = ["regular 184 3", "graph 140 2600", "grid 26"]
PARTS = [2, 64, 1024]
#: Of more parts than this, one is run from each of this many equal runs of them.
SAMPLE = 16
MINUTE_COUNT = "regular 204 3"
LONG_SECONDS = 900


def parts(bench: Bench) -> None:
    header("instance", "whole s", "parts", "split s", "total s", "total / whole", "longest s", "best speed-up")
    for name, path in bench.generated(SPLIT_COUNTS):
        whole = solvers.krom(bench.binary, "count", path, bench.limit)
        for number in PARTS:
            with tempfile.TemporaryDirectory(dir=bench.scratch) as directory:
                cells = whole and split_row(bench, name, path, whole, number, Path(directory))
            row(name, *(cells or "-------"))


def split_row(
    bench: Bench, name: str, path: Path, whole: solvers.Result, number: int, directory: Path
) -> list[str] | None:
    split = run([bench.binary, "split", path, "-o", directory, "--parts", str(number), "--threads", "1"], LONG_SECONDS)
    if split.exit_code != 0:
        return None
    files = [directory / f"{part['name']}.cnf" for part in json.loads((directory / "manifest").read_text())["parts"]]
    # The parts come in order of estimated cost, so this is a stratified sample.
    stride, rng = math.ceil(len(files) / SAMPLE), random.Random(bench.seed)
    sample = [rng.choice(files[start : start + stride]) for start in range(0, len(files), stride)]
    seconds = []
    for file in sample:
        part = run([bench.binary, "count", file, "--threads", "1", "--json"], bench.limit)
        if part.exit_code != 0:
            return None
        file.with_suffix(".json").write_text(part.output)
        seconds.append(part.cpu_seconds)
    if stride == 1:
        merged = json.loads(run([bench.binary, "merge", directory, "--json"], bench.limit).output).get("value")
        if merged != whole.answer:
            bench.faults.append(f"{name} in {number} parts: {merged}, but {whole.answer} whole")
    total, longest = statistics.mean(seconds) * len(files), max(seconds)
    times = [f"{whole.seconds:.2f}", str(len(files)), f"{split.cpu_seconds:.2f}", f"{total:.1f}"]
    return [*times, f"{total / whole.seconds:.1f}x", f"{longest:.3f}", f"{whole.seconds / longest:.1f}x"]


def workers(bench: Bench) -> None:
    solvers.install_krom()
    header("instance", "unsplit s", "1 worker s", "2 workers s", "over unsplit", "over 1 worker")
    for name, path in bench.generated([MINUTE_COUNT]):
        runs = [run([solvers.PYTHON, "-m", __name__, str(number), path], LONG_SECONDS) for number in range(3)]
        if any(each.exit_code != 0 for each in runs):
            bench.faults.append(f"{name}: a run failed")
            continue
        counts, seconds = zip(*(json.loads(each.output) for each in runs), strict=True)
        if len(set(counts)) > 1:
            bench.faults.append(f"{name}: {counts}")
        row(name, *(f"{each:.1f}" for each in seconds), *(f"{each / seconds[2]:.2f}x" for each in seconds[:2]))


def timed_count(number: int, path: str) -> tuple[int, float]:
    """The count and its wall time: unsplit on one thread if `number` is 0, else on a cluster that is already up."""
    krom, spread, dask = map(importlib.import_module, ["krom", "krom.distributed", "distributed"])
    if number == 0:
        start = time.perf_counter()
        return krom.count(path, threads=1), time.perf_counter() - start
    cluster = dask.LocalCluster(n_workers=number, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, dask.Client(cluster) as client:
        start = time.perf_counter()
        return spread.count(path, client=client), time.perf_counter() - start


if __name__ == "__main__":
    print(json.dumps(timed_count(int(sys.argv[1]), sys.argv[2])))
