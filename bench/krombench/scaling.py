"""The suites that measure krom alone: against the threads and the memory's bandwidth."""

import os
import re
import statistics
import time

from . import solvers
from .bench import Bench, header, row
from .measure import run

LONG_COUNTS = ["grid 26", "kings 27", "regular 184 3", "regular 104 5", "graph 140 2600"]
TABLE_COUNTS = LONG_COUNTS[:4]
REPEATS = 2
#: Far more than any cache holds.
COPY_BYTES = 1 << 30
MOVED = re.compile(r"tables: moved (\d+) bytes in ([\d.]+) s")


def threads(bench: Bench) -> None:
    cores = os.cpu_count() or 1
    header("instance", "1 thread s", f"{cores} threads s", "speed-up")
    for name, path in bench.generated(LONG_COUNTS):
        runs = [solvers.krom(bench.binary, "count", path, bench.limit, number) for number in (1, cores) * REPEATS]
        bench.agree(name, {f"run {index}": result for index, result in enumerate(runs)})
        seconds = [result.run.wall_seconds for result in runs if result]
        if len(seconds) < len(runs):
            row(name, *"---")
            continue
        alone, together = statistics.median(seconds[::2]), statistics.median(seconds[1::2])
        row(name, f"{alone:.2f}", f"{together:.2f}", f"{alone / together:.2f}x")


def bandwidth(bench: Bench) -> None:
    def add(name: str, moved: int, seconds: float) -> None:
        rate = moved / seconds
        row(name, f"{moved / 1e9:.1f}", f"{seconds:.2f}", f"{rate / 1e9:.1f}", f"{rate / copy_rate:.2f}")

    header("instance", "GB moved", "s", "GB/s", "ratio to the copy")
    copy_seconds = fastest_copy()
    copy_rate = 2 * COPY_BYTES / copy_seconds
    add("a plain copy", 2 * COPY_BYTES, copy_seconds)
    for name, path in bench.generated(TABLE_COUNTS):
        count = run([bench.binary, "count", path, "--threads", "1", "--verbose"], bench.limit, keep_errors=True)
        reports = MOVED.findall(count.output) if count.exit_code == 0 else []
        if total_seconds := sum(float(seconds) for _, seconds in reports):
            add(name, sum(int(moved) for moved, _ in reports), total_seconds)
        else:
            row(name, *"----")


def fastest_copy() -> float:
    """Both buffers are written first, so that no page is faulted in on the clock."""
    source, target = (memoryview(bytearray(byte) * COPY_BYTES) for byte in (b"a", b"b"))
    times = []
    for _ in range(5):
        start = time.perf_counter()
        target[:] = source
        times.append(time.perf_counter() - start)
    return min(times)
